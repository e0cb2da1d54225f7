//! The one way that data files are read, so that a results database can tell when one has changed.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// The size of the largest file that is read: 32 MiB.
pub const MAX_BYTES: usize = 32 << 20;

/// The bytes of a file of any format. Results kept in a database are not used once it has changed,
/// and no flag of the runner may write over it.
pub fn read(path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
    holdup_support::inputs::note_input(path.as_ref())?;
    let mut bytes = Vec::new();
    File::open(&path)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    check_size(&bytes)?;
    #[cfg(any(feature = "db", feature = "serde"))]
    {
        let digest = blake3::hash(&bytes).to_string();
        super::record().note(path.as_ref().to_string_lossy().into(), digest);
    }
    Ok(bytes)
}

pub(super) fn check_size(bytes: &[u8]) -> io::Result<()> {
    if bytes.len() > MAX_BYTES {
        return Err(io::Error::other(format!("it is over the limit of {} MiB", MAX_BYTES >> 20)));
    }
    Ok(())
}

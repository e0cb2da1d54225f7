//! The files that a run read, each with a hash of its bytes, so that a kept result can be checked
//! against them.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use siphasher::sip128::SipHasher13;

/// The size of the largest file that is read: 32 MiB.
pub const MAX_BYTES: usize = 32 << 20;

thread_local! {
    /// A list for each call of [`sources_of`] that is under way.
    static WATCHES: RefCell<Vec<Vec<Source>>> = const { RefCell::new(Vec::new()) };
}

/// A data file as it was when it was read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Source {
    /// The path as the model gave it.
    pub path: PathBuf,
    /// SipHash-1-3 of the bytes, with a zero key, as 32 hexadecimal digits.
    pub hash: String,
}

impl Source {
    /// The file as it is now. A kept result is stale if this fails or has another hash.
    pub fn of(path: impl AsRef<Path>) -> io::Result<Source> {
        Ok(Source::new(path.as_ref(), &contents(path.as_ref())?))
    }

    fn new(path: &Path, bytes: &[u8]) -> Source {
        let hash = SipHasher13::new().hash(bytes).as_u128();
        Source { path: path.to_owned(), hash: format!("{hash:032x}") }
    }
}

/// Does `work`, such as building and running a model, and lists the data files that it read on
/// this thread, in order and without repeats. Calls may be nested.
pub fn sources_of<T>(work: impl FnOnce() -> T) -> (T, Vec<Source>) {
    struct Watch;
    impl Drop for Watch {
        fn drop(&mut self) {
            WATCHES.with_borrow_mut(Vec::pop);
        }
    }
    WATCHES.with_borrow_mut(|watches| watches.push(Vec::new()));
    let _watch = Watch;
    let result = work();
    (result, WATCHES.with_borrow(|watches| watches.last().cloned().unwrap_or_default()))
}

/// The bytes of a file of any format, which [`sources_of`] then lists.
pub fn read(path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
    let bytes = contents(path.as_ref())?;
    #[cfg(feature = "db")]
    crate::database::note_input(path.as_ref(), &bytes);
    let source = Source::new(path.as_ref(), &bytes);
    WATCHES.with_borrow_mut(|watches| {
        for watch in watches.iter_mut().filter(|watch| !watch.contains(&source)) {
            watch.push(source.clone());
        }
    });
    Ok(bytes)
}

fn contents(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    check_size(&bytes).map(|()| bytes)
}

pub(super) fn check_size(bytes: &[u8]) -> io::Result<()> {
    if bytes.len() > MAX_BYTES {
        return Err(io::Error::other(format!("it is over the limit of {} MiB", MAX_BYTES >> 20)));
    }
    Ok(())
}

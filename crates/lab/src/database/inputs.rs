//! Whether the data files that models have read are still as they were.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::data::record;

pub(super) fn digest(content: impl Read) -> io::Result<String> {
    Ok(blake3::Hasher::new().update_reader(content)?.finalize().to_string())
}

/// What one open database knows of the files.
#[derive(Debug)]
pub(super) struct Inputs {
    opened: u64,
    on_disk: BTreeMap<String, Option<String>>,
}

impl Inputs {
    pub fn new() -> Inputs {
        Inputs { opened: record().reads, on_disk: BTreeMap::new() }
    }

    /// The digest of each file as it was last read.
    pub fn read(&self) -> Result<BTreeMap<String, String>, String> {
        let record = record();
        for (path, digests) in &record.files {
            if digests.values().filter(|&&when| when >= self.opened).count() > 1 {
                return Err(format!("{path} changed while the model was running; run it again"));
            }
        }
        Ok(record.latest())
    }

    /// Whether the file had this digest when it was first asked about.
    pub fn has(&mut self, path: &str, wanted: &str) -> bool {
        // Reading a pipe would take its data from the model.
        let read = || Path::new(path).is_file().then(|| File::open(path).and_then(digest).ok())?;
        let look = || {
            // A recalled run reads nothing itself. If this is an output too, it is not published.
            let _ = holdup_support::inputs::note_input(path.as_ref());
            read()
        };
        self.on_disk.entry(path.into()).or_insert_with(look).as_deref() == Some(wanted)
    }
}

//! The data files that models have read.
//!
//! The ledger is the whole process's, since a file that is read once may serve many runs. That can
//! make a result depend on too many files, but never on too few.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Ledger {
    reads: u64,
    /// For each path and each digest that it has had, the count of reads before its last one.
    files: BTreeMap<String, BTreeMap<String, u64>>,
}

fn ledger() -> MutexGuard<'static, Ledger> {
    static LEDGER: Mutex<Ledger> = Mutex::new(Ledger { reads: 0, files: BTreeMap::new() });
    LEDGER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Says that a model has read `content` from the file at `path`, so that stored results are used
/// only while the file is the same.
pub(crate) fn note_input(path: &Path, content: &[u8]) {
    let digest = blake3::hash(content).to_string();
    let Ledger { reads, files } = &mut *ledger();
    files.entry(path.to_string_lossy().into()).or_default().insert(digest, *reads);
    *reads += 1;
}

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
        Inputs { opened: ledger().reads, on_disk: BTreeMap::new() }
    }

    /// The digest of each file as it was last read.
    pub fn read(&self) -> Result<BTreeMap<String, String>, String> {
        let mut read = BTreeMap::new();
        for (path, digests) in &ledger().files {
            if digests.values().filter(|&&when| when >= self.opened).count() > 1 {
                return Err(format!("{path} changed while the model was running; run it again"));
            }
            let last = digests.iter().max_by_key(|&(_, when)| when);
            read.extend(last.map(|(digest, _)| (path.clone(), digest.clone())));
        }
        Ok(read)
    }

    /// Whether the file had this digest when it was first asked about.
    pub fn has(&mut self, path: &str, wanted: &str) -> bool {
        // Reading a pipe would take its data from the model.
        let look = || Path::new(path).is_file().then(|| File::open(path).and_then(digest).ok())?;
        self.on_disk.entry(path.into()).or_insert_with(look).as_deref() == Some(wanted)
    }
}

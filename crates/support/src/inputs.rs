//! No output replaces an input. A model may name a file at any point of a run, so the process keeps
//! a list of the files that it has read, and of those that its flags are going to write.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Files {
    read: BTreeSet<PathBuf>,
    /// Each with the flag that names it.
    reserved: BTreeMap<PathBuf, String>,
}

fn files() -> MutexGuard<'static, Files> {
    static FILES: Mutex<Files> =
        Mutex::new(Files { read: BTreeSet::new(), reserved: BTreeMap::new() });
    FILES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Says that the model is about to read this file. It fails if the file is an output, which will
/// then be left as it is.
pub fn note_input(path: &Path) -> io::Result<()> {
    let Ok(path) = path.canonicalize() else { return Ok(()) };
    files().read.insert(path.clone());
    check_replaceable(&path)
}

/// Takes the values of parameters for the names of inputs, since a model may read a file by its own
/// means. It fails if one of them is an output.
pub fn note_parameters(values: impl IntoIterator<Item: AsRef<Path>>) -> Result<(), String> {
    if files().reserved.is_empty() {
        return Ok(());
    }
    let note = |path: &Path| note_input(path).map_err(|it| format!("{}: {it}", path.display()));
    // Each is noted, even after one has failed.
    let outcomes: Vec<_> = values.into_iter().map(|value| note(value.as_ref())).collect();
    outcomes.into_iter().collect()
}

/// `path` is canonical.
pub(crate) fn check_replaceable(path: &Path) -> io::Result<()> {
    let files = files();
    match files.reserved.get(path).filter(|_| files.read.contains(path)) {
        Some(flag) => Err(io::Error::other(format!(
            "the model reads this file, so --{flag} may not replace it; give --{flag} another name"
        ))),
        None => Ok(()),
    }
}

/// While this lives, a file that a flag is going to replace cannot be read as an input.
#[derive(Debug)]
pub struct Reservation(PathBuf);

impl Reservation {
    /// `None` if there is no ordinary file there to lose.
    pub fn new(flag: &str, path: &Path) -> Option<Reservation> {
        let path = path.canonicalize().ok().filter(|it| it.is_file())?;
        files().reserved.insert(path.clone(), flag.into());
        Some(Reservation(path))
    }

    /// Fails if the model has read the file, or tried to.
    pub fn check(&self) -> Result<(), String> {
        check_replaceable(&self.0).map_err(|error| format!("{}: {error}", self.0.display()))
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        files().reserved.remove(&self.0);
    }
}

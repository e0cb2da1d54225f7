//! The file that `--trace` writes.
//!
//! A trace is written under its own name, so that a killed run leaves it there. But a mistyped
//! parameter must not cost an older trace, so that is set aside until the run is over.
//! Any other file may turn out to be an input, and stays as it is until the run is over.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use holdup_trace::Reader;
use holdup_trace::output::Draft;

/// What was at the path before. It stays, or is put back, unless it is replaced.
pub(super) enum Previous {
    Nothing,
    Trace(Aside),
    /// The new trace is in this nameless file meanwhile.
    Other(File, Draft),
}

/// Where an older trace is, and where it was.
pub(super) struct Aside(Option<(PathBuf, PathBuf)>);

pub(super) fn create(path: &Path) -> io::Result<(File, Previous)> {
    // Pipes and devices, and such names as /dev/stdout that lead to a file already open, stay put.
    let is_stream = path.starts_with("/dev/fd") || path.parent() == Some(Path::new("/dev"));
    if is_stream || !path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0) {
        return Ok((File::create(path)?, Previous::Nothing));
    }
    // A file that may not be written may not be replaced either.
    File::options().append(true).open(path)?;
    let real = path.canonicalize()?;
    if Reader::open(path).is_err() {
        let (draft, file) =
            (Draft::new(path)?, tempfile::tempfile_in(real.parent().unwrap_or(&real))?);
        return Ok((file.try_clone()?, Previous::Other(file, draft)));
    }
    let mut aside = real.clone().into_os_string();
    while Path::new(&aside).symlink_metadata().is_ok() {
        aside.push(".old");
    }
    fs::rename(&real, &aside)?;
    #[cfg(unix)]
    remove_on_sigterm(aside.clone().into());
    let previous = Previous::Trace(Aside(Some((aside.into(), real))));
    Ok((File::create(path)?, previous))
}

/// A run that is told to end keeps its own trace, and leaves no other file.
#[cfg(unix)]
fn remove_on_sigterm(path: PathBuf) {
    use signal_hook::consts::SIGTERM;
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGTERM]) else { return };
    std::thread::spawn(move || {
        signals.forever().next();
        let _ = fs::remove_file(path);
        let _ = signal_hook::low_level::emulate_default_handler(SIGTERM);
    });
}

/// Whether `create` is likely to work. A pipe is taken on trust, since opening one would be felt.
pub(super) fn check(path: &Path) -> io::Result<()> {
    match path.symlink_metadata() {
        Err(_) => File::create_new(path).and_then(|_| fs::remove_file(path)),
        Ok(_) if path.is_file() || path.is_dir() => {
            File::options().append(true).open(path).map(drop)
        }
        Ok(_) => Ok(()),
    }
}

impl Previous {
    /// Has the new trace, which must be whole, take its place.
    pub fn replace(self) -> io::Result<()> {
        match self {
            Previous::Nothing => {}
            // At worst it stays beside the new one.
            Previous::Trace(mut older) => {
                drop(older.0.take().map(|(aside, _)| fs::remove_file(aside)))
            }
            Previous::Other(mut file, mut draft) => {
                file.rewind()?;
                io::copy(&mut file, &mut draft)?;
                draft.publish()?;
            }
        }
        Ok(())
    }
}

impl Drop for Aside {
    fn drop(&mut self) {
        if let Some((aside, real)) = self.0.take()
            && let Err(error) = fs::rename(&aside, real)
        {
            let aside = aside.display();
            crate::runner::output::complain(format_args!(
                "warning: the older trace stays in {aside}: {error}"
            ));
        }
    }
}

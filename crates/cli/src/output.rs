//! Where results go. A file is replaced whole or not at all, and a closed pipe is no error.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use holdup_trace::export::ExportError;

type Written = Result<(), ExportError>;

/// Writes to standard output.
pub fn print(write: impl FnOnce(&mut dyn Write) -> Written) -> Written {
    stream(io::stdout().lock(), write)
}

/// Writes to a file beside `path`, which takes its place once it is complete.
pub fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> Written) -> Written {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        // A device or a pipe must stay what it is.
        return stream(File::options().write(true).open(path)?, write);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    // Made by hand, since a temporary file is otherwise readable by its owner alone.
    let mut draft = tempfile::Builder::new().make_in(folder, |it| File::create_new(it))?;
    stream(draft.as_file_mut(), write)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(path).map_err(|it| it.error)?;
    Ok(())
}

fn stream(to: impl Write, write: impl FnOnce(&mut dyn Write) -> Written) -> Written {
    let mut out = BufWriter::new(to);
    match write(&mut out).and_then(|()| Ok(out.flush()?)) {
        Err(ExportError::Write(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
pub fn complain(level: &str, text: &str) {
    let _ = writeln!(io::stderr(), "{level}: {}", plain(text));
}

/// Users' text must neither break a line nor steer the terminal.
pub fn plain(text: &str) -> String {
    text.replace(char::is_control, " ")
}

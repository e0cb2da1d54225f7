//! Where results go. A file is replaced whole or not at all, and a closed pipe is no error.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use holdup_trace::export::ExportError;
use holdup_trace::output::Draft;

type Written = Result<(), ExportError>;

/// Writes to standard output.
pub fn print(write: impl FnOnce(&mut dyn Write) -> Written) -> Written {
    stream(io::stdout().lock(), write)
}

/// Writes to a file beside `path`, which takes its place once it is complete.
pub fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> Written) -> Written {
    let mut draft = Draft::new(path)?;
    stream(&mut draft, write)?;
    Ok(draft.publish()?)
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

//! Where results go. A file is replaced whole or not at all, and a closed pipe is no error.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use holdup_support::quote::one_line;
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

/// Writes text to a file if one is named, and otherwise to standard output. Asking for the
/// `extension` keeps a slip of the hand from replacing a model.
pub fn deliver(path: Option<&PathBuf>, extension: &str, text: &str) -> Result<(), String> {
    let write = |out: &mut dyn Write| Ok(out.write_all(text.as_bytes())?);
    match path {
        None => print(write).map_err(|error| error.to_string()),
        Some(path) if has_extension(path, extension) => {
            replace(path, write).map_err(|error| match error {
                ExportError::Write(error) => cannot_write(path, &error),
                other => other.to_string(),
            })
        }
        Some(path) => {
            Err(format!("the output must end in .{extension}, unlike {}", path.display()))
        }
    }
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

pub fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {error}", path.display())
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
    let _ = writeln!(io::stderr(), "{level}: {}", one_line(text));
}

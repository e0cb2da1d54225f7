//! A file is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

/// A file being written for a path. It takes the path's place when it is
/// [published](Draft::publish). Until then it has no name, so it vanishes if it is dropped or the
/// process is killed. It is not buffered.
#[derive(Debug)]
pub struct Draft {
    file: File,
    /// Where it will be; `None` for a device or a pipe, which must stay what it is.
    path: Option<PathBuf>,
}

impl Draft {
    /// Begins a file, or fails at once if it could not be put at `path`.
    pub fn new(path: &Path) -> io::Result<Draft> {
        if fs::metadata(path).is_ok_and(|it| !it.is_file()) {
            return Ok(Draft { file: File::options().write(true).open(path)?, path: None });
        }
        if path.to_string_lossy().ends_with(std::path::is_separator) {
            return Err(io::Error::new(io::ErrorKind::IsADirectory, "it names a folder"));
        }
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let file = tempfile::tempfile_in(path.parent().unwrap_or(&path));
        Ok(Draft { file: file.map_err(without_draft_name)?, path: Some(path) })
    }

    /// Puts the file in its place.
    pub fn publish(mut self) -> io::Result<()> {
        let Some(path) = self.path else { return Ok(()) };
        crate::inputs::check_replaceable(&path)?;
        // Made by hand, since a temporary file is otherwise readable by its owner alone.
        let folder = path.parent().unwrap_or(&path);
        let made = tempfile::Builder::new().make_in(folder, |it| File::create_new(it));
        let (mut copy, name) = made.map_err(without_draft_name)?.into_parts();
        if let Ok(existing) = fs::metadata(&path) {
            copy.set_permissions(existing.permissions())?;
        }
        self.file.rewind()?;
        io::copy(&mut self.file, &mut copy)?;
        copy.sync_all()?;
        name.persist(path).map_err(|it| it.error)
    }
}

/// `tempfile` ends its errors with the draft's name, which the user never asked for.
fn without_draft_name(error: io::Error) -> io::Error {
    let text = error.to_string();
    io::Error::new(error.kind(), text.split(" at path ").next().unwrap_or_default())
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

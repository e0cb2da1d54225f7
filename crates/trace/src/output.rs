//! Writing results so that a file is replaced whole or not at all.

use std::io::{self, Write};
use std::path::Path;

use holdup_support::draft;

/// A file being written for a path. It takes the path's place when it is
/// [published](Draft::publish). Until then it has no name, so it vanishes if it is dropped or the
/// process is killed. It is not buffered.
#[derive(Debug)]
pub struct Draft(draft::Draft);

impl Draft {
    /// Begins a file, or fails at once if it could not be put at `path`.
    pub fn new(path: &Path) -> io::Result<Draft> {
        draft::Draft::new(path).map(Draft)
    }

    /// Puts the file in its place.
    pub fn publish(self) -> io::Result<()> {
        self.0.publish()
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

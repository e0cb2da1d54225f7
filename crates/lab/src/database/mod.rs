//! Results kept in SQLite, so that asking again runs only what is missing.
//!
//! A [`Database`] is the [`Storage`](crate::Storage) of one [`Model`].
//!
//! ```
//! use holdup_lab::database::{Database, Model};
//! use holdup_lab::{Replication, Storage};
//!
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("results.db");
//! let run = Replication::default();
//! Database::open(&path, Model::from_code("bank", "tellers = 2"))?.keep(&run)?;
//!
//! let changed = Database::open(&path, Model::from_code("bank", "tellers = 3"))?;
//! assert_eq!(changed.find(&run.key)?, None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod file;
mod inputs;
mod maths;
mod model;
mod reader;
mod rows;
mod store;
mod upgrade;

use std::fmt;
use std::path::Path;

pub use model::Model;
pub use reader::{Cell, Reader};
pub use store::Database;

/// Why a results database could not be used. It names the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DatabaseError(String);

/// A problem that does not yet name its file.
type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

impl DatabaseError {
    fn new(path: &Path, problem: impl fmt::Display) -> DatabaseError {
        DatabaseError(format!("{}: {problem}", path.display()))
    }
}

impl fmt::Display for DatabaseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for DatabaseError {}

//! Which model a result belongs to.

use std::fs::File;
use std::path::Path;

use super::DatabaseError;

/// A model's name, and a fingerprint that changes whenever its code does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Model {
    pub(super) name: String,
    pub(super) fingerprint: String,
}

impl Model {
    /// A model that is compiled into the running program, whose every byte counts.
    pub fn from_executable(name: impl Into<String>) -> Result<Model, DatabaseError> {
        // On Linux this is the program that is running, even if a rebuild has taken its path.
        let program =
            File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?));
        let fingerprint = program.and_then(super::inputs::digest).map_err(|error| {
            let path = std::env::current_exe().unwrap_or_else(|_| Path::new("the program").into());
            DatabaseError::new(&path, format_args!("cannot read it for a fingerprint: {error}"))
        })?;
        Ok(Model { name: name.into(), fingerprint })
    }

    /// A model that `code` defines, such as the text of a model file. Nothing else counts, so add
    /// whatever else can change an answer: the version of the program that interprets it, say.
    pub fn from_code(name: impl Into<String>, code: impl AsRef<[u8]>) -> Model {
        Model { name: name.into(), fingerprint: blake3::hash(code.as_ref()).to_string() }
    }

    /// The BLAKE3 hash of the code, in hexadecimal.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }
}

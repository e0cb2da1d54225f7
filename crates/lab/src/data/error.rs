//! Why a data file could not be read.

use std::fmt;
use std::path::{Path, PathBuf};

/// A fault or an ambiguity in a data file. It displays with the file, the line and the way out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataError {
    path: PathBuf,
    line: Option<usize>,
    problem: String,
    /// The name of an option, and the values that it might take.
    option: Option<(&'static str, String)>,
}

impl DataError {
    pub(super) fn new(path: &Path, line: Option<usize>, problem: impl fmt::Display) -> DataError {
        DataError { path: path.to_owned(), line, problem: problem.to_string(), option: None }
    }

    pub(super) fn settled_by(self, option: &'static str, values: impl Into<String>) -> DataError {
        DataError { option: Some((option, values.into())), ..self }
    }

    /// The line of the file, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The name of the method of [`Csv`](super::Csv), and of the flag, that settles the matter.
    pub fn option(&self) -> Option<&'static str> {
        self.option.as_ref().map(|option| option.0)
    }

    /// The values that the [`option`](Self::option) might take, in words.
    pub fn choices(&self) -> Option<&str> {
        self.option.as_ref().map(|option| option.1.as_str())
    }

    /// What is wrong, without the file, the line or the way out.
    pub fn problem(&self) -> &str {
        &self.problem
    }
}

impl fmt::Display for DataError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.path.display())?;
        if let Some(line) = self.line {
            write!(f, ", line {line}")?;
        }
        write!(f, ": {}", self.problem)?;
        match &self.option {
            // No command reads a column of times, so these have no flag.
            Some((name @ ("format" | "unit"), values)) => {
                write!(f, ". Give `{name}` (in Rust, Csv::{name}), {values}")
            }
            Some((name, values)) => write!(f, ". Give --{name} {values} (in Rust, Csv::{name})"),
            None => Ok(()),
        }
    }
}

impl std::error::Error for DataError {}

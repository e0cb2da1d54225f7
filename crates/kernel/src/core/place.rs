//! Lines of source. Users are shown the lines of their model, and never those of Holdup.

use std::fmt;
use std::panic::Location;

/// A line of source code. It displays as `file:line`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Place {
    /// The file, as the compiler knew it.
    pub file: String,
    /// The line, counted from 1.
    pub line: u32,
}

impl From<&Location<'_>> for Place {
    fn from(location: &Location<'_>) -> Place {
        Place { file: location.file().into(), line: location.line() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

impl Place {
    /// Holdup's crates lie side by side: `crates/kernel` and `crates/flow` in a checkout, and
    /// `holdup-kernel-1.2.3` and `holdup-flow-1.2.3` in a registry.
    pub(crate) fn is_in_holdup(&self) -> bool {
        let stem = file!().rsplit_once("kernel").map_or(file!(), |it| it.0);
        let mut rest = self.file.strip_prefix(stem).unwrap_or_default().split(['/', '\\']);
        rest.nth(1) == Some("src")
    }
}

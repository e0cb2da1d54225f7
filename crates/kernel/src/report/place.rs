//! Lines of source. Users are shown the lines of their model, and never those of Holdup.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::panic::Location;

use crate::executor::Kernel;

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
    fn is_in_holdup(&self) -> bool {
        let stem = file!().rsplit_once("kernel").map_or(file!(), |it| it.0);
        let mut rest = self.file.strip_prefix(stem).unwrap_or_default().split(['/', '\\']);
        rest.nth(1) == Some("src")
    }
}

/// Where the model declared each part that a library waits for on its behalf.
#[derive(Default)]
pub(crate) struct Declarations(RefCell<BTreeMap<String, Place>>);

/// Says which line of the model declares the part of this name. When Holdup's own code waits for
/// that part, as the nodes of a model file do, reports show this line.
#[track_caller]
pub fn declare(name: &str, file: &str, line: u32) {
    let (kernel, place) = (Kernel::current("declare"), Place { file: file.into(), line });
    if !place.is_in_holdup() {
        kernel.declarations.0.borrow_mut().insert(kernel.qualified(name), place);
    }
}

impl Kernel {
    /// `place` if it is the model's, and otherwise the line that declared `part`.
    pub(crate) fn users_place(&self, place: Place, part: Option<&str>) -> Option<Place> {
        if !place.is_in_holdup() {
            return Some(place);
        }
        self.declarations.0.borrow().get(&self.qualified(part?)).cloned()
    }
}

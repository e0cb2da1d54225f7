//! Why an experiment cannot start.

use std::fmt;

/// An experiment that was refused before any replication ran. It displays as the reason.
#[derive(Clone, PartialEq, Eq)]
pub struct LabError(pub(crate) String);

/// Shorthand for refusing with a formatted reason.
macro_rules! refuse {
    ($($reason:tt)*) => {
        return Err($crate::LabError(format!($($reason)*)))
    };
}
pub(crate) use refuse;

impl fmt::Display for LabError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for LabError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for LabError {}

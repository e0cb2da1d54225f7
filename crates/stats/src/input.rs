//! Refusing input that no statistic can be made from.

use std::fmt;

/// Input that a histogram or a test cannot use. It displays as the reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError(String);

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for InputError {}

pub(crate) fn refuse<T>(reason: impl fmt::Display) -> Result<T, InputError> {
    Err(InputError(reason.to_string()))
}

#[inline]
#[track_caller]
pub(crate) fn check_finite(value: f64) {
    assert!(value.is_finite(), "an observation must be finite, but this is {value}");
}

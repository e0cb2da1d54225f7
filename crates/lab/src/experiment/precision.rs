//! How narrow an interval must be.

use std::fmt;
use std::str::FromStr;

use holdup_stats::Interval;

use crate::LabError;
use crate::error::refuse;

/// The greatest half-width that will do. Its text is `2%` or `0.05`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Precision {
    /// This many hundredths of the mean.
    Percent(f64),
    /// This much, in the figure's own units.
    Absolute(f64),
}

impl Precision {
    pub(super) fn checked(self) -> Result<Precision, LabError> {
        let (Precision::Percent(size) | Precision::Absolute(size)) = self;
        if !(size > 0.0 && size.is_finite()) {
            refuse!("a precision must be a finite number above 0, not {self}");
        }
        Ok(self)
    }

    /// How many times too wide the interval is. At 1 or less it will do.
    pub(super) fn excess(self, interval: Interval) -> f64 {
        match self {
            Precision::Percent(size) => interval.half_width / (interval.mean.abs() * size / 100.0),
            Precision::Absolute(size) => interval.half_width / size,
        }
    }
}

impl FromStr for Precision {
    type Err = LabError;

    fn from_str(text: &str) -> Result<Precision, LabError> {
        let precision = match text.trim().strip_suffix('%') {
            Some(number) => number.trim().parse().map(Precision::Percent),
            None => text.trim().parse().map(Precision::Absolute),
        };
        let Ok(precision) = precision else {
            refuse!("`{text}` is not a precision such as 2% or 0.05");
        };
        precision.checked()
    }
}

impl fmt::Display for Precision {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Precision::Percent(size) => write!(f, "{size}%"),
            Precision::Absolute(size) => write!(f, "{size}"),
        }
    }
}

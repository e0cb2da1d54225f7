//! Units of time. They are here so that model files and data files, whose readers share no other
//! crate, know the same ones. Users reach them through those readers.

use std::fmt;
use std::str::FromStr;

use holdup_support::quote::quoted;

/// A unit of time.
///
/// ```
/// # use holdup_stats::unit::Unit;
/// assert_eq!("hours".parse(), Ok(Unit::Hour));
/// assert_eq!(Unit::Hour.convert(1.5, Unit::Minute), 90.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Unit {
    Nanosecond,
    Microsecond,
    Millisecond,
    Second,
    Minute,
    Hour,
    Day,
    Week,
    /// 365 days.
    Year,
}

/// Each unit with its length in nanoseconds, which `f64` holds exactly, and its spellings.
const TIMES: [(Unit, f64, &[&str]); 9] = [
    (Unit::Nanosecond, 1.0, &["ns", "nanosecond", "nanoseconds"]),
    (Unit::Microsecond, 1e3, &["us", "µs", "μs", "microsecond", "microseconds"]),
    (Unit::Millisecond, 1e6, &["ms", "millisecond", "milliseconds"]),
    (Unit::Second, 1e9, &["s", "sec", "secs", "second", "seconds"]),
    (Unit::Minute, 60e9, &["min", "mins", "minute", "minutes"]),
    (Unit::Hour, 3_600e9, &["h", "hr", "hrs", "hour", "hours"]),
    (Unit::Day, 86_400e9, &["d", "day", "days"]),
    (Unit::Week, 604_800e9, &["week", "weeks", "wk"]),
    (Unit::Year, 31_536_000e9, &["year", "years", "yr"]),
];

impl Unit {
    /// Every unit, from the shortest.
    pub fn all() -> impl Iterator<Item = Unit> {
        TIMES.iter().map(|it| it.0)
    }

    /// Its short name, such as `min`.
    pub fn symbol(self) -> &'static str {
        TIMES[self as usize].2[0]
    }

    /// Its length in seconds.
    pub fn seconds(self) -> f64 {
        self.convert(1.0, Unit::Second)
    }

    /// `amount` of this unit, as an amount of `other`.
    pub fn convert(self, amount: f64, other: Unit) -> f64 {
        scaled(amount, self.nanoseconds(), other.nanoseconds())
    }

    /// Its length in nanoseconds, for [`scaled`].
    ///
    /// For Holdup's own crates: it may change in any release.
    #[doc(hidden)]
    pub fn nanoseconds(self) -> f64 {
        TIMES[self as usize].1
    }
}

/// `amount * up / down` with one rounding where the ratio is whole, so that 6 s is just 0.1 min.
pub fn scaled(amount: f64, up: f64, down: f64) -> f64 {
    if up >= down { amount * (up / down) } else { amount / (down / up) }
}

impl FromStr for Unit {
    type Err = ParseUnitError;

    fn from_str(text: &str) -> Result<Unit, ParseUnitError> {
        let name = text.trim().to_lowercase();
        let found = TIMES.iter().find(|it| it.2.contains(&name.as_str()));
        found.map(|it| it.0).ok_or_else(|| ParseUnitError(quoted(text)))
    }
}

/// A text that names no [`Unit`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseUnitError(String);

impl fmt::Display for ParseUnitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let symbols: Vec<_> = Unit::all().map(Unit::symbol).collect();
        write!(f, "{} is not a unit of time; use {}", self.0, symbols.join(", "))
    }
}

impl std::error::Error for ParseUnitError {}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}

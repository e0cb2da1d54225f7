//! Times as decimal text. Printing and then parsing gives back the same tick.

use std::fmt;
use std::str::FromStr;

use super::{Time, TimeError, ToTime};

const DECIMALS: usize = 9;

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Time::FOREVER {
            return f.pad_integral(true, "", "forever");
        }
        if f.precision().is_some() {
            return self.as_f64().fmt(f);
        }
        let ticks = self.0.unsigned_abs();
        let unit = Time::TICKS_PER_UNIT.unsigned_abs();
        let digits = format!("{}.{:0DECIMALS$}", ticks / unit, ticks % unit);
        let digits = digits.trim_end_matches('0').trim_end_matches('.');
        f.pad_integral(self.0 >= 0, "", digits)
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Time {
    type Err = TimeError;

    fn from_str(text: &str) -> Result<Time, TimeError> {
        let text = text.trim();
        if text.eq_ignore_ascii_case("forever") {
            return Ok(Time::FOREVER);
        }
        let units: f64 = text.parse().map_err(|_| TimeError::NotANumber)?;
        // Plain decimals are read digit by digit: an `f64` has too few digits for late ticks.
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        if fraction.len() <= DECIMALS
            && let Ok(ticks) = format!("{whole}{fraction:0<DECIMALS$}").parse()
        {
            return Time::finite(ticks).ok_or(TimeError::OutOfRange);
        }
        units.to_time()
    }
}

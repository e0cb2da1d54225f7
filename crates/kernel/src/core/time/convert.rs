//! Numbers and `Duration`s as times. No conversion wraps or saturates.

use std::fmt;
use std::time::Duration;

use super::Time;

mod sealed {
    pub trait Sealed: Sized {
        /// The time, if it is positive and there is a quick way to it.
        fn usual_delay(self) -> Option<super::Time>;
    }
}
use sealed::Sealed;

/// Why a value is not a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeError {
    /// It is NaN, or text that is not a number.
    NotANumber,
    /// It lies past the end of time.
    OutOfRange,
}

impl fmt::Display for TimeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            TimeError::NotANumber => "it is not a number",
            TimeError::OutOfRange => "it passes the end of time (about 9.2e9 units)",
        })
    }
}

impl std::error::Error for TimeError {}

/// Anything that can stand for a delay or an instant: a [`Time`], a number of model units, or a
/// [`Duration`], whose second is the unit.
///
/// The trait is sealed. Convert a type of your own to one of those.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be used as a simulated time",
    label = "not a number, a `Time` or a `Duration`",
    note = "for a distribution, pass `stream.sample(it)`; for a reference, `*it`; and take an \
            `Option` or a `Result` apart first"
)]
pub trait ToTime: Copy + fmt::Debug + Into<Time> + Sealed {
    /// The nearest tick.
    fn to_time(self) -> Result<Time, TimeError>;

    /// The value in model units, before any rounding to ticks.
    fn units(self) -> f64;
}

impl Sealed for Time {
    #[inline(always)]
    fn usual_delay(self) -> Option<Time> {
        (self > Time::ZERO).then_some(self)
    }
}

impl ToTime for Time {
    #[inline]
    fn to_time(self) -> Result<Time, TimeError> {
        Ok(self)
    }

    fn units(self) -> f64 {
        self.as_f64()
    }
}

/// Below this many units, the ticks are fewer than `WHOLE`.
const EXACT_BELOW: f64 = 4e6;
/// 2⁵². Adding it to a smaller number rounds that, and leaves the result in the low bits.
const WHOLE: f64 = (1u64 << 52) as f64;

impl ToTime for f64 {
    #[inline]
    fn to_time(self) -> Result<Time, TimeError> {
        // As bits, negative numbers and NaNs are greater than every positive number.
        if self.to_bits() < EXACT_BELOW.to_bits() {
            Ok(from_small_float(self))
        } else {
            from_any_float(self)
        }
    }

    fn units(self) -> f64 {
        self
    }
}

impl Sealed for f64 {
    #[inline(always)]
    fn usual_delay(self) -> Option<Time> {
        // The upper halves of the bits are enough, and are cheaper to compare.
        let upper = |units: f64| (units.to_bits() >> 32) as u32;
        (upper(1e-9)..upper(EXACT_BELOW)).contains(&upper(self)).then(|| from_small_float(self))
    }
}

#[inline(always)]
fn from_small_float(units: f64) -> Time {
    Time(((units * 1e9 + WHOLE).to_bits() - WHOLE.to_bits()) as i64)
}

#[cold]
fn from_any_float(units: f64) -> Result<Time, TimeError> {
    if units.is_nan() {
        return Err(TimeError::NotANumber);
    }
    // Scaling the whole and the fraction apart keeps the digits that one product would lose.
    let whole = (units.trunc() as i64).to_time()?;
    nearest_tick(units.fract() * 1e9)
        .and_then(|fraction| whole.checked_add(fraction))
        .ok_or(TimeError::OutOfRange)
}

pub(super) fn nearest_tick(ticks: f64) -> Option<Time> {
    (ticks.abs() < i64::MAX as f64).then(|| Time(ticks.round_ties_even() as i64))
}

impl ToTime for f32 {
    fn to_time(self) -> Result<Time, TimeError> {
        f64::from(self).to_time()
    }

    fn units(self) -> f64 {
        f64::from(self)
    }
}

impl ToTime for Duration {
    fn to_time(self) -> Result<Time, TimeError> {
        let ticks = i64::try_from(self.as_nanos()).ok();
        ticks.and_then(Time::finite).ok_or(TimeError::OutOfRange)
    }

    fn units(self) -> f64 {
        self.as_secs_f64()
    }
}

macro_rules! whole_units {
    ($($integer:ty),*) => {$(
        impl ToTime for $integer {
            #[inline]
            fn to_time(self) -> Result<Time, TimeError> {
                let units = i64::try_from(self).ok();
                let ticks = units.and_then(|units| units.checked_mul(Time::TICKS_PER_UNIT));
                ticks.map(Time).ok_or(TimeError::OutOfRange)
            }

            fn units(self) -> f64 {
                self as f64
            }
        }
    )*};
}

whole_units!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

macro_rules! usual_if_positive {
    ($($source:ty),*) => {$(
        impl Sealed for $source {
            #[inline(always)]
            fn usual_delay(self) -> Option<Time> {
                self.to_time().ok()?.usual_delay()
            }
        }
    )*};
}

usual_if_positive!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize, f32, Duration);

macro_rules! from_or_panic {
    ($($source:ty),*) => {$(
        /// Panics where [`ToTime::to_time`] gives an error.
        impl From<$source> for Time {
            #[inline]
            #[track_caller]
            fn from(value: $source) -> Time {
                match value.to_time() {
                    Ok(time) => time,
                    Err(error) => panic!("{value:?} is not a time: {error}"),
                }
            }
        }
    )*};
}

from_or_panic!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize, f32, f64, Duration);

impl From<Time> for f64 {
    #[inline]
    fn from(time: Time) -> f64 {
        time.as_f64()
    }
}

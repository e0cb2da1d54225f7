//! Simulated time: a whole number of ticks, so that sums are exact and ties are real ties.

mod arithmetic;
mod convert;
mod text;

use std::cmp::Ordering;

pub use convert::{TimeError, ToTime};

/// An instant or a duration, in ticks of 10⁻⁹ of the model's unit.
///
/// Arithmetic panics rather than wraps, and [`Time::FOREVER`] stays for ever. A plain number can
/// stand on either side of `+`, `-` and `*`, and on the right of a comparison.
///
/// ```
/// # use holdup::prelude::*;
/// let sum = Time::from(0.1) + 0.2;
/// assert_eq!(sum, 0.3);
/// assert_eq!(sum.to_string(), "0.3");
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Time(i64);

impl Time {
    /// The start of every run.
    pub const ZERO: Time = Time(0);
    /// The smallest step of the clock.
    pub const TICK: Time = Time(1);
    /// A time that never comes.
    pub const FOREVER: Time = Time(i64::MAX);
    /// The number of ticks in one unit of model time.
    pub const TICKS_PER_UNIT: i64 = 1_000_000_000;

    /// The time that is this many ticks.
    #[inline]
    pub const fn from_ticks(ticks: i64) -> Time {
        Time(ticks)
    }

    /// The number of ticks.
    #[inline]
    pub const fn ticks(self) -> i64 {
        self.0
    }

    /// The time in model units; infinity for [`Time::FOREVER`].
    #[inline]
    pub fn as_f64(self) -> f64 {
        if self == Time::FOREVER {
            return f64::INFINITY;
        }
        // Multiplying by 1e-9 would round wrongly.
        self.0 as f64 / Time::TICKS_PER_UNIT as f64
    }

    /// The sum, or `None` if it passes the end of time.
    #[inline]
    pub fn checked_add(self, other: Time) -> Option<Time> {
        if self == Time::FOREVER || other == Time::FOREVER {
            return Some(Time::FOREVER);
        }
        self.0.checked_add(other.0).and_then(Time::finite)
    }

    /// The sum of two times that are not negative, if it is before the end of time.
    #[inline(always)]
    pub(crate) fn after(self, delay: Time) -> Option<Time> {
        let sum = self.0 as u64 + delay.0 as u64;
        (sum < Time::FOREVER.0 as u64).then_some(Time(sum as i64))
    }

    #[inline]
    pub(crate) fn finite(ticks: i64) -> Option<Time> {
        (ticks != i64::MAX).then_some(Time(ticks))
    }
}

/// Lets a time be compared with a plain number on its right.
macro_rules! compare_with {
    ($($number:ty),* => |$time:ident, $other:ident| $ordering:expr) => {$(
        impl PartialOrd<$number> for Time {
            #[inline]
            fn partial_cmp(&self, other: &$number) -> Option<Ordering> {
                let ($time, $other) = (*self, *other);
                $ordering
            }
        }
        impl PartialEq<$number> for Time {
            #[inline]
            fn eq(&self, other: &$number) -> bool {
                self.partial_cmp(other) == Some(Ordering::Equal)
            }
        }
    )*};
}

compare_with!(f64 => |time, other| time.as_f64().partial_cmp(&other));
compare_with!(i32, i64, u32, u64 => |time, other| Some(match time {
    Time::FOREVER => Ordering::Greater,
    _ => i128::from(time.0).cmp(&(i128::from(other) * i128::from(Time::TICKS_PER_UNIT))),
}));

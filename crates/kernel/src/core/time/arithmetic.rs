//! Sums and products of times. They panic rather than wrap, and for ever stays for ever.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Sub, SubAssign};

use super::{Time, convert};

#[inline]
#[track_caller]
fn in_range(time: Option<Time>) -> Time {
    time.expect("the result passes the end of time")
}

impl<T: Into<Time>> Add<T> for Time {
    type Output = Time;
    #[inline]
    #[track_caller]
    fn add(self, other: T) -> Time {
        in_range(self.checked_add(other.into()))
    }
}

impl<T: Into<Time>> Sub<T> for Time {
    type Output = Time;
    #[inline]
    #[track_caller]
    fn sub(self, other: T) -> Time {
        let other = other.into();
        assert!(other != Time::FOREVER, "cannot subtract Time::FOREVER");
        if self == Time::FOREVER {
            return self;
        }
        in_range(self.0.checked_sub(other.0).and_then(Time::finite))
    }
}

impl<T: Into<Time>> AddAssign<T> for Time {
    #[track_caller]
    fn add_assign(&mut self, other: T) {
        *self = *self + other;
    }
}

impl<T: Into<Time>> SubAssign<T> for Time {
    #[track_caller]
    fn sub_assign(&mut self, other: T) {
        *self = *self - other;
    }
}

impl Mul<f64> for Time {
    type Output = Time;
    #[track_caller]
    fn mul(self, factor: f64) -> Time {
        if self == Time::FOREVER && factor > 0.0 {
            return self;
        }
        in_range(convert::nearest_tick(self.0 as f64 * factor))
    }
}

impl Div<f64> for Time {
    type Output = Time;
    #[track_caller]
    fn div(self, divisor: f64) -> Time {
        if self == Time::FOREVER && divisor > 0.0 {
            return self;
        }
        in_range(convert::nearest_tick(self.0 as f64 / divisor))
    }
}

impl Div for Time {
    type Output = f64;
    fn div(self, other: Time) -> f64 {
        self.as_f64() / other.as_f64()
    }
}

impl Sum for Time {
    fn sum<I: Iterator<Item = Time>>(times: I) -> Time {
        times.fold(Time::ZERO, Add::add)
    }
}

macro_rules! multiply_by {
    ($($integer:ty),*) => {$(
        impl Mul<$integer> for Time {
            type Output = Time;
            #[track_caller]
            fn mul(self, factor: $integer) -> Time {
                if self == Time::FOREVER && factor > 0 {
                    return self;
                }
                let ticks = i64::try_from(i128::from(self.0) * i128::from(factor));
                in_range(ticks.ok().and_then(Time::finite))
            }
        }
    )*};
}

multiply_by!(i32, i64, u32, u64);

macro_rules! on_the_left {
    ($($number:ty),*) => {$(
        impl Add<Time> for $number {
            type Output = Time;
            #[track_caller]
            fn add(self, time: Time) -> Time {
                time + self
            }
        }
        impl Sub<Time> for $number {
            type Output = Time;
            #[track_caller]
            fn sub(self, time: Time) -> Time {
                Time::from(self) - time
            }
        }
        impl Mul<Time> for $number {
            type Output = Time;
            #[track_caller]
            fn mul(self, time: Time) -> Time {
                time * self
            }
        }
    )*};
}

on_the_left!(f64, i32, i64, u32, u64);

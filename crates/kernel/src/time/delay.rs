//! The checks that every delay goes through.

use std::panic::Location;

use super::{Time, ToTime};
use crate::error::fail_at;
use crate::executor::Kernel;

impl Kernel {
    /// A delay from the model, checked.
    #[inline]
    pub(crate) fn delay(&self, delay: impl ToTime, location: &Location<'_>) -> Time {
        match delay.to_time() {
            Ok(time) if time > Time::ZERO => time,
            _ => self.doubtful_delay(delay, location),
        }
    }

    #[cold]
    fn doubtful_delay(&self, delay: impl ToTime, location: &Location<'_>) -> Time {
        if delay.units() < 0.0 {
            fail_at(
                location,
                format_args!(
                    "the delay {delay:?} is negative\n\
                 if it was drawn from a distribution, truncate that at zero"
                ),
            );
        }
        if let Err(error) = delay.to_time() {
            fail_at(location, format_args!("cannot use {delay:?} as a delay: {error}"));
        }
        if delay.units() > 0.0 && !self.warned_of_rounding.replace(true) {
            let place = crate::report::Place::from(location);
            self.warn(format!(
                "the delay {delay:?} at {place} rounds to zero, since a tick is 1e-9; \
                 if such delays matter, measure time in a smaller unit"
            ));
        }
        Time::ZERO
    }

    /// The time that is a checked delay from now.
    #[inline]
    pub(crate) fn due(&self, delay: Time, location: &Location<'_>) -> Time {
        self.now.get().after(delay).unwrap_or_else(|| never(delay, location))
    }
}

impl Time {
    /// The sum of two times that are not negative, if it is before the end of time.
    #[inline]
    pub(crate) fn after(self, delay: Time) -> Option<Time> {
        let sum = self.0 as u64 + delay.0 as u64;
        (sum < Time::FOREVER.0 as u64).then_some(Time(sum as i64))
    }
}

#[cold]
fn never(delay: Time, location: &Location<'_>) -> Time {
    if delay != Time::FOREVER {
        let error = crate::TimeError::OutOfRange;
        fail_at(location, format_args!("cannot use {delay} as a delay: {error}"));
    }
    Time::FOREVER
}

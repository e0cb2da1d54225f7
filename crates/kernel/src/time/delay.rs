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
        // Neither is negative, so the sum fits in 64 unsigned bits.
        let sum = self.now.get().ticks() as u64 + delay.ticks() as u64;
        if sum < Time::FOREVER.ticks() as u64 {
            Time::from_ticks(sum as i64)
        } else {
            never(delay, location)
        }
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

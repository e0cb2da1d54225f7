//! The checks that every delay goes through.
//!
//! Whatever is due after the end of time never happens, since no run with a limit could reach it.
//! Only a run that has nothing left to do but wait for it fails.

use std::fmt::Debug;
use std::panic::Location;

use super::{Time, TimeError, ToTime};
use crate::error::{Failure, fail_at};
use crate::executor::{Flags, Kernel};
use crate::report::Place;
use crate::{ErrorKind, SimError};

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
        match delay.to_time() {
            Ok(_) => {}
            Err(_) if delay.units().is_finite() => return self.never(&delay, location),
            Err(error) => {
                fail_at(location, format_args!("cannot use {delay:?} as a delay: {error}"))
            }
        }
        if delay.units() > 0.0 && !self.warned_of_rounding.replace(true) {
            let place = Place::from(location);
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
        self.now.get().after(delay).unwrap_or_else(|| match delay {
            Time::FOREVER => Time::FOREVER,
            _ => self.never(&delay, location),
        })
    }

    #[cold]
    fn never(&self, delay: &dyn Debug, location: &Location<'_>) -> Time {
        let place = Some(Place::from(location));
        let noted = self.overlong_delays.borrow().iter().any(|it| it.place() == place.as_ref());
        if !noted && self.users_place(location.into(), None).is_some() {
            let message = format!("cannot use {delay:?} as a delay: {}", TimeError::OutOfRange);
            let error = self.error(Failure { kind: ErrorKind::Misuse, message, place });
            self.overlong_delays.borrow_mut().push(error);
        }
        Time::FOREVER
    }

    /// Fails if some process is left in a hold that passes the end of time.
    pub(crate) fn check_overlong_holds(&self) {
        let is_left = |error: &SimError| {
            let slots = &self.core.borrow().slots;
            let mut endless =
                (0..slots.len()).map(|it| &slots[it]).filter(|it| it.is(Flags::ENDLESS));
            endless.any(|slot| error.place() == Some(&slot.timer_location.into()))
        };
        if let Some(error) = self.overlong_delays.borrow().iter().find(|it| is_left(it)) {
            std::panic::resume_unwind(Box::new(error.clone()));
        }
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

//! The checks that every delay goes through.
//!
//! Whatever is due after the end of time never happens, since no run with a limit could reach it.
//! Only a run that has nothing left to do but wait for it fails.

use std::fmt::Debug;
use std::panic::Location;

use super::{Core, ErrorKind, Failure, Flags, Place, Time, TimeError, ToTime, fail_at};

impl Core {
    /// A delay from the model, checked.
    #[inline(always)]
    pub(crate) fn delay(&self, delay: impl ToTime, location: &Location<'_>) -> Time {
        delay.usual_delay().unwrap_or_else(|| self.unusual_delay(delay, location))
    }

    #[cold]
    fn unusual_delay(&self, delay: impl ToTime, location: &Location<'_>) -> Time {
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
            Ok(time) if time > Time::ZERO => return time,
            Ok(_) => {}
            Err(_) if delay.units().is_finite() => return self.never(&delay, location),
            Err(error) => {
                fail_at(location, format_args!("cannot use {delay:?} as a delay: {error}"))
            }
        }
        if delay.units() > 0.0 && !self.diagnostics.has_warned_of_rounding.replace(true) {
            let place = Place::from(location);
            self.warn(format!(
                "the delay {delay:?} at {place} rounds to zero, since a tick is 1e-9; \
                 if such delays matter, measure time in a smaller unit"
            ));
        }
        Time::ZERO
    }

    /// The time that is a checked delay from now.
    #[inline(always)]
    pub(crate) fn due(&self, delay: Time, location: &Location<'_>) -> Time {
        self.now.get().after(delay).unwrap_or_else(|| match delay {
            Time::FOREVER => Time::FOREVER,
            _ => self.never(&delay, location),
        })
    }

    #[cold]
    fn never(&self, delay: &dyn Debug, location: &Location<'_>) -> Time {
        let (place, mut noted) =
            (Place::from(location), self.diagnostics.overlong_delays.borrow_mut());
        if !place.is_in_holdup() && noted.iter().all(|it| it.failure.place.as_ref() != Some(&place))
        {
            let message = format!("cannot use {delay:?} as a delay: {}", TimeError::OutOfRange);
            noted.push(self.incident(Failure {
                kind: ErrorKind::Misuse,
                message,
                place: Some(place),
            }));
        }
        Time::FOREVER
    }

    /// Fails if some process is left in a hold that passes the end of time.
    pub(crate) fn check_overlong_holds(&self) {
        for incident in self.diagnostics.overlong_delays.borrow().iter() {
            let mut endless = self.processes.headers.iter().filter(|it| it.1.is(Flags::ENDLESS));
            if endless.any(|it| incident.failure.place == Some(it.1.timer_location.get().into())) {
                incident.clone().raise();
            }
        }
    }
}

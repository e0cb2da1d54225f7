//! The figures of a node's line.

use std::cell::RefCell;

use holdup::extend::Gauge;
use holdup::report::Statistics;
use holdup::{Time, now};

use crate::network::Durations;

pub(crate) struct Waits(RefCell<(Gauge, Durations)>);

impl Default for Waits {
    fn default() -> Waits {
        Waits(RefCell::new((Gauge::new(0.0, Time::ZERO), Durations::default())))
    }
}

impl Waits {
    /// An item joins the line. Returns the time.
    #[inline]
    pub fn join(&self) -> Time {
        let now = now();
        self.0.borrow_mut().0.add(1.0, now);
        now
    }

    /// An item leaves the line. Its wait counts if the time that it joined is given.
    #[inline]
    pub fn leave(&self, joined: Option<Time>) {
        let (now, (length, waits)) = (now(), &mut *self.0.borrow_mut());
        length.add(-1.0, now);
        if let Some(joined) = joined {
            waits.record(joined, now);
        }
    }

    pub fn length(&self) -> usize {
        self.0.borrow().0.value() as usize
    }

    pub fn report(&self, row: Statistics, now: Time) -> Statistics {
        let (length, waits) = &*self.0.borrow();
        waits
            .report("wait", row)
            .with_amount("mean_line", length.mean(now))
            .with_amount("max_line", length.max())
    }

    pub fn reset(&self, now: Time) {
        let (length, waits) = &mut *self.0.borrow_mut();
        length.reset(now);
        *waits = Durations::default();
    }
}

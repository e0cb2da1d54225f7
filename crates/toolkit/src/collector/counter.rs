//! A count of things that happen.

use std::fmt::Display;
use std::rc::Rc;

use holdup_kernel::Time;
use holdup_kernel::extend::fail;
use holdup_kernel::report::Statistics;

use super::{Collector, Figures};

/// How often something has happened, and at what rate. Clones are the same counter.
///
/// The warm-up sets it back to 0, so do not use it to number things or to steer the model.
#[derive(Clone, Debug)]
pub struct Counter(Rc<Collector<Count>>);

struct Count {
    count: u64,
    start: Time,
}

impl Counter {
    /// A count of 0, which is in the report under `name`.
    #[track_caller]
    pub fn new(name: impl Display) -> Counter {
        Counter(Collector::new("Counter::new", name, |start| Count { count: 0, start }))
    }

    /// Counts one more.
    #[inline]
    #[track_caller]
    pub fn increment(&self) {
        self.add(1u64);
    }

    /// Counts `more`, of any integer type. A negative number stops the run with an error.
    #[inline]
    #[track_caller]
    pub fn add(&self, more: impl TryInto<u64> + Copy + Display) {
        let Some(count) = more.try_into().ok().and_then(|it| self.count().checked_add(it)) else {
            let name = &self.0.name;
            fail(format_args!(
                "counter `{name}` cannot add {more}: a count only rises, and stays below 2^64; \
                 use a `Level` for a quantity that falls"
            ))
        };
        self.0.record(count as f64, |figures, _, _| figures.count = count);
    }

    /// The count so far.
    #[inline]
    pub fn count(&self) -> u64 {
        self.0.figures.borrow().count
    }

    /// The count for each unit of time up to now, unless no time has passed.
    pub fn rate(&self) -> Option<f64> {
        self.0.figures.borrow().rate(self.0.now())
    }
}

impl Count {
    fn rate(&self, now: Time) -> Option<f64> {
        (now > self.start).then(|| self.count as f64 / (now - self.start).as_f64())
    }
}

impl Figures for Count {
    const KIND: &'static str = "counter";
    const HANDLE: &'static str = "a counter";
    const QUANTITY: &'static str = "count";

    fn report(&self, statistics: Statistics, now: Time) -> Statistics {
        statistics.with_amount("count", self.count as f64).with_amount("rate", self.rate(now))
    }

    fn reset(&mut self, now: Time) {
        *self = Count { count: 0, start: now };
    }
}

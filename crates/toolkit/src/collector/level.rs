//! A quantity that is weighted by how long it lasts.

use std::fmt::Display;
use std::rc::Rc;

use holdup_kernel::Time;
use holdup_kernel::report::Statistics;

use super::{Collector, Figures, Number};
use crate::resource_core::Gauge;

/// A quantity that is constant between changes, such as a stock. Clones are the same level.
///
/// A value that is replaced within the same instant counts towards no figure, not even the minimum
/// or maximum. The present value counts towards both of those.
///
/// ```
/// # use holdup::prelude::*;
/// let mean = Sim::block_on(async {
///     let stock = Level::new("stock");
///     stock.set(40);
///     hold(1).await;
///     stock.add(-40);
///     hold(3).await;
///     stock.mean()
/// })?;
/// assert_eq!(mean, Some(10.0));
/// # Ok::<(), SimError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Level(Rc<Collector<Course>>);

struct Course {
    gauge: Gauge,
    /// Of the negated value, so that its maximum gives the minimum by the same rule.
    mirror: Gauge,
}

impl Level {
    /// A level of 0, which is measured from now and is in the report under `name`.
    #[track_caller]
    pub fn new(name: impl Display) -> Level {
        let course = |now| Course { gauge: Gauge::new(0.0, now), mirror: Gauge::new(-0.0, now) };
        Level(Collector::new("Level::new", name, course))
    }

    /// Changes the value. One that is NaN or infinite stops the run with an error.
    #[inline]
    #[track_caller]
    pub fn set(&self, value: impl Number) {
        self.0.record(value.to_f64(), |course, value, now| {
            course.gauge.set(value, now);
            course.mirror.set(-value, now);
        });
    }

    /// Raises the value by `amount`, which may be negative.
    #[inline]
    #[track_caller]
    pub fn add(&self, amount: impl Number) {
        self.set(self.value() + amount.to_f64());
    }

    /// Lowers the value by `amount`.
    #[inline]
    #[track_caller]
    pub fn subtract(&self, amount: impl Number) {
        self.add(-amount.to_f64());
    }

    /// The present value.
    #[inline]
    pub fn value(&self) -> f64 {
        self.0.figures.borrow().gauge.value()
    }

    /// The mean over time up to now, unless no time has passed.
    pub fn mean(&self) -> Option<f64> {
        self.0.figures.borrow().gauge.mean(self.0.now())
    }

    /// The least value.
    pub fn min(&self) -> f64 {
        -self.0.figures.borrow().mirror.max()
    }

    /// The greatest value.
    pub fn max(&self) -> f64 {
        self.0.figures.borrow().gauge.max()
    }
}

impl Figures for Course {
    const KIND: &'static str = "level";
    const HANDLE: &'static str = "a level";
    const QUANTITY: &'static str = "value";

    fn report(&self, statistics: Statistics, now: Time) -> Statistics {
        statistics
            .with("value", self.gauge.value())
            .with("mean", self.gauge.mean(now))
            .with("min", -self.mirror.max())
            .with("max", self.gauge.max())
    }

    fn reset(&mut self, now: Time) {
        self.gauge.reset(now);
        self.mirror.reset(now);
    }
}

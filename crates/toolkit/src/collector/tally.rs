//! A series of observations, each of equal weight.

use std::fmt::Display;
use std::rc::Rc;

use holdup_kernel::Time;
use holdup_kernel::report::Statistics;
use holdup_stats::{Quantiles, Summary};

use super::{Collector, Figures, Number};

/// The count, mean, spread and quantiles of observations such as waits. Clones are the same tally.
///
/// ```
/// # use holdup::prelude::*;
/// let report = Sim::new(|| {
///     let waits = Tally::new("wait");
///     waits.record(2);
///     waits.record(Time::from(5));
/// })
/// .run()?;
/// assert_eq!(report.figure("wait.mean"), Some(3.5));
/// # Ok::<(), SimError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tally(Rc<Collector<Series>>);

#[derive(Default)]
struct Series {
    summary: Summary,
    quantiles: Quantiles,
}

impl Tally {
    /// An empty tally, which is in the report under `name`.
    #[track_caller]
    pub fn new(name: impl Display) -> Tally {
        Tally(Collector::new("Tally::new", name, |_| Series::default()))
    }

    /// Adds an observation. One that is NaN or infinite stops the run with an error.
    #[inline]
    #[track_caller]
    pub fn record(&self, value: impl Number) {
        self.0.record(value.to_f64(), |series, value, _| {
            series.summary.record(value);
            series.quantiles.record(value);
        });
    }

    /// The number of observations.
    pub fn count(&self) -> u64 {
        self.summary().count()
    }

    /// The mean, if there is an observation.
    pub fn mean(&self) -> Option<f64> {
        self.summary().mean()
    }

    /// The least observation, if there is one.
    pub fn min(&self) -> Option<f64> {
        self.summary().min()
    }

    /// The greatest observation, if there is one.
    pub fn max(&self) -> Option<f64> {
        self.summary().max()
    }

    /// The sample variance, if there are two observations.
    pub fn variance(&self) -> Option<f64> {
        self.summary().variance()
    }

    /// The square root of the variance.
    pub fn std_dev(&self) -> Option<f64> {
        self.summary().std_dev()
    }

    /// The root of the mean square, if there is an observation.
    pub fn rms(&self) -> Option<f64> {
        self.summary().rms()
    }

    /// The value that a `share` (0 to 1) of the observations lie below, if there are any.
    /// [`Quantiles`] states the error.
    #[track_caller]
    pub fn quantile(&self, share: f64) -> Option<f64> {
        self.0.figures.borrow().quantiles.quantile(share)
    }

    /// A copy of the moments and extremes so far, which can be merged with others.
    pub fn summary(&self) -> Summary {
        self.0.figures.borrow().summary
    }
}

impl Figures for Series {
    const KIND: &'static str = "tally";
    const HANDLE: &'static str = "a tally";

    fn report(&self, statistics: Statistics, _now: Time) -> Statistics {
        let Series { summary, quantiles } = self;
        statistics
            .with_amount("count", summary.count() as f64)
            .with("mean", summary.mean())
            .with("std_dev", summary.std_dev())
            .with("rms", summary.rms())
            .with("min", summary.min())
            .with("median", quantiles.quantile(0.5))
            .with("p95", quantiles.quantile(0.95))
            .with("p99", quantiles.quantile(0.99))
            .with("max", summary.max())
    }

    fn reset(&mut self, _now: Time) {
        *self = Series::default();
    }
}

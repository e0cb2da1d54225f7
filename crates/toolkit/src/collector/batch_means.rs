//! A confidence interval from one long run.

use std::fmt::Display;
use std::rc::Rc;

use holdup_kernel::Time;
use holdup_kernel::report::Statistics;
use holdup_stats::{self as stats, Interval};

use super::{Collector, Figures, Number};

/// The confidence of the report's `half_width`.
const CONFIDENCE: f64 = 0.95;

/// The mean of correlated observations, such as successive waits, with a confidence interval from
/// the means of batches of them. Clones are the same collector.
///
/// The unfinished batch at the end is left out of every figure but the count.
#[derive(Clone, Debug)]
pub struct BatchMeans(Rc<Collector<stats::BatchMeans>>);

impl BatchMeans {
    /// Batches that double in size as the run goes on, so that there are 20 to 39 of them.
    #[track_caller]
    pub fn new(name: impl Display) -> BatchMeans {
        BatchMeans(Collector::new("BatchMeans::new", name, |_| stats::BatchMeans::new()))
    }

    /// Batches of `size` observations each, which must be at least 1.
    #[track_caller]
    pub fn with_batch_size(name: impl Display, size: u64) -> BatchMeans {
        let batches = stats::BatchMeans::with_batch_size(size);
        BatchMeans(Collector::new("BatchMeans::with_batch_size", name, |_| batches))
    }

    /// Adds an observation. One that is NaN or infinite stops the run with an error.
    #[inline]
    #[track_caller]
    pub fn record(&self, value: impl Number) {
        self.0.record(value.to_f64(), |batches, value, _| batches.record(value));
    }

    /// The number of observations.
    pub fn count(&self) -> u64 {
        self.0.figures.borrow().count()
    }

    /// The mean of the finished batches, if there is one.
    pub fn mean(&self) -> Option<f64> {
        self.0.figures.borrow().mean()
    }

    /// The interval for the mean at a `confidence` such as 0.95, if there are two batches.
    #[track_caller]
    pub fn interval(&self, confidence: f64) -> Option<Interval> {
        self.0.figures.borrow().interval(confidence)
    }

    /// A copy of the batches so far, with their size, means and correlation.
    pub fn batches(&self) -> stats::BatchMeans {
        self.0.figures.borrow().clone()
    }
}

impl Figures for stats::BatchMeans {
    const KIND: &'static str = "batch means";
    const HANDLE: &'static str = "a collector of batch means";

    fn report(&self, statistics: Statistics, _now: Time) -> Statistics {
        statistics
            .with_amount("count", self.count() as f64)
            .with("mean", self.mean())
            .with("half_width", self.interval(CONFIDENCE).map(|it| it.half_width))
            .with_amount("batches", self.means().len() as f64)
            .with("batch_size", self.batch_size() as f64)
            .with("correlation", self.correlation())
    }

    fn reset(&mut self, _now: Time) {
        self.clear();
    }
}

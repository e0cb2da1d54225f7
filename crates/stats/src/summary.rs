//! The moments and extremes of a series, kept as it goes by.
//!
//! Deviations are taken from the running mean (Welford's method), so an offset that dwarfs the
//! spread does not cancel it.

use crate::Interval;
use crate::input::check_finite;

/// The count, extremes, mean and variance of a series, in constant memory.
///
/// ```
/// let summary: holdup_stats::Summary = [2.0, 4.0, 9.0].into_iter().collect();
/// assert_eq!((summary.mean(), summary.variance()), (Some(5.0), Some(13.0)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Summary {
    count: u64,
    mean: f64,
    /// The sum of squared deviations from the mean.
    squares: f64,
    min: f64,
    max: f64,
}

impl Summary {
    /// A summary of nothing.
    pub const fn new() -> Summary {
        Summary { count: 0, mean: 0.0, squares: 0.0, min: f64::INFINITY, max: f64::NEG_INFINITY }
    }

    /// Adds an observation.
    ///
    /// # Panics
    /// If it is NaN or infinite.
    #[inline]
    #[track_caller]
    pub fn record(&mut self, value: f64) {
        let step = value - self.mean;
        if step.is_finite() {
            self.count += 1;
            self.mean += step / self.count as f64;
            self.squares += step * (value - self.mean);
        } else {
            self.record_extreme(value);
        }
        self.min = if value < self.min { value } else { self.min };
        self.max = if value > self.max { value } else { self.max };
    }

    /// The value is not finite, or is so far from the mean that their difference overflows.
    #[cold]
    #[track_caller]
    fn record_extreme(&mut self, value: f64) {
        check_finite(value);
        self.count += 1;
        self.mean += value / self.count as f64 - self.mean / self.count as f64;
        self.squares = f64::INFINITY;
    }

    /// Adds all the observations of another summary.
    pub fn merge(&mut self, other: &Summary) {
        if self.count == 0 {
            *self = *other;
        } else if other.count > 0 {
            let step = other.mean - self.mean;
            let share = other.count as f64 / (self.count + other.count) as f64;
            self.squares += other.squares + step * step * share * self.count as f64;
            self.mean += if step.is_finite() {
                step * share
            } else {
                other.mean * share - self.mean * share
            };
            self.count += other.count;
            (self.min, self.max) = (self.min.min(other.min), self.max.max(other.max));
        }
    }

    /// The number of observations.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The least observation, if there is one.
    pub fn min(&self) -> Option<f64> {
        (self.count > 0).then_some(self.min)
    }

    /// The greatest observation, if there is one.
    pub fn max(&self) -> Option<f64> {
        (self.count > 0).then_some(self.max)
    }

    /// The mean, if there is an observation.
    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// The sample variance, with divisor `count - 1`, if there are two observations.
    pub fn variance(&self) -> Option<f64> {
        (self.count > 1).then(|| self.squares / (self.count - 1) as f64)
    }

    /// The square root of the [variance](Summary::variance).
    pub fn std_dev(&self) -> Option<f64> {
        self.variance().map(f64::sqrt)
    }

    /// The root of the mean square, if there is an observation.
    pub fn rms(&self) -> Option<f64> {
        self.mean().map(|mean| (mean * mean + self.squares / self.count as f64).sqrt())
    }

    /// Student's interval for the mean at a `confidence` such as 0.95, if there are two
    /// observations. Panics unless `confidence` is strictly between 0 and 1.
    ///
    /// The observations must be independent, as the results of replications are. Successive waits
    /// in one run are not: use [`BatchMeans`](crate::BatchMeans) for those.
    #[track_caller]
    pub fn interval(&self, confidence: f64) -> Option<Interval> {
        Interval::of_mean(self, confidence)
    }
}

impl Default for Summary {
    fn default() -> Summary {
        Summary::new()
    }
}

impl FromIterator<f64> for Summary {
    #[track_caller]
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Summary {
        let mut summary = Summary::new();
        for value in values {
            summary.record(value);
        }
        summary
    }
}

//! Observations counted by range.

use std::fmt::Display;
use std::rc::Rc;

use holdup_kernel::Time;
use holdup_kernel::extend::fail;
use holdup_kernel::report::{Bin, Statistics};
use holdup_stats::{self as stats, InputError, Summary};

use super::{Collector, Figures, Number};

/// Counts of observations by range, which the report draws as bars. Clones are the same histogram.
///
/// A bin includes its lower edge but not its upper. An open bin at each end takes the rest.
#[derive(Clone, Debug)]
pub struct Histogram(Rc<Collector<Bars>>);

struct Bars {
    histogram: stats::Histogram,
    summary: Summary,
}

impl Histogram {
    /// From 1 to 100,000 `bins` of equal width, from `low` to `high`.
    #[track_caller]
    pub fn new(name: impl Display, low: impl Number, high: impl Number, bins: usize) -> Histogram {
        let histogram = stats::Histogram::new(low.to_f64(), high.to_f64(), bins);
        Histogram::of("Histogram::new", name, histogram)
    }

    /// Bins between neighbouring `edges`, which must be finite and rise.
    #[track_caller]
    pub fn with_edges(name: impl Display, edges: impl IntoIterator<Item: Number>) -> Histogram {
        let histogram = stats::Histogram::with_edges(edges.into_iter().map(Number::to_f64));
        Histogram::of("Histogram::with_edges", name, histogram)
    }

    #[track_caller]
    fn of(function: &str, name: impl Display, made: Result<stats::Histogram, InputError>) -> Self {
        let bars = match made {
            Ok(histogram) => Bars { histogram, summary: Summary::new() },
            Err(error) => fail(format_args!("histogram `{name}`: {error}")),
        };
        Histogram(Collector::new(function, name, |_| bars))
    }

    /// Adds an observation. One that is NaN or infinite stops the run with an error.
    #[inline]
    #[track_caller]
    pub fn record(&self, value: impl Number) {
        self.0.record(value.to_f64(), |bars, value, _| {
            bars.histogram.record(value);
            bars.summary.record(value);
        });
    }

    /// Every bin in rising order, the two open ones included.
    pub fn bins(&self) -> Vec<Bin> {
        self.0.figures.borrow().bins().collect()
    }

    /// The count in each of the [bins](Histogram::bins).
    pub fn counts(&self) -> Vec<u64> {
        self.0.figures.borrow().histogram.counts().to_vec()
    }

    /// The moments and extremes of the observations themselves.
    pub fn summary(&self) -> Summary {
        self.0.figures.borrow().summary
    }
}

impl Bars {
    fn bins(&self) -> impl Iterator<Item = Bin> {
        self.histogram.bins().map(|(range, count)| Bin { from: range.start, to: range.end, count })
    }
}

impl Figures for Bars {
    const KIND: &'static str = "histogram";
    const HANDLE: &'static str = "a histogram";

    fn report(&self, statistics: Statistics, _now: Time) -> Statistics {
        statistics
            .with_amount("count", self.summary.count() as f64)
            .with("mean", self.summary.mean())
            .with("min", self.summary.min())
            .with("max", self.summary.max())
            .with_bins(self.bins())
    }

    fn reset(&mut self, _now: Time) {
        self.histogram.clear();
        self.summary = Summary::new();
    }
}

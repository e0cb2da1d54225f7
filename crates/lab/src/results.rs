//! What an experiment comes to, as plain data.

use holdup_stats::{Interval, Summary};

use crate::{Histogram, Key, Replication};

/// The results of an experiment, or of one ordinary run. They display as the runner prints them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Results {
    /// What all points share: the fixed parameters, run length, warm-up and seed.
    pub settings: Key,
    /// Where the intervals come from.
    pub method: Method,
    /// The confidence of every interval, such as 0.95.
    pub confidence: f64,
    /// The names of the swept parameters, slowest first.
    pub swept: Vec<String>,
    /// The points of the grid, the last parameter changing fastest. With no sweep there is one.
    pub points: Vec<Point>,
    /// The paired comparisons that were asked for.
    pub comparisons: Vec<Comparison>,
    /// How many replications came from the store, and were not run.
    pub recalled: u64,
    /// Whether it was interrupted, and so holds only what had finished.
    pub interrupted: bool,
    /// Errors, other than the model's, that ended it early: a store that cannot be written, say.
    pub problems: Vec<String>,
}

/// Where intervals come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Method {
    /// Independent runs.
    #[default]
    Replications,
    /// Batches of one long run.
    BatchMeans,
}

/// The results at one setting of the swept parameters.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Each swept parameter's name and value, in the order of [`Results::swept`].
    pub parameters: Vec<(String, String)>,
    /// How many replications finished.
    pub replications: u64,
    /// Every figure, in the order of the report.
    pub estimates: Vec<Estimate>,
    /// Every histogram, with its counts added up over the replications.
    pub histograms: Vec<Histogram>,
    /// How many replications failed.
    pub failed: u64,
    /// The first of those failures, up to twenty.
    pub failures: Vec<Failure>,
    /// Things that may make these results mislead.
    pub warnings: Vec<String>,
}

/// What is known of one figure's mean.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Estimate {
    /// The figure's whole name, such as `tellers.mean_wait`.
    pub name: String,
    /// How many replications had data for it, or how many batches there are. A count, rate or share
    /// that a replication lacks is 0 there, so those count too.
    pub count: u64,
    /// The mean of those, if there are any.
    pub mean: Option<f64>,
    /// The interval for the mean, if there are two.
    pub interval: Option<Interval>,
    /// How the run was cut up, if the method is batch means.
    pub batches: Option<Batches>,
}

/// How one series of a long run was cut into batches.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Batches {
    /// The length of each: observations for a tally, and time for a level or a counter.
    pub size: f64,
    /// Whether their means passed the test of independence.
    pub independent: bool,
    /// The time up to which MSER found the series unsettled, counting any warm-up that was
    /// given. That part is left out.
    pub warmup: f64,
    /// Whether the series was still rising or falling.
    pub drifting: bool,
}

/// A replication that ended in an error or a deadlock.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Failure {
    /// Which.
    pub replication: u64,
    /// What went wrong.
    pub message: String,
    /// The runner's flags that repeat it alone.
    pub repeat: String,
}

/// Which way a figure is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Less is better, as with a wait.
    Low,
    /// More is better, as with a throughput.
    High,
}

/// One figure at two points, compared replication by replication.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The figure's whole name.
    pub figure: String,
    /// Which way is better.
    pub goal: Goal,
    /// The place in [`Results::points`] of the baseline.
    pub first: usize,
    /// The place of the other point.
    pub second: usize,
    /// How many replications had the figure at both.
    pub pairs: u64,
    /// The interval for the second less the first, if there are two pairs.
    pub difference: Option<Interval>,
    /// What that says.
    pub verdict: Verdict,
    /// Why the verdict may mislead: the figure was undefined in some of the pairs.
    pub warning: Option<String>,
}

/// Which of two points is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The baseline.
    First,
    /// The other.
    Second,
    /// The interval holds zero, or there is none.
    CannotTell,
}

impl Results {
    /// One ordinary run, as one point whose estimates have no intervals.
    pub fn of_run(run: &Replication) -> Results {
        let estimates = run.figures.iter().map(|figure| {
            Estimate::new(figure.name.clone(), &figure.value.into_iter().collect(), 0.95)
        });
        let point = Point {
            replications: 1,
            estimates: estimates.collect(),
            histograms: run.histograms.clone(),
            warnings: run.warnings.clone(),
            ..Point::default()
        };
        let settings = run.key.clone();
        Results { settings, confidence: 0.95, points: vec![point], ..Results::default() }
    }

    /// Whether it ran to its end, and no replication failed.
    pub fn is_complete(&self) -> bool {
        !self.interrupted && self.problems.is_empty() && self.points.iter().all(|it| it.failed == 0)
    }
}

impl Comparison {
    /// Whether every pair gave exactly the same figure.
    pub(crate) fn is_tied(&self) -> bool {
        self.difference.is_some_and(|it| it.mean == 0.0 && it.half_width == 0.0)
    }
}

impl Point {
    /// The estimate of a figure such as `"wait.mean"`.
    pub fn estimate(&self, name: &str) -> Option<&Estimate> {
        self.estimates.iter().find(|it| it.name == name)
    }

    /// The interval of a figure, if there is one.
    pub fn interval(&self, name: &str) -> Option<Interval> {
        self.estimate(name)?.interval
    }

    /// The longest warm-up that any series needs, if the method is batch means and none drifts.
    pub fn suggested_warmup(&self) -> Option<f64> {
        let all = self.estimates.iter().filter_map(|it| it.batches.as_ref());
        let is_settled = all.clone().all(|it| !it.drifting);
        all.map(|it| it.warmup).reduce(f64::max).filter(|_| is_settled)
    }

    /// The swept values, as in `servers=2 rate=0.5`. Empty with no sweep.
    pub fn label(&self) -> String {
        let pairs = self.parameters.iter().map(|(name, value)| format!("{name}={value}"));
        pairs.collect::<Vec<_>>().join(" ")
    }
}

impl Estimate {
    pub(crate) fn new(name: String, values: &Summary, confidence: f64) -> Estimate {
        let (count, mean, interval) = (values.count(), values.mean(), values.interval(confidence));
        Estimate { name, count, mean, interval, batches: None }
    }
}

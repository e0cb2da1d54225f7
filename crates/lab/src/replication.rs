//! One finished run as plain data, and the seam for keeping it.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use holdup_kernel::report::{Bin, Statistics};
use holdup_kernel::{Report, Time};

use crate::amounts::infer_amounts;

/// Everything, beside the model, that decides a replication's figures. Start from `Key::default()`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Key {
    /// The parameters that were given, fixed or swept. The others have the model's defaults.
    pub parameters: BTreeMap<String, String>,
    /// The run length. `None` runs until the model ends.
    pub until: Option<Time>,
    /// When the statistics are reset.
    pub warmup: Option<Time>,
    /// The seed.
    pub seed: u64,
    /// Which of the seed's independent runs, counted from 0.
    pub replication: u64,
}

impl Default for Key {
    /// The settings of a run that is given none.
    fn default() -> Key {
        Key { parameters: BTreeMap::new(), until: None, warmup: None, seed: 1, replication: 0 }
    }
}

/// One finished run.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Replication {
    /// What was asked for.
    pub key: Key,
    /// Where the clock stopped.
    pub end_time: Time,
    /// How many events happened.
    pub events: u64,
    /// Every figure, in the order of the report.
    pub figures: Vec<Figure>,
    /// The names of the figures that are counts, totals, rates or shares, and so are 0 in a run that
    /// lacks them. If a store gives none, they are told from the names and values.
    #[cfg_attr(feature = "serde", serde(default))]
    pub amounts: BTreeSet<String>,
    /// Every histogram, in the order of the report.
    pub histograms: Vec<Histogram>,
    /// The report's warnings, with any likely deadlock and any hint about a blocked process.
    pub warnings: Vec<String>,
}

/// A store need not keep `amounts`, so they are not compared.
impl PartialEq for Replication {
    fn eq(&self, other: &Replication) -> bool {
        let Replication { key, end_time, events, figures, amounts: _, histograms, warnings } = self;
        (key, end_time, events) == (&other.key, &other.end_time, &other.events)
            && (figures, histograms, warnings)
                == (&other.figures, &other.histograms, &other.warnings)
    }
}

/// One number of one run.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[doc(alias = "Metric")]
pub struct Figure {
    /// Its whole name, such as `tellers.mean_wait`.
    pub name: String,
    /// Its value, which is finite. `None` if the run had no data for it.
    pub value: Option<f64>,
}

/// The bars of one histogram.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Histogram {
    /// The collector's name.
    pub name: String,
    /// Its bins, in rising order. The outer edges may be infinite.
    pub bins: Vec<Bin>,
}

impl Replication {
    /// The data of the run that made `report`.
    pub fn new(key: Key, report: &Report) -> Replication {
        Replication::with_rows(key, report, &[])
    }

    /// The same, with `more` rows before those of the report.
    pub(crate) fn with_rows(key: Key, report: &Report, more: &[Statistics]) -> Replication {
        let (mut figures, mut histograms) = (Vec::new(), Vec::new());
        let mut amounts = BTreeSet::new();
        for part in more.iter().chain(report.statistics()) {
            amounts.extend(part.amounts().map(|name| format!("{}.{name}", part.name())));
            figures.extend(part.figures().map(|(name, value)| Figure {
                name: format!("{}.{name}", part.name()),
                value: value.filter(|it| it.is_finite()),
            }));
            if !part.bins().is_empty() {
                histograms.push(Histogram { name: part.name().into(), bins: part.bins().into() });
            }
        }
        let (end_time, events) = (report.end_time(), report.events());
        let warnings = warnings(report);
        Replication { key, end_time, events, figures, amounts, histograms, warnings }
    }

    pub(crate) fn amounts(&self) -> Cow<'_, BTreeSet<String>> {
        match self.amounts.is_empty() {
            true => Cow::Owned(infer_amounts(&self.figures)),
            false => Cow::Borrowed(&self.amounts),
        }
    }

    /// One figure, if there is data for it.
    pub fn figure(&self, name: &str) -> Option<f64> {
        self.figures.iter().find(|it| it.name == name)?.value
    }
}

/// How the warning of a likely deadlock begins.
pub(crate) const LIKELY_DEADLOCK: &str = "likely deadlock";

fn warnings(report: &Report) -> Vec<String> {
    let mut places = BTreeSet::new();
    let hints = report.blocked().iter().filter(|it| it.hint.is_some() && places.insert(&it.place));
    let hints = hints.filter_map(|it| {
        let place: String = it.place.iter().map(|place| format!("   {place}")).collect();
        Some(format!("{} {}{place}\n  hint: {}", it.process, it.waits, it.hint.as_ref()?))
    });
    let deadlock = report.likely_deadlock().map(|it| format!("likely {it}"));
    report.warnings().iter().cloned().chain(deadlock).chain(hints).collect()
}

/// Somewhere that keeps the replications of one model, given to `Experiment::store`.
///
/// It is called from the threads that run them, in no fixed order. An error ends the experiment,
/// with what has finished, and is in [`Results::problems`](crate::Results::problems).
pub trait Storage: Sync {
    /// Asked before a replication is run. If it answers, the replication is not run.
    fn find(&self, key: &Key) -> Result<Option<Replication>, String>;

    /// Told as soon as a replication finishes. It is not told of one that failed or was cut short.
    fn keep(&self, replication: &Replication) -> Result<(), String>;
}

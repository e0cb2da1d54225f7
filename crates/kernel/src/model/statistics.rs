//! The figures of one named thing.

use std::borrow::Cow;
use std::collections::BTreeSet;

use crate::core::Core;

/// The figures of one resource, collector, link or entity.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Statistics {
    name: String,
    kind: Cow<'static, str>,
    figures: Vec<(String, Option<f64>)>,
    /// The positions of the figures that are amounts, in rising order.
    #[cfg_attr(feature = "serde", serde(default))]
    amounts: Vec<usize>,
    bins: Vec<Bin>,
}

/// Rows are equal if they show the same.
impl PartialEq for Statistics {
    fn eq(&self, other: &Statistics) -> bool {
        (&self.name, &self.kind, &self.figures, &self.bins)
            == (&other.name, &other.kind, &other.figures, &other.bins)
    }
}

/// One bar of a histogram.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bin {
    /// The lower edge, which the bin includes. It may be minus infinity.
    pub from: f64,
    /// The upper edge, which it does not. It may be infinity.
    pub to: f64,
    /// The number of observations.
    pub count: u64,
}

impl Statistics {
    /// Statistics with no figures yet.
    pub fn new(name: impl Into<String>, kind: &'static str) -> Statistics {
        let (figures, amounts, bins) = Default::default();
        Statistics { name: name.into(), kind: kind.into(), figures, amounts, bins }
    }

    /// Adds a figure; `None` means that there is no data for it.
    #[must_use]
    pub fn with(mut self, figure: impl Into<String>, value: impl Into<Option<f64>>) -> Statistics {
        self.figures.push((figure.into(), value.into()));
        self
    }

    /// Adds a count, a total, a rate or a share of time. An experiment takes it to be 0 in a run
    /// that does not have it, whereas any other figure is undefined there.
    #[must_use]
    pub fn with_amount(
        mut self,
        figure: impl Into<String>,
        value: impl Into<Option<f64>>,
    ) -> Statistics {
        self.amounts.push(self.figures.len());
        self.with(figure, value)
    }

    /// Adds a histogram.
    #[must_use]
    pub fn with_bins(mut self, bins: impl IntoIterator<Item = Bin>) -> Statistics {
        self.bins.extend(bins);
        self
    }

    /// The thing's name. In a report, the second of two with one name is `name (2)`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the thing is: "resource", "tally", "entity" and so on.
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// Every figure, with `None` where there is no data.
    pub fn figures(&self) -> impl Iterator<Item = (&str, Option<f64>)> {
        self.figures.iter().map(|(name, value)| (name.as_str(), *value))
    }

    /// The names of the figures that were added [as amounts](Statistics::with_amount).
    pub fn amounts(&self) -> impl Iterator<Item = &str> {
        self.amounts.iter().map(|&position| self.figures[position].0.as_str())
    }

    /// One figure, if there is data for it.
    #[doc(alias = "metric", alias = "mean_line", alias = "queue_length")]
    pub fn figure(&self, name: &str) -> Option<f64> {
        self.figures().find(|&(figure, _)| figure == name)?.1
    }

    /// The histogram, if the thing keeps one.
    pub fn bins(&self) -> &[Bin] {
        &self.bins
    }

    pub(crate) fn overflow_warning(&self) -> Option<String> {
        let spoilt = self.figures().filter(|it| it.1.is_some_and(|value| !value.is_finite()));
        let names = spoilt.map(|it| it.0).collect::<Vec<_>>().join(", ");
        let name = &self.name;
        (!names.is_empty()).then(|| {
            format!("the values of {name} are too large to work out its {names}; measure it in a larger unit")
        })
    }

    pub(crate) fn qualified(self, core: &Core) -> Statistics {
        Statistics { name: core.qualified(&self.name), ..self }
    }

    pub(crate) fn make_names_distinct(all: &mut [Statistics]) {
        let mut taken = BTreeSet::new();
        let mut copies = std::collections::BTreeMap::new();
        for statistics in all {
            let given = statistics.name.clone();
            while !taken.insert(statistics.name.clone()) {
                let copy = copies.entry(given.clone()).or_insert(1);
                *copy += 1;
                statistics.name = format!("{given} ({copy})");
            }
        }
    }
}

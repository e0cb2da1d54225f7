//! The totals of each figure at one point. Figures come and go between runs: an amount that a run
//! lacks is 0 there, and any other figure is undefined.

use std::collections::{BTreeMap, BTreeSet};

use holdup_stats::Summary;

use crate::amounts::split;
use crate::page::grouped;
use crate::{Estimate, Replication};

#[derive(Default)]
pub(super) struct Figures {
    runs: u64,
    /// In the order first seen.
    totals: Vec<Total>,
    positions: BTreeMap<String, usize>,
    /// The names that one run gave to two figures.
    doubled: BTreeSet<String>,
}

struct Total {
    name: String,
    is_amount: bool,
    values: Summary,
    /// How many runs it accounts for.
    runs: u64,
}

impl Total {
    fn skip_to(&mut self, runs: u64) {
        if self.is_amount {
            (self.runs..runs).for_each(|_| self.values.record(0.0));
        }
        self.runs = runs;
    }
}

impl Figures {
    pub fn add(&mut self, run: &Replication) {
        let (amounts, before) = (run.amounts(), self.runs);
        self.runs += 1;
        for figure in &run.figures {
            let total = self.total(&figure.name, || amounts.contains(&figure.name));
            if total.runs > before {
                self.doubled.insert(figure.name.clone());
                continue;
            }
            total.skip_to(before);
            total.runs += 1;
            figure
                .value
                .filter(|it| it.is_finite())
                .into_iter()
                .for_each(|it| total.values.record(it));
        }
    }

    fn total(&mut self, name: &str, is_amount: impl FnOnce() -> bool) -> &mut Total {
        let position = self.positions.get(name).copied().unwrap_or(self.totals.len());
        if position == self.totals.len() {
            self.positions.insert(name.into(), position);
            let (name, is_amount) = (name.into(), is_amount());
            self.totals.push(Total { name, is_amount, values: Summary::new(), runs: 0 });
        }
        &mut self.totals[position]
    }

    pub fn amounts(&self) -> impl Iterator<Item = &String> {
        self.totals.iter().filter(|it| it.is_amount).map(|it| &it.name)
    }

    /// Accounts for every run so far, also in the `amounts` that only other points have had.
    pub fn catch_up(&mut self, amounts: &[String]) {
        let runs = self.runs;
        amounts.iter().filter(|_| runs > 0).for_each(|name| _ = self.total(name, || true));
        self.totals.iter_mut().for_each(|it| it.skip_to(runs));
    }

    pub fn values(&self, name: &str) -> Summary {
        self.positions.get(name).map(|&it| self.totals[it].values).unwrap_or_default()
    }

    pub fn estimates(&self, confidence: f64) -> impl Iterator<Item = Estimate> {
        // A state that was first seen in a late run still goes with the rest of its part.
        let parts = grouped(&self.totals, |it| split(&it.name).0).into_iter().flat_map(|it| it.1);
        parts.map(move |it| Estimate::new(it.name.clone(), &it.values, confidence))
    }

    pub fn warnings(&self) -> Vec<String> {
        let (runs, mut warnings) = (self.runs, Vec::new());
        let partial = self.totals.iter().filter(|it| (1..runs).contains(&it.values.count()));
        for ((_, count), totals) in grouped(partial, |it| (split(&it.name).0, it.values.count())) {
            let others: String =
                totals[1..].iter().map(|it| format!(", .{}", split(&it.name).1)).collect();
            warnings.push(format!(
                "only {count} of {runs} replications have data for {}{others}, so the rest are left out",
                totals[0].name
            ));
        }
        let seconds = self.totals.iter().filter_map(|it| split(&it.name).0.strip_suffix(" (2)"));
        let shared: BTreeSet<_> = seconds.filter(|_| runs > 1).collect();
        warnings.extend(shared.iter().map(|name| {
            format!(
                "several things are named {name}, and are numbered in the order made, which may \
                 differ between replications; give each a name of its own"
            )
        }));
        warnings.extend(self.doubled.iter().map(|name| {
            format!("two figures are named {name}, so the second is left out; rename one")
        }));
        warnings
    }
}

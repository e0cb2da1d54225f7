//! Running totals, which take replications in order and keep none of them.

use std::collections::BTreeMap;

use holdup_stats::{Interval, Summary};

use super::trial::Trial;
use crate::{Comparison, Estimate, Goal, Histogram, Point, Replication, Verdict};

/// How many failures, and how many different warnings, a point keeps.
const MOST_KEPT: usize = 20;

/// The totals of one point.
#[derive(Default)]
pub(super) struct Ledger {
    point: Point,
    figures: Vec<(String, Summary)>,
    places: BTreeMap<String, usize>,
}

impl Ledger {
    pub fn new(parameters: Vec<(String, String)>) -> Ledger {
        Ledger { point: Point { parameters, ..Point::default() }, ..Ledger::default() }
    }

    pub fn enter(&mut self, trial: Trial) {
        if let Some(failure) = trial.failure {
            self.point.failed += 1;
            if self.point.failures.len() < MOST_KEPT {
                self.point.failures.push(failure);
            }
        }
        if let Some(run) = trial.finished {
            self.point.replications += 1;
            if trial.findings.is_none() {
                self.add_figures(&run);
            }
            run.histograms.into_iter().for_each(|it| self.add_histogram(it));
            run.warnings.into_iter().for_each(|it| self.warn_of_run(it));
        }
        if let Some(findings) = trial.findings {
            self.point.estimates = findings.estimates;
            self.point.warnings.extend(findings.warnings);
        }
    }

    fn add_figures(&mut self, run: &Replication) {
        for figure in &run.figures {
            let place = self.places.get(&figure.name).copied().unwrap_or(self.figures.len());
            if place == self.figures.len() {
                self.places.insert(figure.name.clone(), place);
                self.figures.push((figure.name.clone(), Summary::new()));
            }
            if let Some(value) = figure.value.filter(|it| it.is_finite()) {
                self.figures[place].1.record(value);
            }
        }
    }

    fn add_histogram(&mut self, new: Histogram) {
        let Some(total) = self.point.histograms.iter_mut().find(|it| it.name == new.name) else {
            return self.point.histograms.push(new);
        };
        if total.bins.iter().map(|it| it.to).eq(new.bins.iter().map(|it| it.to)) {
            total.bins.iter_mut().zip(new.bins).for_each(|(total, bin)| total.count += bin.count);
        } else {
            let name = new.name;
            self.warn_of_run(format!(
                "{name} leaves out the runs whose bins differ from the first"
            ));
        }
    }

    fn warn_of_run(&mut self, warning: String) {
        if self.point.warnings.len() < MOST_KEPT && !self.point.warnings.contains(&warning) {
            self.warn(warning);
        }
    }

    pub fn warn(&mut self, warning: String) {
        self.point.warnings.push(warning);
    }

    pub fn interval(&self, figure: &str, confidence: f64) -> Option<Interval> {
        self.figures[*self.places.get(figure)?].1.interval(confidence)
    }

    pub fn close(mut self, confidence: f64) -> Point {
        let estimate = |(name, values)| Estimate::new(name, &values, confidence);
        self.point.estimates.extend(self.figures.into_iter().map(estimate));
        self.point
    }
}

/// The differences in one figure between each point and the first, on the same replication.
pub(super) struct Pairing {
    figure: String,
    goal: Goal,
    /// The latest replication of the first point, and its value.
    baseline: Option<(u64, f64)>,
    differences: Vec<Summary>,
}

impl Pairing {
    pub fn new(figure: String, goal: Goal, points: usize) -> Pairing {
        Pairing { figure, goal, baseline: None, differences: vec![Summary::new(); points] }
    }

    pub fn enter(&mut self, point: usize, run: &Replication) {
        let Some(value) = run.figure(&self.figure) else { return };
        match self.baseline {
            _ if point == 0 => self.baseline = Some((run.key.replication, value)),
            Some((pair, base)) if pair == run.key.replication && (value - base).is_finite() => {
                self.differences[point].record(value - base);
            }
            _ => {}
        }
    }

    pub fn close(&self, confidence: f64) -> impl Iterator<Item = Comparison> {
        self.differences.iter().enumerate().skip(1).map(move |(second, differences)| {
            let difference = differences.interval(confidence);
            let verdict = match difference.filter(|it| !it.contains(0.0)) {
                None => Verdict::CannotTell,
                Some(it) if (it.mean < 0.0) == (self.goal == Goal::Low) => Verdict::Second,
                Some(_) => Verdict::First,
            };
            let (figure, pairs) = (self.figure.clone(), differences.count());
            Comparison { figure, goal: self.goal, first: 0, second, pairs, difference, verdict }
        })
    }
}

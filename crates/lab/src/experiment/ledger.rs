//! Running totals, which take replications in order and keep none of them.

use super::figures::Figures;
use super::trial::Trial;
use crate::replication::LIKELY_DEADLOCK;
use crate::{Histogram, Point};

/// How many failures, and how many different warnings, a point keeps.
const MOST_KEPT: usize = 20;

/// The totals of one point.
#[derive(Default)]
pub(super) struct Ledger {
    point: Point,
    pub figures: Figures,
    /// How many replications had one, and the first's warning.
    likely_deadlocks: Option<(u64, String)>,
    warnings_left_out: u64,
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
                self.figures.add(&run);
            }
            run.histograms.into_iter().for_each(|it| self.add_histogram(it));
            run.warnings.into_iter().for_each(|it| self.warn_of_run(it));
        }
        if let Some(findings) = trial.findings {
            self.point.estimates = findings.estimates;
            self.point.warnings.extend(findings.warnings);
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
        if warning.starts_with(LIKELY_DEADLOCK) {
            self.likely_deadlocks.get_or_insert((0, warning)).0 += 1;
        } else if !self.point.warnings.contains(&warning) {
            match self.point.warnings.len() < MOST_KEPT {
                true => self.warn(warning),
                false => self.warnings_left_out += 1,
            }
        }
    }

    pub fn warn(&mut self, warning: String) {
        self.point.warnings.push(warning);
    }

    pub fn replications(&self) -> u64 {
        self.point.replications
    }

    pub fn close(self, confidence: f64) -> Point {
        let Ledger { mut point, figures, likely_deadlocks, warnings_left_out } = self;
        point.estimates.extend(figures.estimates(confidence));
        if warnings_left_out > 0 {
            point.warnings.push(format!("the replications gave {warnings_left_out} more warnings"));
        }
        point.warnings.extend(figures.warnings());
        point.warnings.extend(likely_deadlocks.map(|(count, first)| match point.replications {
            1 => first,
            all => format!(
                "{count} of {all} replications ended in a likely deadlock, and are in the figures\n\
                 first: {first}"
            ),
        }));
        point
    }
}

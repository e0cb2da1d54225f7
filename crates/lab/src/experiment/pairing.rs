//! The differences in one figure between each point and the first, on the same replication.

use holdup_stats::Summary;

use crate::{Comparison, Goal, Replication, Verdict};

pub(super) struct Pairing {
    figure: String,
    goal: Goal,
    /// The latest replication of the first point, and what it had.
    baseline: Option<(u64, Reading)>,
    differences: Vec<Differences>,
}

/// Whether the figure is an amount shows only in a run that has it, so both readings are kept.
#[derive(Clone, Copy)]
struct Reading {
    as_amount: Option<f64>,
    as_other: Option<f64>,
}

#[derive(Clone, Default)]
struct Differences {
    /// The replications that finished at both points.
    pairs: u64,
    as_amount: Summary,
    as_other: Summary,
}

impl Pairing {
    pub fn new(figure: String, goal: Goal, points: usize) -> Pairing {
        Pairing { figure, goal, baseline: None, differences: vec![Differences::default(); points] }
    }

    pub fn enter(&mut self, point: usize, run: &Replication) {
        let value = run.figures.iter().find(|it| it.name == self.figure).map(|it| it.value);
        let reading = Reading { as_amount: value.unwrap_or(Some(0.0)), as_other: value.flatten() };
        if point == 0 {
            self.baseline = Some((run.key.replication, reading));
        } else if let Some((_, base)) = self.baseline.filter(|it| it.0 == run.key.replication) {
            let Differences { pairs, as_amount, as_other } = &mut self.differences[point];
            *pairs += 1;
            let record = |summary: &mut Summary, value: Option<f64>, base: Option<f64>| {
                let difference = value.zip(base).map(|(value, base)| value - base);
                difference
                    .filter(|it| it.is_finite())
                    .into_iter()
                    .for_each(|it| summary.record(it));
            };
            record(as_amount, reading.as_amount, base.as_amount);
            record(as_other, reading.as_other, base.as_other);
        }
    }

    pub fn close(&self, amounts: &[String], confidence: f64) -> impl Iterator<Item = Comparison> {
        let is_amount = amounts.contains(&self.figure);
        self.differences.iter().enumerate().skip(1).map(move |(second, all)| {
            let differences = if is_amount { all.as_amount } else { all.as_other };
            let difference = differences.interval(confidence);
            let verdict = match difference.filter(|it| !it.contains(0.0)) {
                None => Verdict::CannotTell,
                Some(it) if (it.mean < 0.0) == (self.goal == Goal::Low) => Verdict::Second,
                Some(_) => Verdict::First,
            };
            let (figure, goal, pairs) = (self.figure.clone(), self.goal, differences.count());
            let warning = (pairs < all.pairs).then(|| {
                format!(
                    "only {pairs} of {} pairs have data for {figure} at both settings, so the \
                     comparison leaves out the rest",
                    all.pairs
                )
            });
            Comparison { figure, goal, first: 0, second, pairs, difference, verdict, warning }
        })
    }
}

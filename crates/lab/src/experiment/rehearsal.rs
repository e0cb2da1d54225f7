//! A look at the model before the experiment, so that a wrong name or value costs no runs.

use std::collections::BTreeSet;

use holdup_kernel::{Ending, ErrorKind, Sim, Time};
use holdup_support::spelling::best_guess;

use super::trial::Rig;
use crate::error::refuse;
use crate::{Key, LabError, Replication};

/// A name that the model has not used after this many events, in all, is taken for a slip.
const MOST_EVENTS: u64 = 1_000_000;
/// A run uses up at least this many of them.
const RUN_COST: u64 = 100;
const NAMES_LISTED: usize = 12;

/// The names that the model has been seen to use.
#[derive(Default)]
struct Known {
    parameters: BTreeSet<String>,
    figures: BTreeSet<String>,
}

impl Known {
    fn learn(&mut self, sim: &Sim) {
        self.parameters.extend(sim.parameters().into_iter().map(|it| it.name));
        let run = Replication::new(Key::default(), &sim.report());
        self.figures.extend(run.figures.into_iter().map(|it| it.name));
    }

    fn check(&self, key: &Key, figures: &[&str]) -> Result<(), LabError> {
        key.parameters.keys().try_for_each(|it| look_up("parameter", it, &self.parameters))?;
        figures.iter().try_for_each(|it| look_up("figure", it, &self.figures))
    }
}

fn look_up(kind: &str, name: &str, known: &BTreeSet<String>) -> Result<(), LabError> {
    if known.contains(name) {
        return Ok(());
    }
    // A part's name alone most likely stands for its mean.
    let parts = known.iter().filter_map(|it| it.strip_suffix(".mean"));
    let Some(guess) = best_guess(name, parts.chain(known.iter().map(String::as_str))) else {
        refuse!("unknown {kind} `{name}`; the model has none");
    };
    let nearest = if known.contains(guess) { guess.to_owned() } else { format!("{guess}.mean") };
    if !(2..=NAMES_LISTED).contains(&known.len()) {
        refuse!("unknown {kind} `{name}`; did you mean `{nearest}`?");
    }
    let all = known.iter().map(String::as_str).collect::<Vec<_>>().join(", ");
    refuse!("unknown {kind} `{name}`; did you mean `{nearest}`? The model has: {all}")
}

/// Builds the model at each point, and runs it only while some name has not turned up. A name will
/// do if any point uses it, and a figure if any of the first `replications` has it.
pub(super) fn rehearse(
    rig: &Rig<'_>,
    keys: &[Key],
    figures: &[&str],
    replications: u64,
) -> Result<(), LabError> {
    let mut known = Known::default();
    let is_settled = |known: &Known| known.check(&keys[0], figures).is_ok();
    if is_settled(&known) {
        return Ok(());
    }
    // A model that fails may not have got as far as the name, and its failure is the news.
    let mut any_ran = false;
    let mut budgets = vec![MOST_EVENTS / keys.len() as u64; keys.len()];
    // The first pass only builds.
    for pass in 0..=replications {
        let is_futile = budgets.iter().all(|&it| it == 0) || known.check(&keys[0], &[]).is_err();
        if pass > 1 && is_futile {
            break;
        }
        for (key, left) in keys.iter().zip(&mut budgets).filter(|it| *it.1 > 0) {
            if rig.is_halted() || (pass > 0 && is_settled(&known)) {
                return Ok(());
            }
            let (replication, budget) = if pass == 0 { (0, 0) } else { (pass - 1, *left) };
            let mut sim = (rig.launch)(rig.job(Key { replication, ..key.clone() }).builder());
            let outcome = loop {
                let events = (sim.events() + 1).min(budget - sim.events());
                let outcome = sim.advance(key.until.unwrap_or(Time::FOREVER), events);
                known.learn(&sim);
                if outcome != Ok(Ending::Paused) || sim.events() == budget || is_settled(&known) {
                    break sim.finish().and(outcome);
                }
            };
            match outcome {
                Err(error) if error.kind() == ErrorKind::Parameter => refuse!("{error}"),
                Ok(_) if pass > 0 => any_ran = true,
                _ => {}
            }
            *left = left.saturating_sub(if pass > 0 { sim.events().max(RUN_COST) } else { 0 });
        }
    }
    if any_ran { known.check(&keys[0], figures) } else { Ok(()) }
}

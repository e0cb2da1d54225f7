//! One replication as a piece of work, and the seam for having it done elsewhere.
//!
//! A job holds everything but the model, so it comes to the same wherever it is run.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use holdup_kernel::extend::region;
use holdup_kernel::{Ending, Sim, SimBuilder, SimError, Time};
use holdup_support::quote::shell_quoted;

use crate::replication::LIKELY_DEADLOCK;
use crate::steady::{Findings, Listener};
use crate::{Failure, Key, Method, Replication, merge};

/// How many events pass between looks at the interrupt.
const SLICE: u64 = 1024;

/// Those who run an experiment's replications in place of its own threads, such as the processes
/// of a cluster. Give it to `Experiment::crew`.
#[doc(alias = "WorkerPool")]
pub trait Crew: Sync {
    /// How many jobs it can run at once. So many threads call [`run`](Crew::run).
    fn size(&self) -> usize;

    /// Has [`Job::run`] called somewhere, and waits for the answer. Once `is_halted` says so, it may
    /// answer `Attempt::default()`. An error ends the experiment, with what has finished.
    fn run(&self, job: Job, is_halted: &dyn Fn() -> bool) -> Result<Attempt, String>;
}

/// One replication that is to be run.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Job {
    pub(super) key: Key,
    pub(super) stall_limit: Option<u64>,
    pub(super) method: Method,
    pub(super) confidence: f64,
}

/// What came of a [`Job`]. The default is one that was cut short.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Attempt {
    pub(super) finished: Option<Replication>,
    pub(super) failure: Option<Failure>,
    pub(super) findings: Option<Findings>,
    /// The digest of each data file that the process had read.
    pub(super) inputs: BTreeMap<String, String>,
    /// The value of each parameter that the model read, since any may name an input.
    #[cfg_attr(feature = "serde", serde(default))]
    pub(super) values: Vec<String>,
}

impl Job {
    /// Runs the model that `launch` builds, to its end or until `is_halted`.
    pub fn run(self, launch: impl Fn(SimBuilder) -> Sim, is_halted: impl Fn() -> bool) -> Attempt {
        let attempt = self.attempt(launch, is_halted);
        Attempt { inputs: crate::data::record().latest(), ..attempt }
    }

    pub(super) fn builder(&self) -> SimBuilder {
        let key = &self.key;
        let builder = Sim::builder().seed(key.seed).replication(key.replication);
        let builder = key.warmup.into_iter().fold(builder, SimBuilder::warmup);
        let builder = self.stall_limit.into_iter().fold(builder, SimBuilder::stall_limit);
        key.parameters.iter().fold(builder, |builder, (name, value)| builder.param(name, value))
    }

    pub(super) fn attempt(
        self,
        launch: impl Fn(SimBuilder) -> Sim,
        is_halted: impl Fn() -> bool,
    ) -> Attempt {
        let listener = (self.method == Method::BatchMeans)
            .then(|| Rc::new(RefCell::new(Listener::new(self.key.warmup.unwrap_or_default()))));
        let mut sim = launch(listener.iter().cloned().fold(self.builder(), SimBuilder::observer));
        let outcome = loop {
            match sim.advance(self.key.until.unwrap_or(Time::FOREVER), SLICE) {
                Ok(Ending::Paused) if !is_halted() => {}
                outcome => break outcome,
            }
        };
        let outcome = sim.finish().and(outcome);
        let values = sim.parameters().into_iter().map(|it| it.value).collect();
        Attempt { values, ..self.conclude(sim, outcome, listener.as_deref()) }
    }

    fn conclude(
        &self,
        mut sim: Sim,
        outcome: Result<Ending, SimError>,
        listener: Option<&RefCell<Listener>>,
    ) -> Attempt {
        let ending = match outcome {
            Ok(ending) => ending,
            Err(error) => return self.failed(&error.to_string()),
        };
        let report = sim.report();
        if let Some(deadlock) = report.deadlock() {
            return self.failed(&deadlock.to_string());
        }
        let findings = listener.map(|it| it.borrow_mut().findings(&report, self.confidence));
        let has_regions = !region::take_all(&mut sim).is_empty();
        let unmerged = match self.method {
            Method::Replications if has_regions => merge::lone_rows(report.statistics()),
            _ => Vec::new(),
        };
        let mut run = Replication::with_rows(self.key.clone(), &report, &unmerged);
        for warning in run.warnings.iter_mut().filter(|it| it.starts_with(LIKELY_DEADLOCK)) {
            *warning = format!("{}\n  repeat with {}", without_flags(warning), self.repeat_flags());
        }
        Attempt {
            finished: (ending != Ending::Paused).then_some(run),
            findings,
            ..Attempt::default()
        }
    }

    fn failed(&self, text: &str) -> Attempt {
        let (message, repeat) = (without_flags(text), self.repeat_flags());
        let failure = Some(Failure { replication: self.key.replication, message, repeat });
        Attempt { failure, ..Attempt::default() }
    }

    fn repeat_flags(&self) -> String {
        let key = &self.key;
        let mut flags = format!("--seed {} --replication {}", key.seed, key.replication);
        for (name, value) in &key.parameters {
            flags += &format!(" --set {}", shell_quoted(&format!("{name}={value}")));
        }
        flags.extend(key.until.map(|it| format!(" --until {it}")));
        flags.extend(key.warmup.map(|it| format!(" --warmup {it}")));
        flags.extend(self.stall_limit.map(|it| format!(" --stall-limit {it}")));
        flags
    }
}

/// The kernel's own flags, which end its first line, know nothing of the run length.
fn without_flags(text: &str) -> String {
    let (headline, details) = text.split_at(text.find('\n').unwrap_or(text.len()));
    format!("{}{details}", headline.split(" (repeat with ").next().unwrap_or(headline))
}

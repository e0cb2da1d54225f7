//! Running one replication, or recalling it.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use holdup_kernel::{Ending, Sim, SimBuilder, SimError, Time};

use crate::steady::{Findings, Listener};
use crate::{Failure, Key, Method, Replication, Store};

/// How many events pass between looks at the interrupt.
const SLICE: u64 = 1024;

/// All that the threads share.
pub(super) struct Rig<'a> {
    pub launch: Box<dyn Fn(SimBuilder) -> Sim + Send + Sync + 'a>,
    pub stall_limit: Option<u64>,
    pub method: Method,
    pub confidence: f64,
    pub store: Option<&'a dyn Store>,
    pub interrupt: Option<&'a AtomicBool>,
    /// Set when a store or a receiver fails.
    pub abandoned: AtomicBool,
}

/// What came of one replication. With nothing in it, it was cut short.
#[derive(Default)]
pub(super) struct Trial {
    pub finished: Option<Replication>,
    pub recalled: bool,
    pub failure: Option<Failure>,
    pub findings: Option<Findings>,
    pub problem: Option<String>,
}

impl Rig<'_> {
    pub fn is_interrupted(&self) -> bool {
        self.interrupt.is_some_and(|it| it.load(Ordering::Relaxed))
    }

    pub fn is_halted(&self) -> bool {
        self.is_interrupted() || self.abandoned.load(Ordering::Relaxed)
    }

    pub fn builder(&self, key: &Key) -> SimBuilder {
        let builder = Sim::builder().seed(key.seed).replication(key.replication);
        let builder = key.warmup.into_iter().fold(builder, SimBuilder::warmup);
        let builder = self.stall_limit.into_iter().fold(builder, SimBuilder::stall_limit);
        key.parameters.iter().fold(builder, |builder, (name, value)| builder.param(name, value))
    }

    pub fn trial(&self, key: Key) -> Trial {
        if self.is_halted() {
            return Trial::default();
        }
        // A store has a run's figures, but not the series that batch means need.
        let store = self.store.filter(|_| self.method == Method::Replications);
        match store.map_or(Ok(None), |store| store.find(&key)) {
            Ok(None) => self.run(key),
            Ok(finished) => Trial { finished, recalled: true, ..Trial::default() },
            Err(problem) => Trial { problem: Some(problem), ..Trial::default() },
        }
    }

    fn run(&self, key: Key) -> Trial {
        let listener = (self.method == Method::BatchMeans)
            .then(|| Rc::new(RefCell::new(Listener::new(key.warmup.unwrap_or_default()))));
        let builder = listener.iter().cloned().fold(self.builder(&key), SimBuilder::observer);
        let mut sim = (self.launch)(builder);
        let ending = match self.advance(&mut sim, key.until.unwrap_or(Time::FOREVER)) {
            Ok(ending) => ending,
            Err(error) => return self.failed(&key, &error.to_string()),
        };
        let report = sim.report();
        if let Some(deadlock) = report.deadlock() {
            return self.failed(&key, &deadlock.to_string());
        }
        let findings = listener.map(|it| it.borrow_mut().findings(&report, self.confidence));
        let finished = (ending != Ending::Paused).then(|| Replication::new(key, &report));
        let problem =
            self.store.zip(finished.as_ref()).and_then(|(store, it)| store.keep(it).err());
        Trial { finished, findings, problem, ..Trial::default() }
    }

    fn advance(&self, sim: &mut Sim, until: Time) -> Result<Ending, SimError> {
        loop {
            let ending = sim.advance(until, SLICE)?;
            if ending != Ending::Paused || self.is_halted() {
                return Ok(ending);
            }
        }
    }

    fn failed(&self, key: &Key, text: &str) -> Trial {
        let mut repeat = format!("--seed {} --replication {}", key.seed, key.replication);
        for (name, value) in &key.parameters {
            repeat += &format!(" --set {}={}", shell_words::quote(name), shell_words::quote(value));
        }
        repeat.extend(key.until.map(|it| format!(" --until {it}")));
        repeat.extend(key.warmup.map(|it| format!(" --warmup {it}")));
        repeat.extend(self.stall_limit.map(|it| format!(" --stall-limit {it}")));
        // The kernel's own hint, which ends its first line, knows nothing of the run length.
        let (headline, details) = text.split_at(text.find('\n').unwrap_or(text.len()));
        let headline = headline.split(" (repeat with ").next().unwrap_or(headline);
        let message = format!("{headline}{details}");
        let failure = Some(Failure { replication: key.replication, message, repeat });
        Trial { failure, ..Trial::default() }
    }
}

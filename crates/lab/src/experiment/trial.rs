//! Running one replication, or recalling it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use holdup_kernel::{Sim, SimBuilder};
use holdup_support::inputs::{note_input, note_parameters};

use super::{Attempt, Crew, Job};
use crate::data::record;
use crate::steady::Findings;
use crate::{Failure, Key, Method, Replication, Storage};

/// All that the threads share.
pub(super) struct Rig<'a> {
    pub launch: Box<dyn Fn(SimBuilder) -> Sim + Send + Sync + 'a>,
    pub stall_limit: Option<u64>,
    pub method: Method,
    pub confidence: f64,
    pub store: Option<&'a dyn Storage>,
    pub crew: Option<&'a dyn Crew>,
    /// The digest of each data file that the crew has read.
    pub inputs: Mutex<BTreeMap<String, String>>,
    pub interrupt: Option<&'a AtomicBool>,
    /// Set when a store, a receiver or the crew fails.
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

    pub fn job(&self, key: Key) -> Job {
        Job { key, stall_limit: self.stall_limit, method: self.method, confidence: self.confidence }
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
        let job = self.job(key);
        let attempt = match self.crew {
            None => Ok(job.attempt(&self.launch, || self.is_halted())),
            Some(crew) => crew.run(job, &|| self.is_halted()).and_then(|it| self.check_inputs(it)),
        };
        let attempt = attempt.and_then(|it| note_parameters(&it.values).map(|()| it));
        let Attempt { finished, failure, findings, .. } = match attempt {
            Ok(attempt) => attempt,
            Err(problem) => {
                // At once, since the trials before this one may take hours to be entered.
                self.abandoned.store(true, Ordering::Relaxed);
                return Trial { problem: Some(problem), ..Trial::default() };
            }
        };
        let problem =
            self.store.zip(finished.as_ref()).and_then(|(store, it)| store.keep(it).err());
        Trial { finished, failure, findings, problem, recalled: false }
    }

    /// Refuses a run that read other data than those before it, and tells any database what it read.
    fn check_inputs(&self, attempt: Attempt) -> Result<Attempt, String> {
        let mut inputs = self.inputs.lock().unwrap_or_else(PoisonError::into_inner);
        for (path, digest) in &attempt.inputs {
            if inputs.entry(path.clone()).or_insert_with(|| digest.clone()) != digest {
                return Err(format!(
                    "{path} is not the same in every replication; give each machine the same file"
                ));
            }
            note_input(path.as_ref()).map_err(|it| format!("{path}: {it}"))?;
            record().note(path.clone(), digest.clone());
        }
        Ok(attempt)
    }
}

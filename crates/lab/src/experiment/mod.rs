//! The plan of an experiment.
//!
//! Replications are taken in order, whichever thread ran them, so the number of threads cannot
//! reach a result.

mod figures;
mod job;
mod ledger;
mod pairing;
mod pool;
mod precision;
mod rehearsal;
mod stages;
mod sweep;
mod trial;

use std::fmt::Display;
use std::sync::atomic::AtomicBool;

use holdup_kernel::{Outcome, Time, ToTime};

use crate::{Goal, Key, Method, Replication, Storage};
pub use job::{Attempt, Crew, Job};
pub use precision::Precision;
pub use sweep::Sweep;
use trial::Rig;

type Receiver<'a> = Box<dyn FnMut(&Replication) -> Result<(), String> + 'a>;

/// Many runs of one model. Say what is wanted, and then call [`run`](Experiment::run).
///
/// Replication `k` of every point has the same seed and streams, so points differ only by their
/// parameters: these are common random numbers.
#[must_use = "call `.run()` to run the experiment"]
pub struct Experiment<'a> {
    rig: Rig<'a>,
    settings: Key,
    sweeps: Vec<Sweep>,
    replications: Option<u64>,
    limit: Option<u64>,
    targets: Vec<(String, Precision)>,
    compared: Vec<(String, Goal)>,
    jobs: Option<usize>,
    receivers: Vec<Receiver<'a>>,
    progress: Box<dyn FnMut(u64, u64) + 'a>,
}

impl<'a> Experiment<'a> {
    /// Ten replications of `model` on every core, with 95% intervals.
    pub fn new<O: Outcome>(model: impl Fn() -> O + Send + Sync + 'a) -> Self {
        Experiment {
            rig: Rig {
                launch: Box::new(move |builder| builder.build(&model)),
                stall_limit: None,
                method: Method::Replications,
                confidence: 0.95,
                store: None,
                crew: None,
                inputs: Default::default(),
                interrupt: None,
                abandoned: AtomicBool::new(false),
            },
            settings: Key::default(),
            sweeps: Vec::new(),
            replications: None,
            limit: None,
            targets: Vec::new(),
            compared: Vec::new(),
            jobs: None,
            receivers: Vec::new(),
            progress: Box::new(|_, _| ()),
        }
    }

    /// The seed of every replication. The default is 1.
    pub fn seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// Gives a parameter one value at every point.
    pub fn param(mut self, name: impl Into<String>, value: impl Display) -> Self {
        self.settings.parameters.insert(name.into(), value.to_string());
        self
    }

    /// Ends each run at this time. By default it runs until the model ends.
    #[track_caller]
    pub fn until(mut self, time: impl ToTime) -> Self {
        self.settings.until = Some(time.into()).filter(|&it| it != Time::FOREVER);
        self
    }

    /// Resets each run's statistics at this time.
    #[track_caller]
    pub fn warmup(mut self, time: impl ToTime) -> Self {
        self.settings.warmup = Some(time.into()).filter(|&it| it > Time::ZERO);
        self
    }

    /// See [`SimBuilder::stall_limit`](holdup_kernel::SimBuilder::stall_limit).
    pub fn stall_limit(mut self, steps: u64) -> Self {
        self.rig.stall_limit = Some(steps);
        self
    }

    /// How many replications each point has, or starts with if a precision is asked for.
    pub fn replications(mut self, count: u64) -> Self {
        self.replications = Some(count);
        self
    }

    /// Adds replications until the interval of `figure` is this narrow. May be repeated.
    pub fn precision(mut self, figure: impl Into<String>, precision: Precision) -> Self {
        self.targets.push((figure.into(), precision));
        self
    }

    /// Gives up on a precision, with a warning, at this many replications. The default is 10,000.
    pub fn max_replications(mut self, count: u64) -> Self {
        self.limit = Some(count);
        self
    }

    /// The confidence of every interval. The default is 0.95.
    pub fn confidence(mut self, confidence: f64) -> Self {
        self.rig.confidence = confidence;
        self
    }

    /// Makes one long run at each point, and estimates long-run means from batches of it.
    pub fn steady_state(mut self) -> Self {
        self.rig.method = Method::BatchMeans;
        self
    }

    /// Tries each of these values of a parameter, with each value of any other sweep.
    pub fn sweep(
        mut self,
        name: impl Into<String>,
        values: impl IntoIterator<Item: Display>,
    ) -> Self {
        self.sweeps.push(Sweep::new(name.into(), values));
        self
    }

    /// Compares `figure` at each point with the first point, by a paired interval.
    pub fn compare(mut self, figure: impl Into<String>, goal: Goal) -> Self {
        self.compared.push((figure.into(), goal));
        self
    }

    /// How many threads run replications. The default is one for each core.
    pub fn jobs(mut self, jobs: usize) -> Self {
        self.jobs = Some(jobs);
        self
    }

    /// Has `crew` run the replications, in place of [`jobs`](Experiment::jobs) threads. The store
    /// and the results stay here.
    pub fn crew(mut self, crew: &'a dyn Crew) -> Self {
        self.rig.crew = Some(crew);
        self
    }

    /// Asks `store` for each replication before running it, and tells it of each that finishes.
    /// A steady-state run is told, but never asked for.
    pub fn store(mut self, store: &'a dyn Storage) -> Self {
        self.rig.store = Some(store);
        self
    }

    /// Hands over each finished replication, run or recalled, on the calling thread: replication 0
    /// of every point, then replication 1. An error ends the experiment. May be repeated.
    pub fn each(mut self, receive: impl FnMut(&Replication) -> Result<(), String> + 'a) -> Self {
        self.receivers.push(Box::new(receive));
        self
    }

    /// Tells `show` how many runs are done, and how many are planned so far.
    pub fn progress(mut self, show: impl FnMut(u64, u64) + 'a) -> Self {
        self.progress = Box::new(show);
        self
    }

    /// Ends the experiment, with what has finished, once `flag` is set.
    pub fn interrupt_on(mut self, flag: &'a AtomicBool) -> Self {
        self.rig.interrupt = Some(flag);
        self
    }
}

impl std::fmt::Debug for Experiment<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Experiment")
            .field("settings", &self.settings)
            .field("sweeps", &self.sweeps)
            .finish_non_exhaustive()
    }
}

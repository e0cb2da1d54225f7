//! Building and running a simulation.

use std::collections::VecDeque;
use std::fmt::{self, Display};
use std::rc::Rc;

use super::finish::{finish, tear_down};
use super::run::{Limit, drive};
use super::{Intervention, Outcome, SimError, intervention, region};
use crate::core::{
    Change, Core, Ending, ErrorKind, Failure, Observer, Observers, Region, Time, ToTime, stop,
};
use crate::inspect::{Report, View};
use crate::model::{Parameter, Settings, in_each};

/// One run of a model.
///
/// After an error, every call that would run it returns that error again; it can still be viewed.
/// Dropping it drops every body and message, with `now()` still working in their destructors.
///
/// ```
/// # use holdup::prelude::*;
/// let mut sim = Sim::new(|| {
///     spawn(async { loop { hold(3).await } });
/// });
/// sim.step()?;
/// assert_eq!(sim.now(), 3);
/// assert_eq!(sim.run_until(100)?.events(), 33);
/// # Ok::<(), holdup::SimError>(())
/// ```
#[must_use = "a simulation does nothing until you `.run()` it"]
pub struct Sim {
    pub(crate) core: Rc<Core>,
    error: Option<SimError>,
    ending: Ending,
    /// The interventions yet to happen, in order.
    script: VecDeque<Intervention>,
    /// Once it has been finished.
    last_report: Option<Report>,
}

/// The settings of a run. Start from [`Sim::builder`].
#[derive(Default)]
#[must_use = "call `.build(model)` to make the simulation"]
pub struct SimBuilder {
    settings: Settings,
    observers: Observers,
    script: VecDeque<Intervention>,
}

impl SimBuilder {
    /// The seed of every [`Stream`](crate::Stream). The default is 1.
    pub fn seed(mut self, seed: u64) -> SimBuilder {
        self.settings.seed = seed;
        self
    }

    /// Which of a seed's independent runs this is. The default is 0.
    pub fn replication(mut self, replication: u64) -> SimBuilder {
        (self.settings.replication, self.settings.names_replication) = (replication, true);
        self
    }

    /// Gives a [`param`](crate::param) a value.
    pub fn param(mut self, name: impl Into<String>, value: impl Display) -> SimBuilder {
        self.settings.parameters.given.insert(name.into(), value.to_string());
        self
    }

    /// Resets all statistics when the clock reaches `time`, before the events of that instant.
    ///
    /// # Panics
    /// If the time is not a number, or is past the end of time.
    #[track_caller]
    pub fn warmup(self, time: impl ToTime) -> SimBuilder {
        self.settings.warmup.set(Some(time.into()).filter(|&time| time > Time::ZERO));
        self
    }

    /// How many steps may be taken at one instant before the run fails as stuck. A step is a
    /// process resuming, an action running or a wait in a queue beginning. The default is ten
    /// million, and ten more are allowed for each process and pending event.
    pub fn stall_limit(mut self, steps: u64) -> SimBuilder {
        self.settings.stall_limit = steps;
        self
    }

    /// Repeats an intervention that [`Sim::intervene`] made in an earlier run. Give them in order.
    pub fn intervention(mut self, intervention: Intervention) -> SimBuilder {
        self.script.push_back(intervention);
        self
    }

    /// Attaches an observer, which hears everything from the building of the model on.
    pub fn observer(self, observer: impl Observer + 'static) -> SimBuilder {
        self.observers.attach(Box::new(observer));
        self
    }

    /// Calls the model function. If that fails, the error comes from the first attempt to run.
    pub fn build<O: Outcome>(self, model: impl FnOnce() -> O) -> Sim {
        let core = Core::new(Region::default(), self.settings.stall_limit, self.observers);
        core.attach(self.settings);
        let mut sim = Sim {
            core: core.clone(),
            error: None,
            ending: Ending::Paused,
            script: self.script,
            last_report: None,
        };
        let _kept_in_sim = sim.enter(|| {
            if let Some(message) = model().into_error() {
                Failure { kind: ErrorKind::Model, message, place: None }.raise();
            }
            region::check(&core);
        });
        sim
    }

    /// Like [`Sim::block_on`], with these settings.
    #[track_caller]
    pub fn block_on<F>(self, future: F) -> Result<F::Output, SimError>
    where
        F: Future<Output: 'static> + 'static,
    {
        let mut sim = self.build(|| ());
        let location = std::panic::Location::caller();
        let main = sim.core.enter(|| {
            let body = async {
                let result = future.await;
                stop();
                result
            };
            sim.core.spawn(None, Box::pin(body), location).named("main")
        });
        sim.advance(Time::FOREVER, u64::MAX)?;
        sim.check_parameters()?;
        main.take_result().map_err(|_| {
            if let Err(error) = sim.finish() {
                return error;
            }
            let report = sim.report();
            let message = match report.deadlock() {
                Some(deadlock) => deadlock.to_string(),
                None => report.to_string(),
            };
            let message = format!("the future given to `block_on` did not finish\n{message}");
            SimError::of(&sim.core, Failure { kind: ErrorKind::Unfinished, message, place: None })
        })
    }
}

impl Sim {
    /// Builds a model with the default settings.
    pub fn new<O: Outcome>(model: impl FnOnce() -> O) -> Sim {
        Sim::builder().build(model)
    }

    pub(crate) fn around(core: Rc<Core>) -> Sim {
        Sim {
            core,
            error: None,
            ending: Ending::Paused,
            script: VecDeque::new(),
            last_report: None,
        }
    }

    /// Starts from the default settings, to change some.
    pub fn builder() -> SimBuilder {
        SimBuilder::default()
    }

    /// Runs one future as the process `main` of a new simulation, until it finishes. Other
    /// processes are then dropped. This is for tests and small scripts.
    ///
    /// # Errors
    /// As for [`run`](Sim::run), and if the run ends before the future does.
    #[track_caller]
    pub fn block_on<F>(future: F) -> Result<F::Output, SimError>
    where
        F: Future<Output: 'static> + 'static,
    {
        Sim::builder().block_on(future)
    }

    /// Runs until no events are left or the model calls [`stop`](crate::stop).
    ///
    /// # Errors
    /// If the model fails, in one of the ways of [`ErrorKind`], or if a parameter was given that it
    /// never read. A deadlock is no error: see [`Report::deadlock`].
    pub fn run(&mut self) -> Result<Report, SimError> {
        self.advance(Time::FOREVER, u64::MAX)?;
        self.check_parameters()?;
        Ok(self.report())
    }

    /// Runs the events up to and at `time`, and leaves the clock there unless the model stops
    /// first. The run can be resumed.
    ///
    /// # Errors
    /// If the model fails. A time in the past is an error that changes nothing.
    #[track_caller]
    pub fn run_until(&mut self, time: impl ToTime) -> Result<Report, SimError> {
        self.advance(time, u64::MAX)?;
        Ok(self.report())
    }

    /// Takes one event, and runs all that it wakes. Returns false if there was none.
    ///
    /// # Errors
    /// If the model fails.
    pub fn step(&mut self) -> Result<bool, SimError> {
        let before = self.events();
        self.advance(Time::FOREVER, 1)?;
        Ok(self.events() > before)
    }

    /// Like [`run_until`](Sim::run_until), but takes at most `events` events and makes no report.
    /// With `events` 0, it only starts the processes that have been spawned.
    ///
    /// # Errors
    /// As for [`run_until`](Sim::run_until).
    #[track_caller]
    pub fn advance(&mut self, time: impl ToTime, events: u64) -> Result<Ending, SimError> {
        self.go(time, events, true)
    }

    /// Like [`advance`](Sim::advance), but if events run out the clock stays where it is. So a run
    /// can be paced, in steps of time, without moving its end.
    ///
    /// # Errors
    /// As for [`run_until`](Sim::run_until).
    #[track_caller]
    pub fn approach(&mut self, time: impl ToTime, events: u64) -> Result<Ending, SimError> {
        self.go(time, events, false)
    }

    /// Makes a change the next event, at the present time, in place of any interventions that were
    /// yet to happen.
    ///
    /// # Errors
    /// If the change cannot be made. That changes nothing.
    pub fn intervene(&mut self, change: Change) -> Result<Intervention, SimError> {
        let checked = self.guarded(|core| intervention::prepare(core, &change).map(drop))?;
        checked.map_err(|failure| SimError::of(&self.core, failure))?;
        let intervention = Intervention { event: self.events() + 1, time: self.now(), change };
        self.script = VecDeque::from([intervention.clone()]);
        Ok(intervention)
    }

    #[track_caller]
    fn go(&mut self, time: impl ToTime, events: u64, idles: bool) -> Result<Ending, SimError> {
        let problem = match time.to_time() {
            Ok(limit) if limit >= self.now() => {
                let mut script = std::mem::take(&mut self.script);
                self.ending = self.guarded(|core| {
                    let events = core.events.get().saturating_add(events);
                    let ending = drive(core, &mut script, Limit { time: limit, events, idles });
                    if ending == Ending::Drained && limit == Time::FOREVER {
                        in_each(core, Core::check_overlong_holds);
                    }
                    ending
                })?;
                self.script = script;
                return Ok(self.ending);
            }
            Ok(_) => "it is in the past".to_owned(),
            Err(error) => error.to_string(),
        };
        let message = format!("cannot run until {time:?}: {problem}");
        let place = Some(std::panic::Location::caller().into());
        Err(SimError::of(&self.core, Failure { kind: ErrorKind::Misuse, message, place }))
    }

    /// Runs code inside the paused simulation, as if it were more of the model function: it may
    /// use handles, send and spawn.
    ///
    /// # Errors
    /// If `work` fails, which ends the run, or the run has failed already.
    pub fn enter<T>(&mut self, work: impl FnOnce() -> T) -> Result<T, SimError> {
        self.core.executor.was_entered.set(true);
        self.guarded(|core| {
            let result = work();
            core.flush_spawn();
            result
        })
    }

    pub(crate) fn guarded<T>(&mut self, work: impl FnOnce(&Core) -> T) -> Result<T, SimError> {
        if let Some(error) = &self.error {
            return Err(error.clone());
        }
        if self.last_report.is_some() {
            let message = "the simulation has been finished, so it cannot run any more".into();
            return Err(SimError::of(
                &self.core,
                Failure { kind: ErrorKind::Misuse, message, place: None },
            ));
        }
        let core = &self.core;
        core.enter(|| core.catch(|| work(core)))
            .map_err(|incident| SimError::new(core, incident))
            .inspect_err(|it| self.error = Some(it.clone()))
    }

    /// The simulated time.
    pub fn now(&self) -> Time {
        self.core.now.get()
    }

    /// How many events have happened.
    pub fn events(&self) -> u64 {
        self.core.events.get()
    }

    /// The report of the run so far.
    pub fn report(&self) -> Report {
        let so_far = || self.core.enter(|| Report::new(&self.core, self.ending));
        self.last_report.clone().unwrap_or_else(so_far)
    }

    /// Ends the run for good, as the runner does, and fixes its [`report`](Sim::report).
    ///
    /// Every body is dropped, one at a time, which shows who really holds each permit and guard. So
    /// the report's deadlock is then no guess, and it also tells of a
    /// [likely deadlock](Report::likely_deadlock) that pending events would hide.
    ///
    /// ```
    /// # use holdup::prelude::*;
    /// let mut sim = Sim::new(|| {
    ///     let pen = Resource::new("pen", 1);
    ///     spawn(async move { (pen.acquire().await, pen.acquire().await) });
    ///     spawn(async { loop { hold(1).await } });
    /// });
    /// sim.run_until(10)?;
    /// sim.finish()?;
    /// assert!(sim.report().likely_deadlock().is_some());
    /// # Ok::<(), holdup::SimError>(())
    /// ```
    ///
    /// # Errors
    /// If the run has failed, or a destructor panics.
    pub fn finish(&mut self) -> Result<(), SimError> {
        if self.last_report.is_none() {
            let (report, incident) = self.core.enter(|| finish(&self.core, self.ending));
            let error = incident.map(|it| SimError::new(&self.core, it));
            (self.last_report, self.error) = (Some(report), self.error.take().or(error));
        }
        self.error.clone().map_or(Ok(()), Err)
    }

    /// Looks at everything that exists.
    pub fn view<T>(&self, look: impl FnOnce(&View<'_>) -> T) -> T {
        self.core.enter(|| look(&View(&self.core)))
    }

    /// The parameters that the model has read so far.
    pub fn parameters(&self) -> Vec<Parameter> {
        Parameter::all(&self.core)
    }

    /// Fails if a parameter was given that the model has not read so far. [`run`](Sim::run) does
    /// this at its end; call it after the last [`run_until`](Sim::run_until).
    pub fn check_parameters(&self) -> Result<(), SimError> {
        let unknown = Settings::of(&self.core).parameters.unknown(&self.parameters());
        unknown.map_or(Ok(()), |failure| Err(SimError::of(&self.core, failure)))
    }
}

impl fmt::Debug for SimBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SimBuilder")
            .field("flags", &self.settings.repeat_flags())
            .finish_non_exhaustive()
    }
}

impl fmt::Debug for Sim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sim").field("now", &self.now()).field("events", &self.events()).finish()
    }
}

impl Drop for Sim {
    fn drop(&mut self) {
        self.core.enter(|| tear_down(&self.core));
    }
}

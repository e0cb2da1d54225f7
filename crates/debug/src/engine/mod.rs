//! The debugger itself: moves, breakpoints and answers, all as data.
//!
//! Its position is a count of events. It keeps no snapshots: to go back it builds the model again
//! and runs it silently, so it must be sure that the new run is the same as the old.

mod answer;
mod breakpoint;
mod causes;
mod error;
mod interventions;
mod moves;
mod probe;
mod stop;
mod trail;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use holdup_kernel::{Ending, Intervention, Sim, SimBuilder, SimError, Time};

pub use answer::{Coming, Inspection, Listing, Section, Waiting, Why};
pub use breakpoint::{Breakpoint, Relation, WatchCondition};
pub use causes::Precursor;
pub use error::DebugError;
pub use moves::Move;
use probe::Probe;
pub use stop::{Deed, Hit, Reason, Stop};
use trail::Trail;

/// Steps through a model, forwards and backwards.
///
/// ```
/// use holdup::debug::{Breakpoint, Debugger, Move};
/// use holdup::prelude::*;
///
/// fn model() {
///     let lamp = Entity::new("lamp");
///     lamp.spawn(async move {
///         for state in ["on", "off", "on", "broken"] {
///             hold(10).await;
///             lamp.set_state(state);
///         }
///     });
/// }
///
/// let mut debugger = Debugger::new(|builder| builder.seed(7).build(model));
/// debugger.add(Breakpoint::State { entity: "lamp".into(), state: "broken".into() });
/// assert_eq!(debugger.go(Move::Continue)?.time, 40);
/// assert_eq!(debugger.go(Move::Back(2))?.time, 20);
/// assert_eq!(debugger.inspect("lamp", 10)?.items[0].fact("state"), Some("off"));
/// # Ok::<(), holdup::debug::DebugError>(())
/// ```
pub struct Debugger {
    launcher: Box<dyn Fn(SimBuilder) -> Sim>,
    run: Run,
    stop: Stop,
    end: Time,
    trail: Rc<RefCell<Trail>>,
    breakpoints: BTreeMap<usize, Breakpoint>,
    numbers_given: usize,
    interventions: Vec<Intervention>,
    interrupt: Arc<AtomicBool>,
}

/// One building of the model, with the observer that listens to it.
struct Run {
    sim: Sim,
    probe: Rc<RefCell<Probe>>,
    /// How it last returned.
    outcome: Result<Ending, SimError>,
}

/// [`Sim::advance`] or [`Sim::approach`].
type Drive = fn(&mut Sim, Time, u64) -> Result<Ending, SimError>;

impl Run {
    /// Builds the model and starts its first processes, which is event 0.
    fn launch(launcher: &dyn Fn(SimBuilder) -> Sim, probe: Probe) -> Run {
        let probe = Rc::new(RefCell::new(probe));
        let sim = launcher(Sim::builder().observer(probe.clone()));
        let mut run = Run { sim, probe, outcome: Ok(Ending::Paused) };
        run.advance(Time::FOREVER, 0);
        run
    }

    fn advance(&mut self, until: Time, events: u64) {
        self.drive(Sim::advance, until, events);
    }

    fn drive(&mut self, how: Drive, until: Time, events: u64) {
        if self.can_go_on() {
            let until = until.max(self.sim.now());
            self.outcome = how(&mut self.sim, until, events);
            self.probe.borrow_mut().close_event();
        }
    }

    fn can_go_on(&self) -> bool {
        !matches!(self.outcome, Err(_) | Ok(Ending::Stopped))
    }
}

impl Debugger {
    /// Stops at event 0, with the model built and its first processes started.
    ///
    /// `launcher` adds its settings to the builder that it is given, and builds the model. It is
    /// called again whenever the debugger goes back, and must give the same run each time.
    pub fn new(launcher: impl Fn(SimBuilder) -> Sim + 'static) -> Debugger {
        let (trail, interrupt): (Rc<RefCell<Trail>>, Arc<AtomicBool>) = Default::default();
        let run = Run::launch(&launcher, Probe::new(trail.clone(), interrupt.clone()));
        Debugger {
            launcher: Box::new(launcher),
            stop: run.stop(Reason::Arrived),
            run,
            end: Time::FOREVER,
            trail,
            breakpoints: BTreeMap::new(),
            numbers_given: 0,
            interventions: Vec::new(),
            interrupt,
        }
    }

    /// Ends the run at this time, as `--until` does.
    #[must_use]
    pub fn until(mut self, end: impl holdup_kernel::ToTime) -> Debugger {
        self.end = end.into();
        self
    }

    /// Where the debugger is, and why.
    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    /// The paused simulation, for its view and its report.
    pub fn sim(&self) -> &Sim {
        &self.run.sim
    }

    /// Ends the session, and gives the simulation as it stands.
    pub fn into_sim(self) -> Sim {
        self.run.sim
    }

    /// A flag that any thread may set to cut the present move short. The move clears it.
    pub fn interrupter(&self) -> Arc<AtomicBool> {
        self.interrupt.clone()
    }

    /// Adds a breakpoint or a watch, and gives its number. Numbers are never used twice.
    pub fn add(&mut self, breakpoint: Breakpoint) -> usize {
        self.numbers_given += 1;
        self.breakpoints.insert(self.numbers_given, breakpoint);
        self.numbers_given
    }

    /// Removes a breakpoint or a watch.
    pub fn delete(&mut self, number: usize) -> Result<Breakpoint, DebugError> {
        self.breakpoints.remove(&number).ok_or(DebugError::NoSuchBreakpoint(number))
    }

    /// The breakpoints and watches, by number.
    pub fn breakpoints(&self) -> &BTreeMap<usize, Breakpoint> {
        &self.breakpoints
    }
}

impl std::fmt::Debug for Debugger {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Debugger").field("stop", &self.stop).finish_non_exhaustive()
    }
}

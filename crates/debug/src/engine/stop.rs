//! Where the debugger has stopped, and what happened in that event.

use holdup_kernel::report::{Deadlock, Place};
use holdup_kernel::{Ending, SimError, Time};

use super::Run;

/// The debugger's position: just after an event.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// The event, counted from 1. Building the model and starting its processes is event 0.
    pub event: u64,
    /// The clock, which [`Move::Until`](super::Move::Until) may leave later than the event.
    pub time: Time,
    /// Why it stopped here.
    pub reason: Reason,
    /// What the event was: "a message arrives in cpu.in".
    pub cause: String,
    /// The first things that were done in the event.
    pub deeds: Vec<Deed>,
    /// How many more there were.
    pub deeds_left_out: usize,
    /// The breakpoints that the event met.
    pub hits: Vec<Hit>,
    /// The line of most interest: a failure, a breakpoint, or where the process now waits.
    pub place: Option<Place>,
}

/// Why the debugger stopped.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Reason {
    /// The move is complete, or met one of the stop's [`hits`](Stop::hits).
    Arrived,
    /// The move was interrupted.
    Interrupted,
    /// The run is over.
    Ended(Ending),
    /// Events have run out on a cycle of waits.
    Deadlock(Deadlock),
    /// There is a cycle of waits, which only a kill or an interrupt could end, and events remain.
    LikelyDeadlock(Deadlock),
    /// The model failed in this event.
    Failed(SimError),
}

/// One thing done in an event.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deed {
    /// The process that did it, if any.
    pub process: Option<String>,
    /// What it did: "holds until 5".
    pub what: String,
}

/// A breakpoint that an event met.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// Its number, or `None` for `breakpoint()` in the model.
    pub number: Option<usize>,
    /// The first thing in the event that met it.
    pub deed: Deed,
}

impl Run {
    /// `reason` stands unless the run cannot go on.
    pub(super) fn stop(&self, reason: Reason) -> Stop {
        let reason = match &self.outcome {
            Err(error) => Reason::Failed(error.clone()),
            Ok(Ending::Stopped) => Reason::Ended(Ending::Stopped),
            Ok(_) => reason,
        };
        let story = &self.probe.borrow().story;
        let place = match &reason {
            Reason::Failed(error) => error.place().cloned(),
            _ => None,
        };
        Stop {
            event: self.sim.events(),
            time: self.sim.now(),
            reason,
            cause: story.cause.clone(),
            deeds: story.deeds.clone(),
            deeds_left_out: story.left_out,
            hits: story.hits.clone(),
            place: place.or(story.place.map(Place::from)),
        }
    }
}

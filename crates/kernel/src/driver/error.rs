//! The error of a run: what happened, where, and how to see it again.

use std::fmt;

use crate::core::{Core, ErrorKind, Failure, Incident, Place, Time};
use crate::model::{Calendar, Settings};

/// Why a run failed. `Debug` prints the same as `Display`, so that `?` in `main` reads well.
#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SimError(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Details {
    incident: Incident,
    calendar: Option<Calendar>,
    repeat: String,
}

impl SimError {
    /// What kind of failure it was.
    pub fn kind(&self) -> ErrorKind {
        self.0.incident.failure.kind
    }

    /// What went wrong, without the when and where.
    pub fn message(&self) -> &str {
        &self.0.incident.failure.message
    }

    /// The simulated time of the failure.
    pub fn time(&self) -> Time {
        self.0.incident.time
    }

    /// The name of the process that was running, if one was.
    pub fn process(&self) -> Option<&str> {
        self.0.incident.process.as_deref()
    }

    /// The line of model code at fault, if it is known.
    pub fn place(&self) -> Option<&Place> {
        self.0.incident.failure.place.as_ref()
    }

    /// The runner's flags that repeat the run.
    pub fn repeat_flags(&self) -> &str {
        &self.0.repeat
    }
}

impl fmt::Display for SimError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let headline = match self.kind() {
            ErrorKind::Parameter => return f.write_str(self.message()),
            ErrorKind::Panic => "panic",
            ErrorKind::Misuse => "misuse",
            ErrorKind::Model => "the model failed",
            ErrorKind::Stall => "the clock is stuck",
            ErrorKind::Unfinished => "the run ended early",
        };
        let time = self.time().with_date(self.0.calendar);
        write!(f, "{headline} at time {time} (repeat with {})\n  ", self.0.repeat)?;
        if let Some(process) = self.process() {
            write!(f, "{process}: ")?;
        }
        let mut lines = self.message().lines();
        f.write_str(lines.next().unwrap_or_default())?;
        if let Some(place) = self.place() {
            write!(f, "   {place}")?;
        }
        lines.try_for_each(|line| write!(f, "\n  {line}"))
    }
}

impl fmt::Debug for SimError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for SimError {}

impl SimError {
    pub(super) fn new(core: &Core, incident: Incident) -> SimError {
        let (calendar, repeat) = (Calendar::of(core), Settings::of(core).repeat_flags());
        SimError(Box::new(Details { incident, calendar, repeat }))
    }

    /// A failure that is found between events.
    pub(super) fn of(core: &Core, failure: Failure) -> SimError {
        SimError::new(core, core.incident(failure))
    }
}

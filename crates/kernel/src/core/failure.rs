//! How a run fails or warns. Panics and misuse both unwind to whoever drives the core.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::{self, AssertUnwindSafe, Location};
use std::sync::Once;

use super::{Core, Place, Time};

/// The kinds of failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum ErrorKind {
    /// Model code panicked.
    Panic,
    /// The model asked for something impossible, such as a negative delay.
    Misuse,
    /// The model function returned an error.
    Model,
    /// A loop never let the clock move.
    Stall,
    /// A parameter is unknown, or its value does not parse.
    Parameter,
    /// The future given to [`Sim::block_on`](crate::Sim::block_on) did not finish.
    Unfinished,
}

/// A failure on its way to the driver.
#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Failure {
    pub kind: ErrorKind,
    pub message: String,
    pub place: Option<Place>,
}

/// A failure, with when it happened and the process that was running.
#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Incident {
    pub failure: Failure,
    pub time: Time,
    pub process: Option<String>,
}

#[derive(Default)]
pub(crate) struct Diagnostics {
    pub warnings: RefCell<Vec<String>>,
    pub(super) has_warned_of_rounding: Cell<bool>,
    /// The first, at each line that has asked for a delay past the end of time.
    pub(super) overlong_delays: RefCell<Vec<Incident>>,
    /// Whether an unwind will be caught.
    is_catching: Cell<bool>,
    panicked_at: Cell<Option<Place>>,
}

/// Stops the run with an error at the caller's line. Outside a run, it panics.
#[cold]
#[track_caller]
pub fn fail(message: impl fmt::Display) -> ! {
    fail_at(Location::caller(), message)
}

/// Like [`fail`], for a line of model code that was noted earlier.
#[cold]
#[track_caller]
pub fn fail_at(location: &Location<'_>, message: impl fmt::Display) -> ! {
    let place = Some(location.into());
    Failure { kind: ErrorKind::Misuse, message: message.to_string(), place }.raise()
}

/// Adds a warning to the running simulation's report, unless it is there already. Outside a
/// simulation it goes to standard error.
pub fn warn(text: impl fmt::Display) {
    let text = text.to_string();
    let warned = Core::try_with(|core| {
        if !core.diagnostics.warnings.borrow().contains(&text) {
            core.warn(text.clone());
        }
    });
    if warned.is_none() {
        eprintln!("warning: {text}");
    }
}

/// Like [`warn`], but observers are not told. So a new warning about a model that has always run
/// changes neither its fingerprint nor its traces.
pub fn warn_in_report(text: impl fmt::Display) {
    let (text, core) = (text.to_string(), Core::try_with(Core::shared));
    match core {
        Some(core) if core.diagnostics.warnings.borrow().contains(&text) => {}
        Some(core) => core.diagnostics.warnings.borrow_mut().push(text),
        None => eprintln!("warning: {text}"),
    }
}

impl Failure {
    #[cold]
    #[track_caller]
    pub fn raise(self) -> ! {
        if Core::try_with(|core| core.diagnostics.is_catching.get()) == Some(true) {
            panic::resume_unwind(Box::new(self));
        }
        match self.place {
            Some(place) if place != Location::caller().into() => {
                panic!("{}   {place}", self.message)
            }
            _ => panic!("{}", self.message),
        }
    }
}

impl Incident {
    /// Goes on to the driver as it is.
    pub fn raise(self) -> ! {
        panic::resume_unwind(Box::new(self))
    }
}

impl Core {
    /// Runs model code, and catches whatever unwinds out of it.
    pub fn catch<T>(&self, work: impl FnOnce() -> T) -> Result<T, Incident> {
        install_panic_hook();
        let was_catching = self.diagnostics.is_catching.replace(true);
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        self.diagnostics.is_catching.set(was_catching);
        outcome.map_err(|payload| {
            let text = (payload.downcast_ref::<&str>().copied())
                .or_else(|| payload.downcast_ref::<String>().map(String::as_str));
            let panic = || Failure {
                kind: ErrorKind::Panic,
                message: text.unwrap_or("a panic with no message").to_owned(),
                place: self.diagnostics.panicked_at.take(),
            };
            let incident = (payload.downcast_ref().cloned()).unwrap_or_else(|| {
                self.incident(payload.downcast_ref().cloned().unwrap_or_else(panic))
            });
            self.flush_spawn();
            self.abandon_running();
            incident
        })
    }

    pub fn incident(&self, mut failure: Failure) -> Incident {
        // A panic in Holdup is a fault of its own, whose line is worth reporting.
        failure.place.take_if(|place| failure.kind != ErrorKind::Panic && place.is_in_holdup());
        // A stall's message names all of its processes, not whichever ran last.
        let process = self.running_process().filter(|_| failure.kind != ErrorKind::Stall);
        if let (None, Some(region)) = (process, self.region.prefix.strip_suffix('.')) {
            failure.message.insert_str(0, &format!("in {region}: "));
        }
        Incident { failure, time: self.now.get(), process: process.map(|it| self.name_of(it)) }
    }
}

/// Only a panic hook is told a panic's line. Ours notes it and stays quiet, since the `SimError`
/// tells the story; panics outside a run, or with `RUST_BACKTRACE` set, reach the previous hook.
fn install_panic_hook() {
    static INSTALLED: Once = Once::new();
    if std::thread::panicking() {
        return;
    }
    INSTALLED.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let caught = Core::try_with(|core| {
                core.diagnostics.panicked_at.set(info.location().map(Place::from));
                core.diagnostics.is_catching.get()
            });
            let wants_backtrace = std::env::var_os("RUST_BACKTRACE").is_some_and(|it| it != "0");
            if caught != Some(true) || wants_backtrace {
                previous(info);
            }
        }));
    });
}

//! How a run fails. Panics and misuse both unwind to the executor, which turns them into one
//! [`SimError`] that says what happened, where, and how to see it again.

use std::any::Any;
use std::fmt;
use std::panic::{self, AssertUnwindSafe, Location};
use std::sync::Once;

use crate::executor::Kernel;
use crate::report::Place;
use crate::{Calendar, Time};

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

/// Why a run failed. `Debug` prints the same as `Display`, so that `?` in `main` reads well.
#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct SimError(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Details {
    failure: Failure,
    time: Time,
    calendar: Option<Calendar>,
    process: Option<String>,
    repeat: String,
}

/// A failure on its way to the executor.
#[derive(Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Failure {
    pub kind: ErrorKind,
    pub message: String,
    pub place: Option<Place>,
}

impl SimError {
    /// What kind of failure it was.
    pub fn kind(&self) -> ErrorKind {
        self.0.failure.kind
    }

    /// What went wrong, without the when and where.
    pub fn message(&self) -> &str {
        &self.0.failure.message
    }

    /// The simulated time of the failure.
    pub fn time(&self) -> Time {
        self.0.time
    }

    /// The name of the process that was running, if one was.
    pub fn process(&self) -> Option<&str> {
        self.0.process.as_deref()
    }

    /// The line of model code at fault, if it is known.
    pub fn place(&self) -> Option<&Place> {
        self.0.failure.place.as_ref()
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

/// Like [`fail`], for a library that blames a part. The error shows the line that was
/// [declared](crate::extend::declare) for it.
#[cold]
#[track_caller]
pub fn fail_in(part: &str, message: impl fmt::Display) -> ! {
    let caller = Location::caller();
    let place = Kernel::try_with(|kernel| kernel.users_place(caller.into(), Some(part))).flatten();
    Failure { kind: ErrorKind::Misuse, message: message.to_string(), place }.raise()
}

/// Adds a warning to the running simulation's report, unless it is there already. Outside a
/// simulation it goes to standard error.
pub fn warn(text: impl fmt::Display) {
    let text = text.to_string();
    let warned = Kernel::try_with(|kernel| {
        if !kernel.warnings.borrow().contains(&text) {
            kernel.warn(text.clone());
        }
    });
    if warned.is_none() {
        eprintln!("warning: {text}");
    }
}

/// Like [`warn`], but observers are not told. So a new warning about a model that has always run
/// changes neither its fingerprint nor its traces.
pub fn warn_in_report(text: impl fmt::Display) {
    let (text, kernel) = (text.to_string(), Kernel::try_with(Kernel::shared));
    match kernel {
        Some(kernel) if kernel.warnings.borrow().contains(&text) => {}
        Some(kernel) => kernel.warnings.borrow_mut().push(text),
        None => eprintln!("warning: {text}"),
    }
}

impl Failure {
    #[cold]
    #[track_caller]
    pub fn raise(self) -> ! {
        if Kernel::try_with(|kernel| kernel.catching.get()) == Some(true) {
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

impl Kernel {
    /// Runs model code, turning whatever unwinds out of it into an error.
    pub(crate) fn catch<T>(&self, work: impl FnOnce() -> T) -> Result<T, SimError> {
        install_panic_hook();
        let was_catching = self.catching.replace(true);
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        self.catching.set(was_catching);
        outcome.map_err(|payload| {
            // A region's error is whole already.
            let error = (payload.downcast().map(|error| *error))
                .unwrap_or_else(|payload| self.error(self.failure_from(payload)));
            self.flush_spawn();
            self.abandon_running();
            error
        })
    }

    fn failure_from(&self, payload: Box<dyn Any + Send>) -> Failure {
        let text = (payload.downcast_ref::<&str>().copied())
            .or_else(|| payload.downcast_ref::<String>().map(String::as_str));
        payload.downcast_ref().cloned().unwrap_or_else(|| Failure {
            kind: ErrorKind::Panic,
            message: text.unwrap_or("a panic with no message").to_owned(),
            place: self.panicked_at.take(),
        })
    }

    pub(crate) fn error(&self, mut failure: Failure) -> SimError {
        // A panic in Holdup is a fault of its own, whose line is worth reporting.
        if failure.kind != ErrorKind::Panic {
            failure.place = failure.place.and_then(|place| self.users_place(place, None));
        }
        // A stall's message names all of its processes, not whichever ran last.
        let process = self.running_process().filter(|_| failure.kind != ErrorKind::Stall);
        if let (None, Some(region)) = (process, self.settings.prefix.strip_suffix('.')) {
            failure.message.insert_str(0, &format!("in {region}: "));
        }
        SimError(Box::new(Details {
            failure,
            time: self.now.get(),
            calendar: self.calendar.get(),
            process: process.map(|process| self.name_of(process)),
            repeat: self.settings.repeat_flags(),
        }))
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
            let caught = Kernel::try_with(|kernel| {
                kernel.panicked_at.set(info.location().map(Place::from));
                kernel.catching.get()
            });
            let wants_backtrace = std::env::var_os("RUST_BACKTRACE").is_some_and(|it| it != "0");
            if caught != Some(true) || wants_backtrace {
                previous(info);
            }
        }));
    });
}

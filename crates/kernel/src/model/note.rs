//! A model's own marks in a run: `trace!` lines and breakpoints.

use std::fmt::Arguments;
use std::panic::Location;

use crate::core::{Core, Happening};

/// Writes a line, formatted as by `format!`, to the log and the trace. It is also a `tracing` event
/// at the `INFO` level, with the fields `time` and `process`.
///
/// Nothing is formatted unless someone is listening.
#[macro_export]
macro_rules! trace {
    ($($text:tt)+) => { $crate::__private::note(::core::format_args!($($text)+)) };
}

/// The work of [`trace!`].
#[track_caller]
pub fn note(text: Arguments<'_>) {
    let (core, location) = (Core::current("trace!"), Location::caller());
    core.announce(|| Happening::Notes { text, location });
    tracing::info!(
        target: "holdup",
        time = %core.now.get(),
        process = core.running_process().map(tracing::field::display),
        "{text}"
    );
}

/// Stops the debugger once the current event is over. Without a debugger it does nothing.
#[track_caller]
pub fn breakpoint() {
    let location = Location::caller();
    Core::current("breakpoint").announce(|| Happening::Breakpoint { location });
}

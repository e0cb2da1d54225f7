//! A model's own marks in a run: `trace!` lines and breakpoints.

use std::fmt::Arguments;
use std::panic::Location;

use crate::executor::Kernel;
use crate::observe::Happening;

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
    let (kernel, location) = (Kernel::current("trace!"), Location::caller());
    kernel.announce(|| Happening::Notes { text, location });
    tracing::info!(
        target: "holdup",
        time = %kernel.now.get(),
        process = kernel.running_process().map(tracing::field::display),
        "{text}"
    );
}

/// Stops the debugger once the current event is over. Without a debugger it does nothing.
#[track_caller]
pub fn breakpoint() {
    let location = Location::caller();
    Kernel::current("breakpoint").announce(|| Happening::Breakpoint { location });
}

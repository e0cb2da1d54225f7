//! Why the debugger could not do what it was asked.

use std::fmt;

/// Why the debugger could not do what it was asked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DebugError {
    /// A second run of the model differed from the first.
    NotRepeatable {
        /// The event by whose end they differed.
        event: u64,
    },
    /// Nothing has this name at present.
    NoSuchName {
        /// What was looked for: "process".
        kind: &'static str,
        /// The name asked for.
        name: String,
        /// A name that is like it.
        nearest: Option<String>,
    },
    /// No breakpoint has this number.
    NoSuchBreakpoint(usize),
    /// A replay was interrupted, so the debugger has not moved.
    Interrupted,
    /// An intervention could not be made, for the reason that this gives.
    Refused(String),
}

impl fmt::Display for DebugError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            DebugError::NotRepeatable { event } => write!(
                f,
                "the model is not repeatable: run again, it differs by event {event}\n  \
                 look for the order of a hash map, the wall clock, an unseeded generator or a \
                 static"
            ),
            DebugError::NoSuchName { kind, name, nearest } => {
                write!(f, "no {kind} is named `{name}` at this event")?;
                nearest.iter().try_for_each(|it| write!(f, "; did you mean `{it}`?"))
            }
            DebugError::NoSuchBreakpoint(number) => write!(f, "there is no breakpoint {number}"),
            DebugError::Refused(why) => f.write_str(why),
            DebugError::Interrupted => f.write_str("interrupted; the debugger has not moved"),
        }
    }
}

impl std::error::Error for DebugError {}

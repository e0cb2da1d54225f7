//! Traces of Holdup runs. A trace is a JSON Lines file: a [`Header`], then a [`Record`] for each
//! thing that happened, and last a record that says how the run ended.

mod diff;
#[cfg(feature = "export")]
pub mod export;
mod fingerprint;
mod format;
#[cfg(feature = "output")]
pub mod output;
mod pattern;
mod reader;
mod recording;
#[cfg(feature = "tracing")]
mod stamp;

pub use diff::{Branch, Parting, diff};
pub use fingerprint::Fingerprint;
pub use format::{
    Awaited, Cause, Closing, Ending, FORMAT, Failure, Filter, Happening, Header, Record, VERSION,
};
pub use pattern::Pattern;
pub use reader::{MAX_LINE_BYTES, Problem, ReadError, Reader};
pub use recording::{Agreement, Difference, MAX_TEXT_BYTES, Verifier, Writer};
#[cfg(feature = "tracing")]
pub use stamp::Stamp;

/// What the page needs to take a run's records in a form of its own.
///
/// For Holdup's own crates: it may change in any release.
#[doc(hidden)]
pub mod encoding {
    pub use crate::format::phrases;
    pub use crate::recording::{Encoder, Line, closing, write_json};
}

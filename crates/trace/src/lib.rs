//! Traces of Holdup runs. A trace is a JSON Lines file: a [`Header`], then a [`Record`] for each
//! thing that happened, and last a record that says how the run ended.

mod fingerprint;
mod format;
mod pattern;
mod reader;

pub use fingerprint::Fingerprint;
pub use format::{
    Awaited, Cause, Closing, Ending, FORMAT, Failure, Filter, Header, Record, VERSION, What,
};
pub use pattern::Pattern;
pub use reader::{LONGEST_LINE, Problem, ReadError, Reader};

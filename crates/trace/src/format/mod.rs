//! The lines of a trace, as owned values. Their serde descriptions define the format.

mod header;
mod intervention;
mod number;
mod record;
mod text;

pub use header::{FORMAT, Filter, Header, VERSION};
pub use record::{Awaited, Cause, Closing, Ending, Failure, Happening, Record};
pub use text::phrases;

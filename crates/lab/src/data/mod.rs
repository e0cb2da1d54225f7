//! Inputs from data files.

mod source;

pub use source::{MAX_BYTES, Source, read, sources_of};

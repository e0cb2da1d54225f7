//! Writing, reading, fingerprinting and verifying traces.

mod filters;
mod fingerprints;
mod models;
mod patterns;
mod reading;
#[cfg(feature = "tracing")]
mod stamps;
mod table;
mod verifying;
mod wording;
mod writing;

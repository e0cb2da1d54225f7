//! What Holdup's model files and scenario files have in common: their text, their TOML, their units,
//! their `[run]` table and the way that their mistakes are told.
//!
//! This crate serves `holdup-flow` and `holdup-wireless`. Only what they export of it is stable;
//! the rest may change in any release.

#[cfg(feature = "files")]
pub mod limits;
#[cfg(feature = "files")]
pub mod mistake;
pub mod parameter;
#[cfg(feature = "files")]
pub mod raw;
#[cfg(feature = "files")]
pub mod run;
#[cfg(feature = "files")]
pub mod text;
pub mod unit;

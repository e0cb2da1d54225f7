//! What several of Holdup's crates need, written once: text tables, quoting, spelling suggestions,
//! fused futures and safe file output. It depends on no other Holdup crate.
//!
//! This crate is not for models. Anything in it may change in any release.

#[cfg(feature = "draft")]
pub mod draft;
#[cfg(feature = "future")]
mod future;
pub mod inputs;
pub mod number;
pub mod quote;
#[cfg(feature = "sheet")]
pub mod sheet;
pub mod spelling;
pub mod statistics;
pub mod table;

#[cfg(feature = "future")]
pub use future::fused;

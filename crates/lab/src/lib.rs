//! Experiments on a Holdup model: replications, steady state, sweeps and paired comparisons.
//!
//! An [`Experiment`] runs a model many times and gives [`Results`]. Each run is a [`Replication`],
//! which a [`Storage`] can keep so that it need not be run again.

mod amounts;
pub mod data;
#[cfg(feature = "db")]
pub mod database;
mod error;
mod experiment;
mod json;
mod merge;
pub mod page;
mod replication;
mod results;
mod steady;
mod text;

pub use error::LabError;
pub use experiment::{Attempt, Crew, Experiment, Job, Precision, Sweep};
#[doc(hidden)]
pub use merge::merged_row;
pub use replication::{Figure, Histogram, Key, Replication, Storage};
pub use results::{Batches, Comparison, Estimate, Failure, Goal, Method, Point, Results, Verdict};

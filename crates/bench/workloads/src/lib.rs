//! What every side of the race shares: the workloads, their constants and the command line.

mod command_line;
mod constants;
mod workload;

pub use command_line::main;
pub use constants::{crowd, hold, mm1, phold, ping_pong, renege};
pub use workload::{SIZE_STEP, Workload};

/// The one number that a run prints, or why the run failed.
pub type Answer = Result<f64, Box<dyn std::error::Error>>;

//! Building a simulation, and driving its core or the cores of its regions to the end.

mod error;
mod finish;
mod intervention;
mod outcome;
pub(crate) mod region;
mod run;
mod sim;

pub use error::SimError;
pub use intervention::Intervention;
pub use outcome::Outcome;
pub use sim::{Sim, SimBuilder};

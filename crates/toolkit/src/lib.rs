//! What Holdup's processes share. Everything here is cancel-safe, keeps its own statistics and
//! explains its waits.
//!
//! Models import the `holdup` crate, which re-exports all of this.

mod desk;
mod resource;
mod shelf;
mod store;

pub use desk::TurnedAway;
pub use resource::{Permit, Preempted, Resource};
pub use store::Store;

/// The futures that the toolkit's functions return. Models rarely need to name them.
pub mod future {
    pub use crate::resource::{Acquire, AcquireOrTurnedAway, Preemption};
    pub use crate::store::{Get, Put};
}

//! What Holdup's processes share. Everything here is cancel-safe, keeps its own statistics and
//! explains its waits.
//!
//! Models import the `holdup` crate, which re-exports all of this.

mod call;
mod chart;
mod collector;
mod container;
mod resource;
mod resource_core;
mod store;
mod sync;

pub use call::Proxy;
pub use chart::{Chart, Transition};
pub use collector::{BatchMeans, Counter, Histogram, Level, Number, Tally};
pub use container::Container;
pub use resource::{Need, Permit, Permits, Preempted, Resource, acquire_all};
pub use resource_core::TurnedAway;
pub use store::{Queue, Store};
pub use sync::{
    Barrier, Broadcast, Condition, Event, Mutex, MutexGuard, Rendezvous, Semaphore,
    SemaphorePermit, Signal, Ticker, Watched, every,
};

/// The futures that the toolkit's functions return. Models rarely need to name them.
pub mod future {
    pub use crate::call::Call;
    pub use crate::container::{Drain, Fill};
    pub use crate::resource::{Acquire, AcquireAll, AcquireOrTurnedAway, Preemption};
    pub use crate::store::{Get, Put};
}

/// What a part of one's own needs to keep statistics as the toolkit's do.
pub mod extend {
    pub use crate::resource_core::Gauge;
}

//! Holdup is a process-oriented discrete-event simulator. A model is ordinary async Rust, and the
//! kernel polls it in simulated-time order on one thread.
//!
//! ```
//! use holdup::prelude::*;
//!
//! async fn source(out: Port<u32>) {
//!     for job in 0..3 {
//!         out.send(job);
//!         hold(10).await;
//!     }
//! }
//!
//! async fn server(jobs: Inbox<u32>) {
//!     loop {
//!         let job = jobs.recv().await;
//!         hold(15).await;
//!         trace!("served {job}");
//!     }
//! }
//!
//! fn model() {
//!     let (door, desk) = (Entity::new("door"), Entity::new("desk"));
//!     let jobs = desk.inbox("jobs");
//!     door.spawn(source(door.port("out", &jobs).delay(0.5)));
//!     desk.spawn(server(jobs));
//! }
//!
//! assert_eq!(Sim::new(model).run()?.end_time(), 45.5);
//! # Ok::<(), SimError>(())
//! ```
//!
//! Three ideas carry the rest:
//!
//! 1. **A model is a plain function** that makes [`Entity`]s and [`spawn`]s processes. Give it to
//!    [`Sim::new`], or to `holdup::main` for a command line.
//! 2. **The running simulation is ambient.** [`hold`], [`now`] and the others take no environment.
//!    Bodies need not be `Send`; share state with `Rc`, `Cell` and `RefCell`.
//! 3. **Dropping a future cancels it**, and loses nothing. So [`timeout`], [`race!`] and
//!    [`interruptible`] work around any wait.

mod condition_queue;
#[cfg(feature = "runner")]
mod runner;

#[cfg(feature = "runner")]
pub use holdup_debug as debug;
pub use holdup_kernel::{
    Address, Calendar, Change, DateError, Elapsed, Ending, Entity, Envelope, ErrorKind, Inbox,
    Interrupted, Intervention, Killed, Live, Outcome, Point, Port, Process, ProcessId, Report,
    Sent, Sim, SimBuilder, SimError, Stream, Time, TimeError, Timer, ToTime, breakpoint, current,
    hold, hold_until, interruptible, now, observe, param, race, report, schedule, spawn, spawn_now,
    stop, timeout, trace, wait_until, yield_last,
};
#[cfg(feature = "runner")]
pub use holdup_lab as lab;
pub use holdup_stats as stats;
pub use holdup_stats::variate;
pub use holdup_toolkit::{
    Barrier, BatchMeans, Broadcast, Chart, Condition, Container, Counter, Event, Histogram, Level,
    Mutex, MutexGuard, Need, Number, Permit, Permits, Preempted, Proxy, Queue, Rendezvous,
    Resource, Semaphore, SemaphorePermit, Signal, Store, Tally, Ticker, Transition, TurnedAway,
    Watched, acquire_all, every,
};
#[cfg(feature = "runner")]
pub use holdup_trace as trace;
#[cfg(feature = "runner")]
pub use runner::{Runner, main};
pub use {rand, rand_distr};

/// The futures that Holdup's functions return. Models rarely need to name them.
pub mod future {
    pub use holdup_kernel::future::{
        Ended, Hold, Interruptible, Receive, ReceiveEnvelope, Timeout, WaitUntil,
    };
    pub use holdup_toolkit::future::{
        Acquire, AcquireAll, AcquireOrTurnedAway, Call, Drain, Fill, Get, Preemption, Put,
    };
}

/// For libraries that build on Holdup. Models do not need it.
///
/// - **A new thing to wait for**, such as a resource, keeps its waiters in a
///   [`Line`](extend::Line), describes one request with [`Request`](extend::Request) and wraps that
///   in a [`Wait`](extend::Wait). As a [`Part`](extend::Part), the report and the debugger see it.
///   If its waiters are handed nothing, and only look at its state again, it can be a
///   [`Monitor`](extend::Monitor) with a [`ConditionQueue`](extend::ConditionQueue) instead.
/// - **A new flag, or another way to run a model**, starts from `Flag` and `Invocation`, which come
///   with the feature `runner`.
/// - **An engine that runs regions apart** uses [`region`](extend::region).
pub mod extend {
    #[doc(hidden)]
    pub use holdup_kernel::extend::refuse_parameters;
    pub use holdup_kernel::extend::{
        Line, Owner, Part, Request, Running, Start, Ticket, Wait, Waiter, declare, fail, fail_at,
        fail_in, region, warn, warn_in_report,
    };
    pub use holdup_toolkit::extend::Gauge;

    pub use crate::condition_queue::{ConditionQueue, ConditionRequest, Monitor};
    #[cfg(feature = "runner")]
    pub use crate::runner::{Conclusion, Flag, Invocation};
}

/// Everything that most models need: `use holdup::prelude::*;`.
pub mod prelude {
    pub use holdup_kernel::{
        Address, Elapsed, Entity, Envelope, Inbox, Interrupted, Live, Port, Process, ProcessId,
        Report, Sim, SimError, Stream, Time, Timer, breakpoint, current, hold, hold_until,
        interruptible, now, param, race, schedule, spawn, spawn_now, stop, timeout, trace,
        wait_until, yield_last,
    };
    pub use holdup_stats::variate::{Arrivals, Variate};
    pub use holdup_toolkit::{
        Barrier, Broadcast, Condition, Event, Mutex, Rendezvous, Semaphore, Watched, every,
    };
    pub use holdup_toolkit::{BatchMeans, Counter, Histogram, Level, Tally};
    pub use holdup_toolkit::{Chart, Proxy};
    pub use holdup_toolkit::{Container, Queue, acquire_all};
    pub use holdup_toolkit::{Permit, Preempted, Resource, Store, TurnedAway};
}

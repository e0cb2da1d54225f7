//! The kernel of Holdup: time, the event queue, the executor, processes, entities, messages,
//! random streams and the observer seam.
//!
//! Models import the `holdup` crate, which re-exports all of this. [`observe`] is for tools that
//! watch a run, and [`extend`] for new things that processes can wait for.

// The scripts are here since they read this crate's private layout, and every model links it.
#![debugger_visualizer(gdb_script_file = "../gdb/bodies.py")]
#![debugger_visualizer(gdb_script_file = "../gdb/commands.py")]
#![debugger_visualizer(gdb_script_file = "../gdb/printers.py")]
#![debugger_visualizer(gdb_script_file = "../gdb/simulation.py")]
#![debugger_visualizer(gdb_script_file = "../gdb/stepping.py")]
#![debugger_visualizer(gdb_script_file = "../gdb/values.py")]

mod error;
mod executor;
mod message;
mod model;
pub mod observe;
mod outcome;
mod process;
mod queue;
mod region;
pub mod report;
mod sim;
mod time;
mod waiting;

pub use error::{ErrorKind, SimError};
pub use executor::{now, stop};
pub use message::{Address, Envelope, Inbox, Port, Sent};
pub use model::{Change, Entity, Intervention, Live, Point, Stream, breakpoint, param};
pub use outcome::Outcome;
pub use process::{
    Interrupted, Killed, Process, ProcessId, current, interruptible, spawn, spawn_now,
};
pub use report::Report;
pub use sim::{Ending, Sim, SimBuilder};
pub use time::{Calendar, DateError, Time, TimeError, ToTime};
pub use waiting::{Elapsed, Timer, hold, hold_until, schedule, timeout, wait_until, yield_last};

/// The futures that the kernel's functions return. Models rarely need to name them.
pub mod future {
    pub use crate::message::{Receive, ReceiveEnvelope};
    pub use crate::process::{Ended, Interruptible};
    pub use crate::waiting::{Hold, Timeout, WaitUntil};
}

/// What it takes to build a new thing that processes wait for, such as a resource.
///
/// Keep its waiters in a [`Line`](extend::Line), describe one request with
/// [`Request`](extend::Request) and wrap that in a [`Wait`](extend::Wait): cancellation, foreign
/// wakers and the log are then taken care of. Implement [`Part`](extend::Part) so that the report
/// and the debugger can see it.
pub mod extend {
    pub use crate::error::{fail, fail_at, fail_in, warn, warn_in_report};
    pub use crate::executor::Owner;
    pub use crate::model::refuse_parameters;
    pub use crate::observe::part::Part;
    pub use crate::report::place::declare;
    pub use crate::waiting::{Line, Request, Start, Ticket, Wait, Waiter};

    /// What it takes to divide a simulation into regions and run them apart. Models use the
    /// `holdup-parallel` crate, which is built on this.
    pub mod region {
        pub use crate::region::{
            Arrival, Host, Merge, Sender, announce_link, combine, deliver, enter_unnoticed,
            next_time, take_all,
        };
    }
}

/// For the macros and the toolkit: it may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::__future_around as future_around;
    pub use crate::model::note;
    pub use crate::waiting::{Race, Winner, fused};
}

mod sealed {
    pub trait Sealed {}
}

use sealed::Sealed;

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

// The layers, from the bottom up. Each uses only those before it.
#[macro_use]
mod core;

mod waiting;

mod model;

mod message;

mod inspect;

mod present;

mod driver;

pub use crate::core::{
    Change, Ending, Entity, ErrorKind, Killed, Point, Process, ProcessId, Time, TimeError, ToTime,
    current, hold, hold_until, now, spawn, spawn_now, stop, yield_last,
};
pub use driver::{Intervention, Outcome, Sim, SimBuilder, SimError};
pub use inspect::Report;
pub use message::{Address, Envelope, Inbox, Port, Sent};
pub use model::{Calendar, DateError, Live, Stream, breakpoint, param};
pub use waiting::{Elapsed, Interrupted, Timer, interruptible, schedule, timeout, wait_until};

/// The two windows on a run: an [`Observer`](observe::Observer) hears what happens, and a
/// [`View`](observe::View) shows what exists.
///
/// Logs, traces, the debugger and the diagrams are built on these alone.
pub mod observe {
    pub use crate::core::{Awaited, Cause, Happening, InboxId, MessageId, Observer, Record};
    pub use crate::inspect::{EventView, InboxView, PartView, ProcessView, View, WaitView};
    #[doc(hidden)]
    pub use crate::present::record as text;
}

/// What a run comes to: its end, its statistics, and who is still held up. A report is plain data, and
/// outlives its simulation.
pub mod report {
    pub use crate::core::Place;
    pub use crate::inspect::{Blocked, Deadlock, Report};
    pub use crate::model::{Bin, Parameter, Statistics};
}

/// The futures that the kernel's functions return. Models rarely need to name them.
pub mod future {
    pub use crate::core::{Ended, Hold};
    pub use crate::message::{Receive, ReceiveEnvelope};
    pub use crate::waiting::{Interruptible, Timeout, WaitUntil};
}

/// What it takes to build a new thing that processes wait for, such as a resource.
///
/// Keep its waiters in a [`Line`](extend::Line), describe one request with
/// [`Request`](extend::Request) and wrap that in a [`Wait`](extend::Wait): cancellation, foreign
/// wakers and the log are then taken care of. Implement [`Part`](extend::Part) so that the report
/// and the debugger can see it.
pub mod extend {
    pub use crate::core::{
        Line, Owner, Request, Running, Start, Ticket, Wait, Waiter, fail, fail_at, warn,
        warn_in_report,
    };
    pub use crate::model::{Part, declare, fail_in, refuse_parameters};

    /// What it takes to divide a simulation into regions and run them apart. Models use the
    /// `holdup-parallel` crate, which is built on this.
    pub mod region {
        pub use crate::driver::region::{
            Arrival, Host, Sender, announce_link, combine, deliver, enter_unnoticed, next_time,
            take_all,
        };
        pub use crate::model::Merge;
    }
}

/// For the macros: it may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::model::note;
    pub use crate::waiting::{Race, Winner};
}

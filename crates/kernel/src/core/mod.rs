//! The core: time, the event queue, processes, and the executor that polls them. It names nothing
//! above it. Upper layers keep their state in [extensions](Core::extension), schedule events through
//! a [`Source`], and hear of what happens as [observers](Observer).
//!
//! # The life of an event
//!
//! 1. It is **scheduled**: an entry with its time, its source and a key goes into the `queue`.
//! 2. It may be **cancelled**. That only marks it, and the queue discards it later.
//! 3. The `executor` **takes** the first live entry, and sets the clock to its time.
//! 4. It **fires**. A timer wakes whoever polled its `hold`, a message is offered to its inbox, and
//!    an action runs.
//! 5. Every process that this woke is **polled**, in the order woken, until none is ready. Only then
//!    is the next event taken.
//!
//! # The life of a process
//!
//! 1. It is **spawned**: it gets a `header`, its body is boxed, and it joins the ready queue.
//! 2. It is **polled** until it awaits something that is not ready. That future records a
//!    [`Wakeup`] with a timer or in a wait queue.
//! 3. It is **woken**, by its event or by whoever serves that queue, and goes back to step 2.
//! 4. It **ends** by returning or being killed. Either way its body is dropped, which withdraws its
//!    waits and gives back what it holds. Those who wait for its end are woken.
//! 5. Its header and box are **reused** once nothing refers to them.
//!
//! No `RefCell` of the core is borrowed while model code runs, since a body, a destructor, an
//! observer or another crate's waker may call back in.

mod ambient;
mod body;
mod delay;
mod executor;
mod extension;
mod failure;
mod header;
mod hold;
mod observer;
mod place;
mod pool;
mod process;
mod queue;
#[allow(unsafe_code)]
mod raw;
mod ready;
#[macro_use]
mod record;
mod source;
mod stall;
mod subject;
mod teardown;
mod time;
mod wait;
mod wakeup;

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

pub use ambient::{Owner, Running, now, stop};
pub(crate) use body::boxed;
pub use executor::Ending;
pub(crate) use extension::Extensions;
pub use failure::{ErrorKind, fail, fail_at, warn, warn_in_report};
pub(crate) use failure::{Failure, Incident};
pub(crate) use header::{Flags, NONE};
pub use hold::{Hold, hold, hold_until, yield_last};
pub use observer::Observer;
pub(crate) use observer::Observers;
pub use place::Place;
pub(crate) use pool::Pool;
pub(crate) use process::ProcessExtras;
pub use process::{Ended, Killed, Process, ProcessId, current, spawn, spawn_now};
pub(crate) use queue::{Entry, Rank};
pub(crate) use raw::prefetch;
pub use record::{Awaited, Cause, Happening, InboxId, MessageId, Record};
pub(crate) use source::{Source, TIMER};
pub use subject::{Change, Entity, Point};
pub use time::{Time, TimeError, ToTime};
pub(crate) use wait::{Arena, List};
pub use wait::{Line, Request, Start, Ticket, Wait, Waiter};
pub(crate) use wakeup::Wakeup;

/// Tells the gdb scripts that this is not a release build.
#[cfg(debug_assertions)]
#[used]
static DEBUG_BUILD: bool = true;

/// One simulation, or one region of one.
pub(crate) struct Core {
    pub owner: Owner,
    pub region: Region,
    pub now: Cell<Time>,
    pub events: Cell<u64>,
    pub queue: RefCell<queue::EventQueue>,
    pub processes: process::Processes,
    pub executor: executor::Executor,
    pub observers: Observers,
    pub diagnostics: failure::Diagnostics,
    sources: source::Sources,
    extensions: Extensions,
    ambient: ambient::Ambient,
}

/// Which region a core is.
#[derive(Clone, Default)]
pub(crate) struct Region {
    /// From 1, or 0 if it is a whole simulation.
    pub number: u32,
    /// Its name and a dot, or nothing.
    pub prefix: String,
}

impl Core {
    pub fn new(region: Region, stall_limit: u64, observers: Observers) -> Rc<Core> {
        let core = ambient::register(|owner, this: Weak<Core>| Core {
            owner,
            region,
            now: Cell::default(),
            events: Cell::default(),
            queue: RefCell::default(),
            processes: process::Processes::default(),
            executor: executor::Executor::new(stall_limit),
            observers,
            diagnostics: failure::Diagnostics::default(),
            sources: source::Sources::default(),
            extensions: Extensions::default(),
            ambient: ambient::Ambient::new(this),
        });
        core.set_observed(core.observers.exist());
        core
    }

    /// An upper layer's state of this type, which starts as its default.
    #[inline]
    pub fn extension<T: Default + 'static>(&self) -> &T {
        self.extensions.get_or_insert_with(T::default)
    }

    /// Gives an extension another start than its default. Call it before any use of that.
    pub fn attach<T: 'static>(&self, extension: T) {
        self.extensions.get_or_insert_with(|| extension);
    }

    /// A name as it is known outside its region: `north.quay`.
    pub fn qualified(&self, name: &str) -> String {
        let prefix = &self.region.prefix;
        format!("{prefix}{}", name.strip_prefix(prefix).unwrap_or(name))
    }
}

//! The state of one simulation, and the executor that drives it.
//!
//! No `RefCell` of the kernel is borrowed while model code runs: a body, a destructor, an
//! observer or another crate's waker may all call back in.

mod ambient;
mod body;
mod foresee;
#[allow(unsafe_code)]
mod raw;
mod ready;
mod run;
mod slots;
mod stall;
mod teardown;
#[allow(unsafe_code)]
mod waker;
mod wakeup;

use std::any::{Any, TypeId};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::{Rc, Weak};

use crate::model::{Entities, Settings, Streams};
use crate::observe::part::Parts;
use crate::observe::{Cause, Observers};
use crate::process::Functions;
use crate::queue::{Entry, EventQueue};
use crate::region::Regions;
use crate::report::{Declarations, Place};
use crate::waiting::{Conditions, Waiter};
use crate::{SimError, Time};

pub use ambient::{Owner, now, stop};
pub(crate) use body::Body;
pub(crate) use raw::{prefetch, rebox};
pub(crate) use slots::{Flags, NONE, Slots};
pub(crate) use wakeup::Wakeup;

/// Tells the gdb scripts that this is not a release build.
#[cfg(debug_assertions)]
#[used]
static DEBUG_BUILD: bool = true;

pub(crate) struct Kernel {
    pub owner: Owner,
    this: Weak<Kernel>,
    pub now: Cell<Time>,
    pub events: Cell<u64>,
    pub core: RefCell<Core>,
    /// The slot of the process that is running, or [`NONE`].
    pub running: Cell<u32>,
    /// The entity on whose behalf a scheduled action is running, or [`NONE`].
    pub acting_for: Cell<u32>,
    /// How many `spawn_now` calls are on the stack.
    pub nesting: Cell<u32>,
    /// The run returns to its caller once this many events have happened.
    pub pause_at: Cell<u64>,
    pub stopped: Cell<bool>,
    /// Whether code outside the run has been let in since it paused.
    pub entered: Cell<bool>,
    pub stall: stall::Stall,
    pub conditions: Conditions,
    pub observers: Observers,
    pub functions: RefCell<Functions>,
    pub entities: RefCell<Entities>,
    pub parts: RefCell<Parts>,
    pub declarations: Declarations,
    pub streams: Streams,
    pub regions: Regions,
    pub settings: Settings,
    pub calendar: Cell<Option<crate::Calendar>>,
    pub warnings: RefCell<Vec<String>>,
    pub warned_of_rounding: Cell<bool>,
    /// The first error at each line that asked for a delay past the end of time.
    pub overlong_delays: RefCell<Vec<SimError>>,
    /// Whether an unwind will be turned into a `SimError`.
    pub catching: Cell<bool>,
    pub panicked_at: Cell<Option<Place>>,
}

/// What nearly every operation touches, behind one borrow.
#[derive(Default)]
pub(crate) struct Core {
    pub queue: EventQueue,
    pub slots: Slots,
    pub ready: ready::Ready,
    pub foreign: slab::Slab<wakeup::Foreign>,
    pub sources: Vec<Rc<dyn Source>>,
    /// Indices into `sources`. Only for looking up: its order differs from build to build.
    source_of_type: BTreeMap<TypeId, u32>,
    /// Working space for `foresee`.
    foreseen: Vec<u32>,
}

/// The `source` of an entry whose key is the slot of a timer.
pub(crate) const TIMER: u32 = u32::MAX;

/// Whatever schedules events other than timers: the messages, or the actions, of one type.
pub(crate) trait Source: Any {
    /// Makes a live event happen. If all it has left to do is to wake one waiter, it may leave that
    /// to the executor, which can skip the ready queue.
    fn happen(&self, key: u32, kernel: &Kernel) -> Option<Wakeup>;

    /// Frees a cancelled event's key and returns true, or returns false for a live event. The
    /// core is borrowed meanwhile.
    fn discard(&self, key: u32) -> bool;

    /// Prefetches what its own events among `upcoming` will touch, and adds the slots that they
    /// are likely to wake.
    fn foresee(&self, _upcoming: &[Entry], _slots: &mut Vec<u32>) {}

    /// What a pending event is, and the text of its message; `None` if it was cancelled.
    fn describe(&self, key: u32) -> Option<(Cause, String)>;

    /// Adds this source's inboxes, or just one entity's, to a view.
    fn inboxes(&self, _entity: Option<u32>, _visit: &mut dyn FnMut(InboxState<'_>)) {}

    /// Drops every value of the model's that it holds, and says whether there were any.
    fn clear(&self) -> bool;
}

/// An inbox, as its source shows it.
pub(crate) struct InboxState<'a> {
    pub id: crate::observe::InboxId,
    pub deferred_count: usize,
    pub deferred: &'a mut dyn Iterator<Item = (Time, &'a dyn std::fmt::Debug)>,
    /// Each waiter, and whether it takes only new arrivals.
    pub waiters: &'a mut dyn Iterator<Item = (Waiter, bool)>,
}

impl Kernel {
    pub fn new(settings: Settings, observers: Observers) -> Rc<Kernel> {
        ambient::register(|owner, this| Kernel {
            owner,
            this,
            now: Cell::default(),
            events: Cell::default(),
            core: RefCell::default(),
            running: Cell::new(NONE),
            acting_for: Cell::new(NONE),
            nesting: Cell::default(),
            pause_at: Cell::default(),
            stopped: Cell::default(),
            entered: Cell::default(),
            stall: stall::Stall::new(settings.stall_limit),
            conditions: Conditions::default(),
            observers,
            functions: RefCell::default(),
            entities: RefCell::default(),
            parts: RefCell::default(),
            declarations: Declarations::default(),
            streams: Streams::default(),
            regions: Regions::default(),
            settings,
            warnings: RefCell::default(),
            calendar: Cell::default(),
            warned_of_rounding: Cell::default(),
            overlong_delays: RefCell::default(),
            catching: Cell::default(),
            panicked_at: Cell::default(),
        })
    }

    /// The source of type `S`, made from its index if there is none yet.
    pub fn source<S: Source>(&self, make: impl FnOnce(u32) -> S) -> Rc<S> {
        let Core { sources, source_of_type, .. } = &mut *self.core.borrow_mut();
        let index = *source_of_type.entry(TypeId::of::<S>()).or_insert_with(|| {
            let index = sources.len() as u32;
            sources.push(Rc::new(make(index)));
            index
        });
        let source: Rc<dyn Any> = sources[index as usize].clone();
        source.downcast().expect("a source is filed under its type")
    }
}

impl Core {
    /// The queue, and the test that frees its dead entries.
    #[inline]
    pub fn queue_and_discard(&mut self) -> (&mut EventQueue, impl FnMut(Entry) -> bool) {
        let Core { queue, slots, sources, .. } = self;
        (queue, |entry: Entry| match entry.source() {
            TIMER => slots.discard_timer(entry.key()),
            source => sources[source as usize].discard(entry.key()),
        })
    }

    /// Notes that one queued event has been marked as cancelled.
    #[inline]
    pub fn cancel_event(&mut self) {
        let (queue, discard) = self.queue_and_discard();
        queue.cancel(discard);
    }
}

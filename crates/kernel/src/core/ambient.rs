//! The running simulation is ambient: model code finds it through a thread-local, and every
//! handle remembers which simulation it belongs to.
//!
//! Hot paths find the core once and hand it down. The rest take an `Rc`, which costs a
//! little more and reads better.

use std::cell::{Cell, RefCell};
use std::num::NonZeroU32;
use std::panic::Location;
use std::rc::{Rc, Weak};
use std::sync::atomic::{AtomicU32, Ordering};

use super::raw::{Entries, with_current};
use super::{Core, ProcessId, Time, fail, fail_at};

thread_local! {
    static ALIVE: RefCell<Vec<Weak<Core>>> = const { RefCell::new(Vec::new()) };
}

/// The simulation that a handle belongs to.
///
/// It differs from run to run, so it is neither ordered nor printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Owner(NonZeroU32);

impl std::fmt::Debug for Owner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Owner")
    }
}

/// What makes a core the ambient simulation.
pub(super) struct Ambient {
    this: Weak<Core>,
    pub entries: Entries,
    /// The core's owner, minus 1 if it is observed. So one comparison lets a handle take its fast path.
    fast_owner: Cell<u32>,
}

impl Ambient {
    pub fn new(this: Weak<Core>) -> Ambient {
        Ambient { this, entries: Entries::default(), fast_owner: Cell::new(0) }
    }
}

/// The running simulation. An operation that is given this need not look for it again.
#[derive(Clone, Copy)]
pub struct Running<'a> {
    pub(crate) core: &'a Core,
    /// A constant on the fast paths, so that they compile to nothing about observers.
    is_observed: bool,
}

impl<'a> Running<'a> {
    #[inline(always)]
    pub(crate) fn new(core: &'a Core) -> Running<'a> {
        Running { core, is_observed: core.is_observed() }
    }

    /// The simulated time.
    #[inline(always)]
    pub fn now(self) -> Time {
        self.core.now.get()
    }

    /// Whether it has an observer.
    #[inline(always)]
    pub fn is_observed(self) -> bool {
        self.is_observed
    }

    /// The process that is running, if one is.
    #[inline(always)]
    pub fn process(self) -> Option<ProcessId> {
        self.core.running_process()
    }
}

impl std::fmt::Debug for Running<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Running").field("now", &self.now()).finish_non_exhaustive()
    }
}

pub(super) fn register(make: impl FnOnce(Owner, Weak<Core>) -> Core) -> Rc<Core> {
    static MADE: AtomicU32 = AtomicU32::new(0);
    // Owners are odd, so that an even number matches none.
    let owner = Owner(NonZeroU32::MIN | MADE.fetch_add(2, Ordering::Relaxed));
    let core = Rc::new_cyclic(|this| make(owner, this.clone()));
    ALIVE.with_borrow_mut(|alive| {
        alive.retain(|core| core.strong_count() > 0);
        alive.push(Rc::downgrade(&core));
    });
    core
}

impl Core {
    #[inline(always)]
    pub(crate) fn is_observed(&self) -> bool {
        self.ambient.fast_owner.get() & 1 == 0
    }

    pub(super) fn set_observed(&self, is_observed: bool) {
        self.ambient.fast_owner.set(self.owner.0.get() - u32::from(is_observed));
    }

    /// Lends the running simulation, which the function `name` at `location` needs.
    #[inline(always)]
    #[track_caller]
    pub(crate) fn with<T>(name: &str, location: &Location<'_>, work: impl FnOnce(&Core) -> T) -> T {
        let Some(result) = Core::try_with(work) else { outside(name, location) };
        result
    }

    #[inline(always)]
    pub(crate) fn try_with<T>(work: impl FnOnce(&Core) -> T) -> Option<T> {
        with_current(
            #[inline(always)]
            |core| Some(work(core?)),
        )
    }

    /// The running simulation, which the function `name` needs.
    #[track_caller]
    pub(crate) fn current(name: &str) -> Rc<Core> {
        Core::with(name, Location::caller(), Core::shared)
    }

    pub(crate) fn shared(&self) -> Rc<Core> {
        self.ambient.this.upgrade().expect("a running core is alive")
    }

    /// A simulation of this thread that is alive, though perhaps not running.
    #[cold]
    pub(super) fn find(wanted: impl Fn(&Core) -> bool) -> Option<Rc<Core>> {
        let find = |alive: &RefCell<Vec<Weak<Core>>>| {
            alive.borrow().iter().filter_map(Weak::upgrade).find(|core| wanted(core))
        };
        ALIVE.try_with(find).ok().flatten()
    }
}

#[cold]
#[track_caller]
fn outside(name: &str, location: &Location<'_>) -> ! {
    fail_at(
        location,
        format_args!(
            "`{name}` was called outside a simulation; call it from a model or a process, \
             under `holdup::main`, `Sim::new` or `Sim::block_on`"
        ),
    )
}

#[cold]
fn stranger(what: &str, location: &Location<'_>) -> ! {
    fail_at(
        location,
        format_args!(
            "{what} was used outside the simulation that made it; make handles inside the model \
             function, and use `Sim::enter` to reach them between runs"
        ),
    )
}

impl Owner {
    /// The simulation that is running on this thread, if any.
    pub fn running() -> Option<Owner> {
        Core::try_with(|core| core.owner)
    }

    /// The running simulation. If there is none, the panic names the function `name`.
    #[inline]
    #[track_caller]
    pub fn current(name: &str) -> Owner {
        Core::with(name, Location::caller(), |core| core.owner)
    }

    /// Fails unless this simulation is the one running, and gives its time. `what` names the
    /// handle in the error, as in "a resource".
    #[inline(always)]
    #[track_caller]
    pub fn check(self, what: &str) -> Time {
        self.with(what, Location::caller(), |core| core.now.get())
    }

    /// This simulation's time, running or not; `None` once it has been dropped.
    #[inline]
    pub fn now(self) -> Option<Time> {
        self.visit(|core| core.now.get())
    }

    /// Runs `work` inside this simulation, running or not, unless it has been dropped. This is
    /// for destructors, which must work anywhere.
    #[inline]
    pub fn enter<T>(self, work: impl FnOnce() -> T) -> Option<T> {
        self.visit(|_| work())
    }

    /// Like [`check`](Owner::check), but lends the simulation to `work`.
    #[inline(always)]
    #[track_caller]
    pub fn lend<T>(self, what: &str, work: impl FnOnce(Running<'_>) -> T) -> T {
        self.with(
            what,
            Location::caller(),
            #[inline(always)]
            |core| work(Running::new(core)),
        )
    }

    /// Gives `work` this simulation if it is the one running and has no observer, which is the case
    /// that is worth making fast.
    #[inline(always)]
    pub fn if_unobserved<T>(self, work: impl FnOnce(Option<Running<'_>>) -> T) -> T {
        with_current(
            #[inline(always)]
            |core| match core {
                Some(core) if core.ambient.fast_owner.get() == self.0.get() => {
                    work(Some(Running { core, is_observed: false }))
                }
                _ => work(None),
            },
        )
    }

    /// Whether this simulation is running and has an observer.
    #[inline]
    pub fn is_observed(self) -> bool {
        Core::try_with(|core| core.ambient.fast_owner.get() == self.0.get() - 1) == Some(true)
    }

    /// The number of the region that this is, or 0.
    #[inline]
    pub(crate) fn region(self) -> u32 {
        self.visit(|core| core.region.number).unwrap_or(0)
    }

    #[inline]
    pub(crate) fn by_region(self, other: Owner) -> std::cmp::Ordering {
        if self == other { std::cmp::Ordering::Equal } else { self.region().cmp(&other.region()) }
    }

    /// Lends this simulation, which must be the one running.
    #[inline(always)]
    pub(crate) fn with<T>(
        self,
        what: &str,
        location: &Location<'_>,
        work: impl FnOnce(&Core) -> T,
    ) -> T {
        with_current(
            #[inline(always)]
            |core| match core {
                Some(core) if core.owner == self => work(core),
                _ => stranger(what, location),
            },
        )
    }

    #[track_caller]
    pub(crate) fn core(self, what: &str) -> Rc<Core> {
        self.with(what, Location::caller(), Core::shared)
    }

    /// Lends this simulation, entering it if need be, unless it has been dropped.
    #[inline(always)]
    pub(crate) fn visit<T>(self, work: impl FnOnce(&Core) -> T) -> Option<T> {
        with_current(
            #[inline(always)]
            |core| match core {
                Some(core) if core.owner == self => Some(work(core)),
                _ => self.visit_from_outside(work),
            },
        )
    }

    #[cold]
    #[inline(never)]
    fn visit_from_outside<T>(self, work: impl FnOnce(&Core) -> T) -> Option<T> {
        let core = Core::find(|core| core.owner == self)?;
        Some(core.enter(|| work(&core)))
    }
}

/// The simulated time.
#[inline]
#[track_caller]
pub fn now() -> Time {
    Core::with("now", Location::caller(), |core| core.now.get())
}

/// Ends the run once every process that the current event woke has blocked.
#[track_caller]
pub fn stop() {
    let core = Core::current("stop");
    if core.region.number != 0 {
        fail(
            "`stop` was called in a region, but the others may be far ahead\n\
             end the run with --until, or let the events run out",
        );
    }
    core.executor.is_stopped.set(true);
    core.executor.pause_at.set(0);
}

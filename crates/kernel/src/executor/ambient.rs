//! The running simulation is ambient: model code finds it through a thread-local, and every
//! handle remembers which simulation it belongs to.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::panic::Location;
use std::rc::{Rc, Weak};
use std::sync::atomic::{AtomicU32, Ordering};

use super::Kernel;
use crate::Time;
use crate::error::fail_at;

thread_local! {
    // Without a destructor, an access is one load. It is empty whenever the thread could end.
    static CURRENT: ManuallyDrop<RefCell<Option<Rc<Kernel>>>> =
        const { ManuallyDrop::new(RefCell::new(None)) };

    static ALIVE: RefCell<Vec<Weak<Kernel>>> = const { RefCell::new(Vec::new()) };
}

/// The simulation that a handle belongs to.
///
/// It differs from run to run, so it is neither ordered nor printed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Owner(pub(super) u32);

impl std::fmt::Debug for Owner {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Owner")
    }
}

pub(super) fn register(make: impl FnOnce(Owner) -> Kernel) -> Rc<Kernel> {
    static MADE: AtomicU32 = AtomicU32::new(0);
    let kernel = Rc::new(make(Owner(MADE.fetch_add(1, Ordering::Relaxed))));
    ALIVE.with_borrow_mut(|alive| {
        alive.retain(|kernel| kernel.strong_count() > 0);
        alive.push(Rc::downgrade(&kernel));
    });
    kernel
}

/// Puts back the simulation that was current before.
pub(crate) struct Entered(Option<Rc<Kernel>>);

impl Drop for Entered {
    fn drop(&mut self) {
        CURRENT.with(|current| current.replace(self.0.take()));
    }
}

impl Kernel {
    pub(crate) fn enter(self: &Rc<Kernel>) -> Entered {
        Entered(CURRENT.with(|current| current.replace(Some(self.clone()))))
    }

    #[inline]
    pub(crate) fn try_current() -> Option<Rc<Kernel>> {
        CURRENT.with(|current| current.borrow().clone())
    }

    /// The running simulation, which the function `name` needs.
    #[inline]
    #[track_caller]
    pub(crate) fn current(name: &str) -> Rc<Kernel> {
        Kernel::current_at(name, Location::caller())
    }

    #[inline]
    #[track_caller]
    pub(crate) fn current_at(name: &str, location: &Location<'_>) -> Rc<Kernel> {
        match Kernel::try_current() {
            Some(kernel) => kernel,
            None => outside(name, location),
        }
    }

    /// A simulation of this thread that is alive, though perhaps not running.
    #[cold]
    pub(super) fn find(wanted: impl Fn(&Kernel) -> bool) -> Option<Rc<Kernel>> {
        let find = |alive: &RefCell<Vec<Weak<Kernel>>>| {
            alive.borrow().iter().filter_map(Weak::upgrade).find(|kernel| wanted(kernel))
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
#[track_caller]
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
    /// The running simulation. If there is none, the panic names the function `name`.
    #[inline]
    #[track_caller]
    pub fn current(name: &str) -> Owner {
        Kernel::current(name).owner
    }

    /// Fails unless this simulation is the one running, and gives its time. `what` names the
    /// handle in the error, as in "a resource".
    #[inline]
    #[track_caller]
    pub fn check(self, what: &str) -> Time {
        self.kernel(what).now.get()
    }

    /// This simulation's time, running or not; `None` once it has been dropped.
    #[inline]
    pub fn now(self) -> Option<Time> {
        self.visit(|kernel| kernel.now.get())
    }

    /// Runs `work` inside this simulation, running or not, unless it has been dropped. This is
    /// for destructors, which must work anywhere.
    #[inline]
    pub fn enter<T>(self, work: impl FnOnce() -> T) -> Option<T> {
        self.visit(|_| work())
    }

    #[inline]
    #[track_caller]
    pub(crate) fn kernel(self, what: &str) -> Rc<Kernel> {
        self.kernel_at(what, Location::caller())
    }

    #[inline]
    #[track_caller]
    pub(crate) fn kernel_at(self, what: &str, location: &Location<'_>) -> Rc<Kernel> {
        match Kernel::try_current() {
            Some(kernel) if kernel.owner == self => kernel,
            _ => stranger(what, location),
        }
    }

    #[inline]
    pub(crate) fn visit<T>(self, work: impl FnOnce(&Kernel) -> T) -> Option<T> {
        let (kernel, _entered) = match Kernel::try_current() {
            Some(kernel) if kernel.owner == self => (kernel, None),
            _ => self.enter_from_outside().map(|(kernel, entered)| (kernel, Some(entered)))?,
        };
        Some(work(&kernel))
    }

    #[cold]
    fn enter_from_outside(self) -> Option<(Rc<Kernel>, Entered)> {
        let kernel = Kernel::find(|kernel| kernel.owner == self)?;
        let entered = kernel.enter();
        Some((kernel, entered))
    }
}

/// The simulated time.
#[inline]
#[track_caller]
pub fn now() -> Time {
    Kernel::current("now").now.get()
}

/// Ends the run once every process that the current event woke has blocked.
#[track_caller]
pub fn stop() {
    let kernel = Kernel::current("stop");
    kernel.stopped.set(true);
    kernel.pause_at.set(0);
}

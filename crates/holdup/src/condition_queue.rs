//! Waiting for a condition: a waiter is woken, and checks for itself whether it holds.
//!
//! Waking hands nothing over, so a wait that is cancelled after it has nothing to put back.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt;
use std::ops::Deref;
use std::panic::Location;

use holdup_kernel::extend::{Line, Owner, Part, Request, Start, Ticket, Wait, Waiter};
use holdup_kernel::observe::Awaited;

/// A [`Part`] whose processes wait in a [`ConditionQueue`] for its state to change.
///
/// ```
/// use std::{cell::Cell, panic::Location, rc::Rc};
///
/// use holdup::extend::{ConditionQueue, Monitor, Owner, Part, Waiter};
/// use holdup::prelude::*;
///
/// struct Tide {
///     owner: Owner,
///     depth: Cell<u32>,
///     queue: ConditionQueue<Tide>,
/// }
///
/// impl Part for Tide {
///     fn name(&self) -> String { "tide".into() }
///     fn kind(&self) -> &'static str { "tide" }
///     fn waiting(&self) -> Vec<(Waiter, String)> { self.queue.waiting(self) }
/// }
///
/// impl Monitor for Tide {
///     type Condition = u32;
///     type Key = ();
///     const HANDLE: &'static str = "a tide";
///
///     fn owner(&self) -> Owner { self.owner }
///     fn queue(&self) -> &ConditionQueue<Tide> { &self.queue }
///     fn describe(&self, depth: u32) -> String { format!("{depth} m of water") }
/// }
///
/// let sailed = Sim::block_on(async {
///     let owner = Owner::current("Tide::new");
///     let tide = Rc::new(Tide { owner, depth: Cell::new(0), queue: ConditionQueue::default() });
///     owner.register(&tide);
///     for depth in 1..=5 {
///         let tide = tide.clone();
///         schedule(10 * depth, move || {
///             tide.depth.set(depth);
///             tide.queue.wake_if(|needed| needed <= depth);
///         });
///     }
///     while tide.depth.get() < 3 {
///         ConditionQueue::wait(&*tide, 3, Location::caller()).await;
///     }
///     now()
/// })?;
/// assert_eq!(sailed, 30);
/// # Ok::<(), SimError>(())
/// ```
pub trait Monitor: Part + Sized {
    /// What one waiter waits for.
    type Condition: Copy;

    /// What [`ConditionQueue::wake_key`] finds waiters by, or `()` if that is not used.
    type Key: Copy + Ord;

    /// What to call the part if it is used in the wrong simulation, as in "a socket".
    const HANDLE: &'static str;

    /// The simulation that the part belongs to.
    fn owner(&self) -> Owner;

    /// Where its processes wait.
    fn queue(&self) -> &ConditionQueue<Self>;

    /// A condition, in the words that follow "waits for".
    fn describe(&self, condition: Self::Condition) -> String;

    /// The key of a condition. Waiters that have none cost nothing to index.
    fn key(_condition: Self::Condition) -> Option<Self::Key> {
        None
    }
}

/// The processes that wait on a [`Monitor`], in the order that they came.
pub struct ConditionQueue<M: Monitor> {
    line: RefCell<Line<M::Condition>>,
    /// Those that have a key and have not been woken.
    by_key: RefCell<BTreeSet<(M::Key, Ticket)>>,
}

impl<M: Monitor> ConditionQueue<M> {
    /// Waits in a monitor's queue until woken, even if the condition holds already. Reports give
    /// `location` as the place of the wait.
    pub fn wait<P: Deref<Target = M>>(
        monitor: P,
        condition: M::Condition,
        location: &'static Location<'static>,
    ) -> Wait<ConditionRequest<P>> {
        Wait::at(ConditionRequest { monitor, condition }, location)
    }

    /// How many wait, and have not been woken.
    pub fn len(&self) -> usize {
        self.line.borrow().len()
    }

    /// Whether nobody waits to be woken.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Who waits and for what, as [`Part::waiting`] gives it.
    pub fn waiting(&self, monitor: &M) -> Vec<(Waiter, String)> {
        let line = self.line.borrow();
        line.iter().map(|ticket| (line.waiter(ticket), monitor.describe(line[ticket]))).collect()
    }

    /// Wakes the first waiter, and says whether there was one.
    pub fn wake_first(&self) -> bool {
        let mut line = self.line.borrow_mut();
        line.first().map(|ticket| self.wake(&mut line, ticket)).is_some()
    }

    /// Wakes, in order, those whose condition `holds`, which must not use the queue.
    pub fn wake_if(&self, mut holds: impl FnMut(M::Condition) -> bool) {
        let mut line = self.line.borrow_mut();
        let mut next = line.first();
        while let Some(ticket) = next {
            next = line.after(ticket);
            if holds(line[ticket]) {
                self.wake(&mut line, ticket);
            }
        }
    }

    /// Wakes those whose condition has this key, without looking at any other. Their order is the
    /// same in every run, but need not be the order in which they came.
    pub fn wake_key(&self, key: M::Key) {
        let first = || self.by_key.borrow().range((key, Ticket::FIRST)..).next().copied();
        while let Some((_, ticket)) = first().filter(|it| it.0 == key) {
            self.wake(&mut self.line.borrow_mut(), ticket);
        }
    }

    fn wake(&self, line: &mut Line<M::Condition>, ticket: Ticket) {
        self.unindex(line[ticket], ticket);
        line.call(ticket);
    }

    fn unindex(&self, condition: M::Condition, ticket: Ticket) {
        if let Some(key) = M::key(condition) {
            self.by_key.borrow_mut().remove(&(key, ticket));
        }
    }
}

impl<M: Monitor> Default for ConditionQueue<M> {
    fn default() -> ConditionQueue<M> {
        ConditionQueue { line: RefCell::default(), by_key: RefCell::default() }
    }
}

impl<M: Monitor> fmt::Debug for ConditionQueue<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConditionQueue").field("line", &self.line).finish_non_exhaustive()
    }
}

/// The request of [`ConditionQueue::wait`]. `P` points to the monitor, as a reference or an `Rc`.
pub struct ConditionRequest<P: Deref<Target: Monitor>> {
    monitor: P,
    condition: <P::Target as Monitor>::Condition,
}

impl<P: Deref<Target: Monitor>> Request for ConditionRequest<P> {
    type Output = ();
    const HANDLE: &'static str = P::Target::HANDLE;

    fn owner(&self) -> Owner {
        self.monitor.owner()
    }

    fn start(&mut self, waiter: Waiter) -> Start<()> {
        let queue = self.monitor.queue();
        let ticket = queue.line.borrow_mut().join(waiter, 0, self.condition);
        if let Some(key) = P::Target::key(self.condition) {
            queue.by_key.borrow_mut().insert((key, ticket));
        }
        Start::Queued(ticket)
    }

    fn collect(&mut self, ticket: Ticket) -> Option<()> {
        self.monitor.queue().line.borrow_mut().collect(ticket).map(drop)
    }

    fn withdraw(&mut self, ticket: Ticket) {
        let queue = self.monitor.queue();
        queue.line.borrow_mut().leave(ticket);
        queue.unindex(self.condition, ticket);
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        self.monitor.queue().line.borrow_mut().replace_waiter(ticket, waiter);
    }

    fn awaited(&self, _: Ticket) -> Awaited {
        Awaited::Part { name: self.monitor.name(), what: self.monitor.describe(self.condition) }
    }
}

impl<P: Deref<Target: Monitor>> fmt::Debug for ConditionRequest<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ConditionRequest").finish_non_exhaustive()
    }
}

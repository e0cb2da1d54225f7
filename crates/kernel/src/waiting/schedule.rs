//! The event style: a closure that runs at a later time, outside any process.
//!
//! Each type of closure has a pool of its own, so that none is boxed.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Debug};
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use crate::core::{
    Cause, Core, Entry, Happening, NONE, Owner, Pool, Rank, Source, Time, ToTime, Wakeup,
};

/// Runs `action` after `delay`. Dropping the [`Timer`] does not cancel it.
///
/// ```
/// # use holdup::prelude::*;
/// let report = Sim::new(|| {
///     schedule(4, || trace!("rang at {}", now()));
///     schedule(9, || unreachable!()).cancel();
/// })
/// .run()?;
/// assert_eq!(report.end_time(), 4);
/// # Ok::<(), holdup::SimError>(())
/// ```
#[track_caller]
pub fn schedule(delay: impl ToTime, action: impl FnOnce() + 'static) -> Timer {
    let location = Location::caller();
    Core::with("schedule", location, |core| {
        let due = core.due(core.delay(delay, location), location);
        core.announce(|| Happening::Schedules { due, location });
        let action = Action { work: action, entity: core.running_entity(), location, serial: 0 };
        Actions::of(core).add(action, due, Rank::default(), core)
    })
}

/// An action that was [`schedule`]d.
pub struct Timer {
    owner: Owner,
    due: Time,
    rank: Rank,
    key: u32,
    serial: u32,
    /// [`Actions::withdraw`], for the action's type.
    withdraw: fn(&mut Timer, Then, &Core) -> bool,
    not_send: PhantomData<Rc<()>>,
}

/// What becomes of an action that is withdrawn.
enum Then {
    Drop,
    ScheduleAgain,
}

impl Timer {
    /// Drops the action. Returns false if it has run or was cancelled already.
    #[track_caller]
    pub fn cancel(&self) -> bool {
        let core = self.owner.core("a timer");
        (self.withdraw)(&mut Timer { ..*self }, Then::Drop, &core)
    }

    /// Among events at one time, lower priorities go first. The default is 0.
    #[track_caller]
    pub fn priority(self, priority: i32) -> Timer {
        self.schedule_again(|rank| rank.priority = priority)
    }

    /// Goes ahead of the events already scheduled with the same time and priority.
    #[track_caller]
    pub fn lifo(self) -> Timer {
        self.schedule_again(|rank| rank.lifo = true)
    }

    #[track_caller]
    fn schedule_again(mut self, change: impl FnOnce(&mut Rank)) -> Timer {
        let core = self.owner.core("a timer");
        change(&mut self.rank);
        (self.withdraw)(&mut self, Then::ScheduleAgain, &core);
        self
    }
}

impl Debug for Timer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Timer").field("due", &self.due).finish()
    }
}

struct Action<F> {
    work: F,
    location: &'static Location<'static>,
    entity: u32,
    /// Tells it from others that have had its key. It wraps.
    serial: u32,
}

struct Actions<F> {
    source: u32,
    pending: RefCell<Pool<Action<F>>>,
    added: Cell<u32>,
}

impl<F: FnOnce() + 'static> Actions<F> {
    fn of(core: &Core) -> Rc<Actions<F>> {
        core.source_of(|source| {
            Rc::new(Actions { source, pending: RefCell::default(), added: Cell::new(0) })
        })
    }

    fn add(&self, action: Action<F>, due: Time, rank: Rank, core: &Core) -> Timer {
        let serial = self.added.replace(self.added.get().wrapping_add(1));
        let key = self.pending.borrow_mut().insert(Action { serial, ..action }, due);
        if due != Time::FOREVER {
            core.queue.borrow_mut().push_ranked(Entry::new(due, self.source, key), rank);
        }
        let (owner, withdraw) = (core.owner, Self::withdraw);
        Timer { owner, due, rank, key, serial, withdraw, not_send: PhantomData }
    }

    /// Takes a timer's action out of the queue if it is still pending, and says whether it was.
    fn withdraw(timer: &mut Timer, then: Then, core: &Core) -> bool {
        let actions = Self::of(core);
        let serial = actions.pending.borrow().get(timer.key).map(|action| action.serial);
        // The time rules out an old timer whose serial has come round again.
        if serial != Some(timer.serial) || timer.due < core.now.get() {
            return false;
        }
        let action = actions.cancel(timer.key, core);
        match then {
            Then::Drop => drop(action),
            Then::ScheduleAgain => *timer = actions.add(action, timer.due, timer.rank, core),
        }
        true
    }

    fn cancel(&self, key: u32, core: &Core) -> Action<F> {
        let (action, is_queued) = self.pending.borrow_mut().cancel(key);
        if is_queued {
            core.cancel_event();
        }
        action
    }
}

impl<F: FnOnce() + 'static> Source for Actions<F> {
    fn fire(&self, key: u32, core: &Core) -> Option<Wakeup> {
        let Action { work, location, entity, .. } = self.pending.borrow_mut().remove(key);
        core.executor.acting_for.set(entity);
        core.announce(|| Happening::Event { cause: Cause::Action(location) });
        core.count_step();
        work();
        core.executor.acting_for.set(NONE);
        None
    }

    fn discard(&self, key: u32) -> bool {
        self.pending.borrow_mut().discard(key)
    }

    fn describe(&self, key: u32) -> Option<(Cause, String)> {
        Some((Cause::Action(self.pending.borrow().get(key)?.location), String::new()))
    }

    fn clear(&self, core: &Core) -> bool {
        let places = self.pending.borrow().len();
        let mut found = false;
        for key in (0..places).filter(|&key| self.pending.borrow().get(key).is_some()) {
            found = true;
            drop(self.cancel(key, core));
        }
        found
    }
}

//! The event style: a closure that runs at a later time, outside any process.

use std::cell::{Cell, RefCell};
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use slab::Slab;

use crate::executor::{Kernel, NONE, Owner, Source, Wakeup};
use crate::observe::{Cause, Happening};
use crate::queue::{Entry, Rank};
use crate::{Time, ToTime};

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
    let kernel = Kernel::current("schedule");
    let location = Location::caller();
    let due = kernel.due(kernel.delay(delay, location), location);
    kernel.announce(|| Happening::Schedules { due, location });
    let (entity, rank) = (kernel.running_entity(), Rank::default());
    let action = Action { work: Box::new(action), due, rank, entity, location };
    actions(&kernel).add(action, &kernel)
}

/// An action that was [`schedule`]d.
#[derive(Debug)]
pub struct Timer {
    owner: Owner,
    key: u32,
    serial: u64,
    not_send: PhantomData<Rc<()>>,
}

impl Timer {
    /// Drops the action. Returns false if it has run or was cancelled already.
    #[track_caller]
    pub fn cancel(&self) -> bool {
        let kernel = self.owner.kernel("a timer");
        actions(&kernel).take(self, &kernel).is_some()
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
    fn schedule_again(self, change: impl FnOnce(&mut Rank)) -> Timer {
        let kernel = self.owner.kernel("a timer");
        let actions = actions(&kernel);
        let Some(mut action) = actions.take(&self, &kernel) else { return self };
        change(&mut action.rank);
        actions.add(action, &kernel)
    }
}

struct Action {
    work: Box<dyn FnOnce()>,
    due: Time,
    rank: Rank,
    entity: u32,
    location: &'static Location<'static>,
}

struct Actions {
    source: u32,
    /// Each with its serial number, and `None` once cancelled.
    pending: RefCell<Slab<(u64, Option<Action>)>>,
    added: Cell<u64>,
}

fn actions(kernel: &Kernel) -> Rc<Actions> {
    kernel.source(|source| Actions { source, pending: RefCell::default(), added: Cell::new(0) })
}

impl Actions {
    fn add(&self, action: Action, kernel: &Kernel) -> Timer {
        let serial = self.added.replace(self.added.get() + 1);
        let (time, rank) = (action.due, action.rank);
        let key = self.pending.borrow_mut().insert((serial, Some(action))) as u32;
        if time != Time::FOREVER {
            kernel.core.borrow_mut().queue.push_ranked(Entry::new(time, self.source, key), rank);
        }
        Timer { owner: kernel.owner, key, serial, not_send: PhantomData }
    }

    fn take(&self, timer: &Timer, kernel: &Kernel) -> Option<Action> {
        let action = match self.pending.borrow_mut().get_mut(timer.key as usize) {
            Some((serial, action)) if *serial == timer.serial => action.take()?,
            _ => return None,
        };
        if action.due == Time::FOREVER {
            self.discard(timer.key);
        } else {
            kernel.core.borrow_mut().cancel_event();
        }
        Some(action)
    }
}

impl Source for Actions {
    fn happen(&self, key: u32, kernel: &Kernel) -> Option<Wakeup> {
        let action = self.pending.borrow_mut().remove(key as usize).1?;
        kernel.acting_for.set(action.entity);
        kernel.announce(|| Happening::Event { cause: Cause::Action(action.location) });
        kernel.count_step();
        (action.work)();
        kernel.acting_for.set(NONE);
        None
    }

    fn discard(&self, key: u32) -> bool {
        let mut pending = self.pending.borrow_mut();
        let cancelled = pending[key as usize].1.is_none();
        if cancelled {
            pending.remove(key as usize);
        }
        cancelled
    }

    fn describe(&self, key: u32) -> Option<(Cause, String)> {
        let location = self.pending.borrow()[key as usize].1.as_ref()?.location;
        Some((Cause::Action(location), String::new()))
    }

    fn clear(&self) -> bool {
        let kernel = Kernel::current("drop");
        let pending = self.pending.borrow();
        let live = pending.iter().filter(|(_, (_, action))| action.is_some());
        let timers: Vec<_> = live.map(|(key, &(serial, _))| (key as u32, serial)).collect();
        drop(pending);
        for &(key, serial) in &timers {
            self.take(&Timer { owner: kernel.owner, key, serial, not_send: PhantomData }, &kernel);
        }
        !timers.is_empty()
    }
}

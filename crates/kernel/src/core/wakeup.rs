//! Whom a timer or a wait queue wakes: a waker in four bytes.
//!
//! Nearly always it is a process's own waker, and its slot says it all. Combinators such as
//! `FuturesUnordered` poll with wakers of their own; those are kept in a table until released.

use std::cell::RefCell;
use std::sync::Arc;
use std::task::{Wake, Waker};

use slab::Slab;

use super::header::Header;
use super::{Core, Flags, Happening, NONE, ProcessId, raw};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Wakeup(u32);

/// Each with the slot of the process that was running when it was seen.
#[derive(Default)]
pub(super) struct ForeignWakers(RefCell<Slab<(Waker, u32)>>);

impl Wakeup {
    pub(super) const FOREIGN: u32 = 1 << 31;

    #[inline(always)]
    pub fn process(slot: u32) -> Wakeup {
        Wakeup(slot)
    }

    /// The slot of the process, unless the waker is foreign.
    #[inline(always)]
    pub fn own(self) -> Option<u32> {
        (self.0 < Wakeup::FOREIGN).then_some(self.0)
    }

    fn foreign_key(self) -> usize {
        (self.0 - Wakeup::FOREIGN) as usize
    }
}

/// A clone of a process's waker, which another crate's future keeps. Used on another thread, or once
/// the process has ended, it does nothing.
pub(super) struct LastingWaker(Option<ProcessId>);

pub(super) fn lasting_waker() -> Arc<LastingWaker> {
    // A process may have entered another simulation, in which nothing is running.
    let outer = || Core::find(|core| core.running_header().is_some())?.running_process();
    Arc::new(LastingWaker(ProcessId::running().or_else(outer)))
}

pub(super) fn wake_running() {
    lasting_waker().wake();
}

impl Wake for LastingWaker {
    fn wake(self: Arc<Self>) {
        // Between runs, say when a test sends on a channel, the simulation is not current.
        if let Some(process) = self.0 {
            process.owner.visit(|core| {
                if core.is_alive(process) {
                    core.wake(Wakeup::process(process.slot));
                }
            });
        }
    }
}

impl Core {
    /// The slot of the process that a wakeup is meant for, or [`NONE`].
    #[inline]
    pub fn slot_behind(&self, wakeup: Wakeup) -> u32 {
        let foreign = || self.executor.foreign.0.borrow().get(wakeup.foreign_key()).map(|it| it.1);
        wakeup.own().or_else(foreign).unwrap_or(NONE)
    }

    /// The wakeup for a waker. It must be given back with [`Core::release_wakeup`].
    #[inline]
    pub fn wakeup(&self, waker: &Waker) -> Wakeup {
        self.running_behind(waker).map_or_else(|| self.keep_foreign(waker), |it| Wakeup(it.0))
    }

    /// The running process, if this is its own waker.
    #[inline(always)]
    pub(super) fn running_behind(&self, waker: &Waker) -> Option<(u32, &Header)> {
        let slot = self.executor.running.get();
        (raw::is_own_waker(waker) && slot != NONE)
            .then(|| (slot, self.processes.headers.table.selected()))
    }

    #[cold]
    fn keep_foreign(&self, waker: &Waker) -> Wakeup {
        let foreign = (waker.clone(), self.executor.running.get());
        Wakeup(Wakeup::FOREIGN + self.executor.foreign.0.borrow_mut().insert(foreign) as u32)
    }

    #[inline(always)]
    pub fn release_wakeup(&self, wakeup: Wakeup) {
        if wakeup.own().is_none() {
            self.drop_foreign(wakeup);
        }
    }

    #[cold]
    fn drop_foreign(&self, wakeup: Wakeup) {
        let foreign = self.executor.foreign.0.borrow_mut().remove(wakeup.foreign_key());
        drop(foreign);
    }

    #[inline(always)]
    pub fn wake(&self, wakeup: Wakeup) {
        match self.processes.headers.get(wakeup.0) {
            Some(header)
                if header.is_only(Flags::ALIVE, Flags::READY | Flags::TESTING)
                    && !self.is_observed() =>
            {
                header.set(Flags::READY);
                self.executor.ready.push(wakeup.0);
            }
            _ => self.wake_any(wakeup),
        }
    }

    #[inline(never)]
    fn wake_any(&self, wakeup: Wakeup) {
        let Some(slot) = wakeup.own() else { return self.wake_foreign(wakeup) };
        let Some(header) = self.processes.headers.get(slot).filter(|it| it.is(Flags::ALIVE)) else {
            return;
        };
        header.clear(Flags::TESTING);
        if !header.is(Flags::READY) {
            header.set(Flags::READY);
            self.executor.ready.push(slot);
        }
        self.announce(move || Happening::Wakes { process: self.process_id(slot) });
    }

    /// Wakes a process just to test a predicate of its own, which only it can call. If the test passes,
    /// the future calls [`Core::confirm_wake`].
    pub fn wake_to_test(&self, wakeup: Wakeup) {
        let Some(slot) = wakeup.own() else { return self.wake_foreign(wakeup) };
        let header = &self.processes.headers[slot];
        if header.is_only(Flags::ALIVE, Flags::READY) {
            header.set(Flags::READY | Flags::TESTING);
            self.executor.ready.push(slot);
        }
    }

    /// Counts the step, and emits the `Resumes` record, that a wake to test a predicate left out.
    pub fn confirm_wake(&self) {
        if let Some(header) = self.running_header().filter(|it| it.is(Flags::TESTING)) {
            header.clear(Flags::TESTING);
            self.begin_step(header);
            self.announce(|| Happening::Resumes);
        }
    }

    #[cold]
    fn wake_foreign(&self, wakeup: Wakeup) {
        let waker = self.executor.foreign.0.borrow()[wakeup.foreign_key()].0.clone();
        waker.wake();
    }
}

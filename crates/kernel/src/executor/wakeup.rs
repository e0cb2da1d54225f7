//! Whom a timer or a line wakes: a waker in four bytes.
//!
//! Nearly always it is a process's own waker, and its slot says it all. Combinators such as
//! `FuturesUnordered` poll with wakers of their own; those are kept in a table until released.

use std::task::Waker;

use super::{Core, Flags, Kernel, NONE, waker};
use crate::observe::Happening;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Wakeup(u32);

pub(crate) struct Foreign {
    waker: Waker,
    /// The slot of the process that was running when it was seen.
    process: u32,
}

impl Wakeup {
    pub(super) const FOREIGN: u32 = 1 << 31;

    #[inline]
    pub fn process(slot: u32) -> Wakeup {
        Wakeup(slot)
    }

    /// The slot of the process, unless the waker is foreign.
    #[inline]
    pub fn own(self) -> Option<u32> {
        (self.0 < Wakeup::FOREIGN).then_some(self.0)
    }

    fn foreign_key(self) -> usize {
        (self.0 - Wakeup::FOREIGN) as usize
    }
}

impl Core {
    /// The slot of the process that a wakeup is meant for, or [`NONE`].
    #[inline]
    pub fn process_behind(&self, wakeup: Wakeup) -> u32 {
        let foreign = || self.foreign.get(wakeup.foreign_key()).map_or(NONE, |it| it.process);
        wakeup.own().unwrap_or_else(foreign)
    }
}

impl Kernel {
    /// The wakeup for a waker. It must be given back with [`Kernel::release_wakeup`].
    #[inline]
    pub(crate) fn wakeup(&self, waker: &Waker) -> Wakeup {
        self.running_behind(waker).map_or_else(|| self.keep_foreign(waker), Wakeup)
    }

    /// The slot of the running process, if this is its own waker.
    #[inline]
    pub(crate) fn running_behind(&self, waker: &Waker) -> Option<u32> {
        let slot = waker::word(waker)? as u32;
        if slot == self.running.get() { Some(slot) } else { None }
    }

    #[cold]
    fn keep_foreign(&self, waker: &Waker) -> Wakeup {
        let foreign = Foreign { waker: waker.clone(), process: self.running.get() };
        Wakeup(Wakeup::FOREIGN + self.core.borrow_mut().foreign.insert(foreign) as u32)
    }

    #[inline]
    pub(crate) fn release_wakeup(&self, wakeup: Wakeup) {
        if wakeup.own().is_none() {
            self.drop_foreign(wakeup);
        }
    }

    #[cold]
    fn drop_foreign(&self, wakeup: Wakeup) {
        let foreign = self.core.borrow_mut().foreign.remove(wakeup.foreign_key());
        drop(foreign);
    }

    #[inline]
    pub(crate) fn wake(&self, wakeup: Wakeup) {
        let Some(index) = wakeup.own() else { return self.wake_foreign(wakeup) };
        let mut core = self.core.borrow_mut();
        let slot = &mut core.slots[index];
        if !slot.is(Flags::ALIVE) {
            return;
        }
        slot.clear(Flags::QUIET);
        if !slot.is(Flags::READY) {
            slot.set(Flags::READY);
            core.ready.push(index);
        }
        drop(core);
        self.announce(move || Happening::Wakes { process: self.process_id(index) });
    }

    /// Wakes a process just to test a predicate of its own, which only it can call. If the test
    /// passes, the future calls [`Kernel::speak_up`].
    pub(crate) fn wake_quietly(&self, wakeup: Wakeup) {
        let Some(index) = wakeup.own() else { return self.wake_foreign(wakeup) };
        let mut core = self.core.borrow_mut();
        let slot = &mut core.slots[index];
        if slot.is(Flags::ALIVE) && !slot.is(Flags::READY) {
            slot.set(Flags::READY | Flags::QUIET);
            core.ready.push(index);
        }
    }

    /// Makes up for what a quiet wake left out.
    pub(crate) fn speak_up(&self) {
        let index = self.running.get();
        let mut core = self.core.borrow_mut();
        if core.slots.get(index).is_some_and(|slot| slot.is(Flags::QUIET)) {
            core.slots[index].clear(Flags::QUIET);
            core.slots[index].since = self.now.get();
            drop(core);
            self.count_step();
            self.announce(|| Happening::Resumes);
        }
    }

    #[cold]
    fn wake_foreign(&self, wakeup: Wakeup) {
        let waker = self.core.borrow().foreign[wakeup.foreign_key()].waker.clone();
        waker.wake();
    }
}

//! The main loop: take an event, run everything that it wakes until all block, take the next.

use std::task::{Context, Poll};

use super::{Flags, Kernel, NONE, TIMER, waker};
use crate::observe::{Cause, Happening};
use crate::{Ending, Time};

impl Kernel {
    /// Takes up to `most` events that are due by `limit`, and then moves the clock to the limit
    /// unless something ended the run sooner.
    pub(crate) fn advance(&self, limit: Time, mut most: u64) -> Ending {
        // The end of the warm-up is not an event, so that it changes nothing but the statistics.
        if let Some(warmup) = self.settings.warmup.get().filter(|&warmup| warmup <= limit) {
            let before = self.events.get();
            match self.run(Time::from_ticks(warmup.ticks() - 1), most) {
                Ending::Reached => {}
                Ending::Drained if limit != Time::FOREVER => {}
                ending => return ending,
            }
            most -= self.events.get() - before;
            self.set_clock(warmup);
            self.settings.warmup.set(None);
            self.live_parts().iter().for_each(|part| part.reset(warmup));
            self.entities.borrow_mut().reset(warmup);
        }
        let ending = self.run(limit, most);
        if limit != Time::FOREVER && matches!(ending, Ending::Reached | Ending::Drained) {
            self.set_clock(limit);
        }
        ending
    }

    /// Like `advance`, but the clock stays at the last event.
    fn run(&self, limit: Time, most: u64) -> Ending {
        let pause_at = if self.stopped.get() { 0 } else { self.events.get().saturating_add(most) };
        self.pause_at.set(pause_at);
        // Pausing must not change a run, so conditions are tested again only if there is cause.
        let mut changed = self.entered.take() || !self.core.borrow().ready.is_empty();
        loop {
            self.run_ready();
            if changed && self.conditions.any() {
                self.test_conditions();
            }
            changed = true;
            if self.events.get() >= self.pause_at.get() {
                return if self.stopped.take() { Ending::Stopped } else { Ending::Paused };
            }
            if !self.take_event(limit) {
                let mut core = self.core.borrow_mut();
                let (queue, discard) = core.queue_and_discard();
                return if queue.has_run_out(discard) { Ending::Drained } else { Ending::Reached };
            }
        }
    }

    #[inline]
    fn take_event(&self, limit: Time) -> bool {
        let mut core = self.core.borrow_mut();
        let (queue, discard) = core.queue_and_discard();
        let Some(entry) = queue.pop(limit, discard) else { return false };
        self.set_clock(entry.time);
        self.events.set(self.events.get() + 1);
        if entry.source != TIMER {
            let source = core.sources[entry.source as usize].clone();
            drop(core);
            source.happen(entry.key, self);
            return true;
        }
        let slot = &mut core.slots[entry.key];
        slot.clear(Flags::PENDING);
        slot.set(Flags::FIRED);
        let wakeup = slot.timer_wakes;
        let process = core.process_behind(wakeup);
        drop(core);
        self.announce(|| Happening::Event { cause: Cause::Timer(self.live_process(process)) });
        self.wake(wakeup);
        true
    }

    #[inline]
    fn set_clock(&self, time: Time) {
        if self.now.replace(time) != time {
            self.stall.reset();
        }
    }

    #[inline]
    pub(crate) fn run_ready(&self) {
        loop {
            let mut core = self.core.borrow_mut();
            let Some(index) = core.ready.pop_front() else { return };
            core.slots.release(index, Flags::READY);
            drop(core);
            self.resume(index);
        }
    }

    /// Polls a process, if it is still alive.
    #[inline]
    pub(crate) fn resume(&self, index: u32) {
        let mut core = self.core.borrow_mut();
        let slot = &mut core.slots[index];
        let Some(mut body) = slot.body.take() else { return };
        let waker = std::mem::ManuallyDrop::new(waker::from_word(self.waker_word(index, slot)));
        let quiet = slot.is(Flags::QUIET);
        if !quiet {
            slot.since = self.now.get();
        }
        drop(core);

        let caller = self.running.replace(index);
        if !quiet {
            self.count_step();
            self.announce(|| Happening::Resumes);
        }
        match body.as_mut().resume(&mut Context::from_waker(&waker)) {
            Poll::Ready(result) => self.finish(index, body, Some(result)),
            Poll::Pending => {
                let mut core = self.core.borrow_mut();
                let slot = &mut core.slots[index];
                if slot.is(Flags::DOOMED) {
                    drop(core);
                    self.finish(index, body, None);
                } else {
                    slot.body = Some(body);
                }
            }
        }
        self.running.set(caller);
    }

    /// Tidies up after an unwind, which took the running bodies with it.
    pub(crate) fn abandon_running(&self) {
        self.running.set(NONE);
        self.acting_for.set(NONE);
        self.nesting.set(0);
    }
}

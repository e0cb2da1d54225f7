//! The main loop: take an event, poll everything that it wakes until all block, take the next.

use std::cell::{Cell, RefCell};
use std::task::Poll;

use super::header::Header;
use super::ready::ReadyQueue;
use super::stall::Stall;
use super::wakeup::ForeignWakers;
use super::{Cause, Core, Entry, Flags, Happening, NONE, TIMER, Time, Wakeup, raw};

/// Why a run returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Ending {
    /// No events are left.
    Drained,
    /// The time limit was reached, with later events still to come.
    Reached,
    /// The model called [`stop`](crate::stop).
    Stopped,
    /// The limit on events was reached, or an observer asked for a pause.
    Paused,
}

pub(crate) struct Executor {
    pub(super) ready: ReadyQueue,
    /// The slot of the process that is running, or [`NONE`]. Its header is the selected one.
    pub(super) running: Cell<u32>,
    /// The entity on whose behalf a scheduled action is running, or [`NONE`].
    pub acting_for: Cell<u32>,
    /// The run returns to its caller once this many events have happened.
    pub pause_at: Cell<u64>,
    pub is_stopped: Cell<bool>,
    /// Whether code outside the run has been let in since it paused.
    pub was_entered: Cell<bool>,
    /// Called after each event, once no process is ready. It is set only while conditions wait.
    pub after_event: Cell<Option<fn(&Core)>>,
    pub(super) stall: Stall,
    pub(super) foreign: ForeignWakers,
    /// Working space for `prefetch_batch`.
    batch: RefCell<Vec<u32>>,
}

impl Executor {
    pub(super) fn new(stall_limit: u64) -> Executor {
        let (pause_at, is_stopped, was_entered, after_event, foreign, batch) = Default::default();
        Executor {
            ready: ReadyQueue::new(),
            running: Cell::new(NONE),
            acting_for: Cell::new(NONE),
            stall: Stall::new(stall_limit),
            pause_at,
            is_stopped,
            was_entered,
            after_event,
            foreign,
            batch,
        }
    }

    /// Why the run has paused.
    pub fn take_pause(&self) -> Ending {
        if self.is_stopped.take() { Ending::Stopped } else { Ending::Paused }
    }
}

impl Core {
    /// Takes the events that are due by `limit`, until `pause_at`. The clock stays at the last.
    pub fn run(&self, limit: Time) -> Ending {
        self.catch_up();
        while self.events.get() < self.executor.pause_at.get() {
            let next = self.queue.borrow_mut().pop_plain(limit);
            let Some(entry) = next.or_else(|| self.take_event(limit)) else {
                let is_empty = self.queue.borrow_mut().has_run_out(|it| self.discard(it));
                return if is_empty { Ending::Drained } else { Ending::Reached };
            };
            self.set_clock(entry.time);
            self.events.set(self.events.get() + 1);
            // Nobody else is ready when an event begins, so a process that it wakes need not queue.
            if let Some((slot, header)) = self.fire(entry) {
                self.poll(slot, header);
            }
            while let Some(slot) = self.executor.ready.pop() {
                self.resume_ready(slot);
            }
            self.after_event();
        }
        self.executor.take_pause()
    }

    /// Runs what was spawned or woken from outside.
    pub fn catch_up(&self) {
        // Pausing must not change a run, so conditions are tested again only if there is cause.
        if self.executor.was_entered.take() || !self.executor.ready.is_empty() {
            self.run_ready();
            self.after_event();
        }
    }

    #[inline(always)]
    pub fn after_event(&self) {
        if let Some(work) = self.executor.after_event.get() {
            work(self);
        }
    }

    #[inline(never)]
    pub fn run_ready(&self) {
        while let Some(slot) = self.executor.ready.pop() {
            self.resume_ready(slot);
        }
    }

    /// A time before which no event is due, if any is left.
    pub fn next_time(&self) -> Option<Time> {
        Some(self.queue.borrow().soonest()?.max(self.now.get()))
    }

    #[inline(always)]
    pub fn set_clock(&self, time: Time) {
        if self.now.get() != time {
            self.now.set(time);
            self.executor.stall.reset();
        }
    }

    #[inline(never)]
    fn take_event(&self, limit: Time) -> Option<Entry> {
        let mut queue = self.queue.borrow_mut();
        let entry = queue.pop(limit, |it| self.discard(it));
        if !queue.upcoming().is_empty() {
            self.prefetch_batch(queue.upcoming());
        }
        entry
    }

    /// With very many events pending, nearly all the time goes on cache misses. So when the queue names
    /// a batch that is about to fire, all that it will touch is fetched together, a link at a time.
    #[inline(never)]
    fn prefetch_batch(&self, upcoming: &mut Vec<Entry>) {
        let mut slots = self.executor.batch.borrow_mut();
        slots.clear();
        slots.extend(upcoming.iter().filter(|it| it.source() == TIMER).map(|it| it.key()));
        if slots.len() < upcoming.len() {
            self.sources().for_each(|source| source.prefetch(upcoming, &mut slots));
        }
        upcoming.clear();
        let headers = slots.iter().filter_map(|&slot| self.processes.headers.get(slot));
        headers.clone().for_each(raw::prefetch);
        for header in headers {
            if let Some(body) = header.body.take() {
                raw::prefetch(&*body);
                header.put_body(body);
            }
        }
    }

    /// Makes an event happen. If all that is left is to poll one live process, and nobody is
    /// observing, this selects its header and gives it.
    #[inline(always)]
    fn fire(&self, entry: Entry) -> Option<(u32, &Header)> {
        let table = &self.processes.headers.table;
        let wakeup = if entry.source() == TIMER {
            let header = table.select(entry.key());
            header.change_timer(Flags::PENDING, Flags::FIRED);
            if header.is_only(Flags::ALIVE, Flags::REDIRECTED) && !self.is_observed() {
                return Some((entry.key(), header));
            }
            header.timer_wakeup(entry.key())
        } else {
            self.source(entry.source()).fire(entry.key(), self)?
        };
        match wakeup.own().filter(|_| !self.is_observed()) {
            Some(slot) => Some((slot, table.select(slot))).filter(|it| it.1.is(Flags::ALIVE)),
            None => {
                self.wake_observed(entry, wakeup);
                None
            }
        }
    }

    #[inline(never)]
    fn wake_observed(&self, entry: Entry, wakeup: Wakeup) {
        if entry.source() == TIMER {
            let process = || self.live_process(self.slot_behind(wakeup));
            self.announce(|| Happening::Event { cause: Cause::Timer(process()) });
        }
        self.wake(wakeup);
    }

    #[inline(always)]
    fn resume_ready(&self, slot: u32) {
        let header = self.processes.headers.table.select(slot);
        if header.is_only(Flags::ALIVE, Flags::TESTING) && !self.is_observed() {
            header.clear(Flags::READY);
            self.poll(slot, header);
        } else {
            self.resume(slot);
        }
    }

    /// Polls a process that has just left the ready queue, if it is still alive.
    #[inline(never)]
    pub(super) fn resume(&self, slot: u32) {
        let header = self.processes.headers.table.select(slot);
        self.processes.headers.release(slot, header, Flags::READY);
        if header.is(Flags::ALIVE) {
            self.poll_with(slot, header, || {
                if !header.is(Flags::TESTING) {
                    self.begin_step(header);
                    self.announce(|| Happening::Resumes);
                }
            });
            // If it has woken itself, that has cleared the flag already.
            header.clear(Flags::TESTING);
        }
    }

    #[inline(always)]
    pub(super) fn begin_step(&self, header: &Header) {
        header.since.set(self.now.get());
        self.count_step();
    }

    #[inline(always)]
    fn poll(&self, slot: u32, header: &Header) {
        self.poll_with(slot, header, || self.begin_step(header));
    }

    /// Polls the live process whose header is selected. If `begin` or the body panics, unwinding drops
    /// the body.
    #[inline(always)]
    fn poll_with(&self, slot: u32, header: &Header, begin: impl FnOnce()) {
        let Some(mut body) = header.body.take() else { return };
        self.executor.running.set(slot);
        begin();
        match body.as_mut().resume() {
            Poll::Pending if !header.is(Flags::KILL_PENDING) => header.put_body(body),
            poll => self.finish(slot, header, body, poll.is_pending()),
        }
        self.executor.running.set(NONE);
    }

    /// Tidies up after an unwind, which took the running bodies with it.
    pub(super) fn abandon_running(&self) {
        self.executor.running.set(NONE);
        self.executor.acting_for.set(NONE);
        self.processes.reset_nesting();
    }
}

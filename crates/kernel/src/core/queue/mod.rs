//! The event queue: the one place where the order of events is decided.
//!
//! Events come out by time, then priority, then the order of scheduling, with LIFO events ahead.
//! Nearly all have the default rank, and those need only a stable queue on time, the [`Timeline`].
//! The few others wait in a heap of larger entries.

mod arrivals;
#[cfg(test)]
mod tests;
mod timeline;
mod wheel;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::core::Time;
use arrivals::Arrivals;
use timeline::Timeline;

/// A scheduled event: when it is due, and who knows what it means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry {
    pub time: Time,
    /// The source and the key, in one word so that an entry travels in two registers. The source is
    /// stored plus one, which makes a timer's zero.
    target: u64,
}

impl Entry {
    #[inline]
    pub fn new(time: Time, source: u32, key: u32) -> Entry {
        Entry { time, target: u64::from(source.wrapping_add(1)) << 32 | u64::from(key) }
    }

    /// The kind of event: a timer, or an index into the core's sources.
    #[inline]
    pub fn source(self) -> u32 {
        ((self.target >> 32) as u32).wrapping_sub(1)
    }

    /// The event's key within its source.
    #[inline]
    pub fn key(self) -> u32 {
        self.target as u32
    }
}

/// An event's place among those due at the same time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rank {
    pub priority: i32,
    pub lifo: bool,
    /// After every priority: the rank of `yield_last`.
    pub last: bool,
}

/// The fields are in the order of the rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    time: Time,
    last: bool,
    priority: i32,
    /// Counts up for FIFO events and down for LIFO ones, so it is never zero.
    sequence: i64,
    entry: Entry,
}

impl Ranked {
    fn unranked(entry: Entry) -> Ranked {
        Ranked { time: entry.time, last: false, priority: 0, sequence: 0, entry }
    }

    fn is_arrival(&self) -> bool {
        self.sequence < i64::MIN / 2
    }

    /// The latest time at which an event of default rank still goes first.
    fn yields_until(&self) -> Time {
        let ahead = *self < Ranked::unranked(self.entry);
        Time::from_ticks(self.time.ticks() - i64::from(ahead))
    }
}

/// Cancelled entries are swept out once there are this many and they outnumber the live ones.
const SWEEP_FROM: usize = 64;

/// Cancelling only counts: the entry stays until it comes out or is swept, and its source knows
/// that it is dead.
#[derive(Default)]
pub(crate) struct EventQueue {
    timeline: Timeline,
    ranked: BinaryHeap<Reverse<Ranked>>,
    arrivals: Arrivals,
    ranked_so_far: i64,
    dead: usize,
}

impl EventQueue {
    /// Schedules an event, which must not be due before the last live one taken, nor before the
    /// last limit that was reached while events remained.
    #[inline(always)]
    pub fn push(&mut self, entry: Entry) {
        self.timeline.push(entry);
    }

    /// Like `push`, with any rank.
    #[inline]
    pub fn push_ranked(&mut self, entry: Entry, rank: Rank) {
        if rank == Rank::default() {
            return self.push(entry);
        }
        let Rank { priority, lifo, last } = rank;
        self.ranked_so_far += 1;
        let sequence = if lifo { -self.ranked_so_far } else { self.ranked_so_far };
        self.ranked.push(Reverse(Ranked { time: entry.time, last, priority, sequence, entry }));
    }

    /// Schedules an event ahead of all at its time that were not pushed this way, and among those
    /// by `order`, which is below 2⁶².
    #[inline]
    pub fn push_first(&mut self, entry: Entry, order: u64) {
        let (time, sequence) = (entry.time, i64::MIN + order as i64);
        let arrival = Ranked { time, last: false, priority: i32::MIN, sequence, entry };
        self.arrivals.push(arrival, &mut self.ranked);
    }

    /// A time that no live event is due before. A `pop` that finds none by a limit takes it past that.
    pub fn soonest(&self) -> Option<Time> {
        let ranked = self.ranked.peek().map(|Reverse(first)| first.time);
        self.timeline.soonest().into_iter().chain(ranked).min().filter(|_| self.len() > 0)
    }

    /// Like `pop`, in the usual case only: nothing is ranked or cancelled, and the event is sorted.
    #[inline(always)]
    pub fn pop_plain(&mut self, limit: Time) -> Option<Entry> {
        if self.ranked.len() | self.dead == 0 { self.timeline.pop_sorted(limit) } else { None }
    }

    /// Takes the first live event due by `limit`. `discard` says whether an entry is dead, and if
    /// so frees what it refers to.
    #[inline(always)]
    pub fn pop(&mut self, limit: Time, mut discard: impl FnMut(Entry) -> bool) -> Option<Entry> {
        loop {
            let entry = if self.ranked.is_empty() {
                self.timeline.pop(limit)?
            } else {
                self.pop_with_ranked(limit)?
            };
            if self.dead == 0 || !discard(entry) {
                return Some(entry);
            }
            self.dead -= 1;
        }
    }

    #[inline(never)]
    fn pop_with_ranked(&mut self, limit: Time) -> Option<Entry> {
        let Reverse(first) = *self.ranked.peek()?;
        self.timeline.pop(limit.min(first.yields_until())).or_else(|| {
            (first.time <= limit).then(|| {
                self.remove_first_ranked();
                first.entry
            })
        })
    }

    #[inline(never)]
    fn remove_first_ranked(&mut self) {
        if self.ranked.pop().is_some_and(|Reverse(first)| first.is_arrival()) {
            let (next, far) = (self.arrivals.replace(1, &mut self.ranked), &mut self.timeline.far);
            if far.is_vast() {
                far.upcoming.extend_from_slice(next);
            }
        }
    }

    /// Whether a live event, other than one ranked last, is still due at `now`.
    pub fn is_due(&mut self, now: Time, mut discard: impl FnMut(Entry) -> bool) -> bool {
        while let Some(entry) = self.timeline.peek(now) {
            if !discard(entry) {
                return true;
            }
            self.timeline.pop(now);
            self.dead -= 1;
        }
        while let Some(&Reverse(first)) = self.ranked.peek()
            && first.time <= now
            && !first.last
        {
            if !discard(first.entry) {
                return true;
            }
            self.remove_first_ranked();
            self.dead -= 1;
        }
        false
    }

    /// Whether no live event is left. If so the dead ones go too, and any time may be pushed.
    #[cold]
    pub fn has_run_out(&mut self, discard: impl FnMut(Entry) -> bool) -> bool {
        self.len() == 0 && self.pop(Time::FOREVER, discard).is_none()
    }

    /// Notes that one entry has died.
    #[inline]
    pub fn cancel(&mut self, discard: impl FnMut(Entry) -> bool) {
        self.dead += 1;
        if self.dead >= SWEEP_FROM && self.dead > self.len() {
            self.sweep(discard);
        }
    }

    #[cold]
    fn sweep(&mut self, mut discard: impl FnMut(Entry) -> bool) {
        self.timeline.retain(|entry| !discard(entry));
        self.arrivals.retain(|entry| !discard(entry));
        let mut arrivals = 0;
        self.ranked.retain(|Reverse(ranked)| {
            let is_dead = discard(ranked.entry);
            arrivals += usize::from(is_dead && ranked.is_arrival());
            !is_dead
        });
        self.arrivals.replace(arrivals, &mut self.ranked);
        self.dead = 0;
    }

    /// In a vast queue, a batch of entries that are soon to come out, for the caller to clear.
    #[inline]
    pub fn upcoming(&mut self) -> &mut Vec<Entry> {
        &mut self.timeline.far.upcoming
    }

    /// The number of live events.
    pub fn len(&self) -> usize {
        self.timeline.len() + self.ranked.len() + self.arrivals.len() - self.dead
    }

    /// Visits every entry, dead ones too, in no order.
    pub fn for_each(&self, mut visit: impl FnMut(Entry)) {
        self.timeline.for_each(&mut visit);
        self.ranked.iter().for_each(|Reverse(ranked)| visit(ranked.entry));
        self.arrivals.iter().for_each(|arrival| visit(arrival.entry));
    }

    /// Every entry, dead ones too, in the order that they would come out, with its priority.
    pub fn in_order(&self) -> Vec<(Entry, i32)> {
        let mut all = Vec::with_capacity(self.len() + self.dead);
        self.timeline.for_each(|entry| all.push(Ranked::unranked(entry)));
        all.extend(self.ranked.iter().map(|&Reverse(ranked)| ranked));
        all.extend(self.arrivals.iter());
        all.sort_by_key(|ranked| (ranked.time, ranked.last, ranked.priority, ranked.sequence));
        all.into_iter().map(|ranked| (ranked.entry, ranked.priority)).collect()
    }
}

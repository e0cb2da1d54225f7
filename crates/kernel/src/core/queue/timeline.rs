//! A stable queue on time: a sorted list for the near future, and a [`Wheel`] for the rest.
//!
//! Everything due by `horizon` is in the list and everything later is in the wheel. As long as new
//! events land near the back of the list, as they do when few are pending or delays are alike, the
//! horizon is for ever and the wheel is never touched.

use super::Entry;
use super::wheel::Wheel;
use crate::core::Time;

/// The list is handed to the wheel once a new entry has to pass this many.
const FURTHEST: usize = 64;
/// The most entries that come back from the wheel at a time, unless all are due at one time.
const SORTED: usize = 32;
/// The list is handed to the wheel at about this length, unless all of it is due at one time.
const LONGEST: usize = 1024;

pub(super) struct Timeline {
    /// Sorted from `first` on; what lies before has been taken.
    near: Vec<Entry>,
    first: usize,
    horizon: Time,
    pub far: Wheel,
}

impl Default for Timeline {
    fn default() -> Timeline {
        Timeline { near: Vec::new(), first: 0, horizon: Time::FOREVER, far: Wheel::default() }
    }
}

impl Timeline {
    #[inline(always)]
    pub fn push(&mut self, entry: Entry) {
        if entry.time > self.horizon || self.near.len() == self.near.capacity() {
            return self.push_elsewhere(entry);
        }
        match self.near.last().copied() {
            Some(last) if last.time > entry.time => self.insert_before(last, entry),
            _ => self.near.push(entry),
        }
    }

    #[inline(always)]
    fn insert_before(&mut self, last: Entry, entry: Entry) {
        debug_assert!(self.near[..self.first].last().is_none_or(|it| it.time <= entry.time));
        self.near.push(last);
        // What has been taken is no later than `entry`, so it need not be left out.
        if let [before @ .., _] = &mut self.near[..]
            && sink(before, entry) >= FURTHEST
        {
            self.spill();
        }
    }

    #[inline(never)]
    fn push_elsewhere(&mut self, entry: Entry) {
        if entry.time > self.horizon { self.far.push(entry) } else { self.make_room_for(entry) }
    }

    #[cold]
    fn make_room_for(&mut self, entry: Entry) {
        self.near.drain(..self.first);
        self.first = 0;
        if self.near.len() > LONGEST {
            self.spill();
        }
        self.near.reserve(self.near.len().max(LONGEST / 4));
        self.push(entry);
    }

    /// Hands all but the earliest instant to the wheel.
    #[cold]
    fn spill(&mut self) {
        let near = &self.near[self.first..];
        self.horizon = near[0].time;
        let kept = near.partition_point(|entry| entry.time == self.horizon);
        for entry in self.near.drain(self.first + kept..) {
            self.far.push(entry);
        }
    }

    /// The first entry, if it is due by `limit`.
    #[inline(always)]
    pub fn peek(&mut self, limit: Time) -> Option<Entry> {
        if self.first >= self.near.len() {
            self.refill(limit);
        }
        self.near.get(self.first).copied().filter(|entry| entry.time <= limit)
    }

    #[inline(always)]
    pub fn pop(&mut self, limit: Time) -> Option<Entry> {
        let entry = self.peek(limit)?;
        self.first += 1;
        Some(entry)
    }

    /// Like `pop`, but gives up if the list has to be refilled first.
    #[inline(always)]
    pub fn pop_sorted(&mut self, limit: Time) -> Option<Entry> {
        let entry = *self.near.get(self.first).filter(|entry| entry.time <= limit)?;
        self.first += 1;
        Some(entry)
    }

    #[inline(never)]
    fn refill(&mut self, limit: Time) {
        self.near.clear();
        self.first = 0;
        let Some(horizon) = self.far.take_first(limit, SORTED, &mut self.near) else { return };
        self.horizon = horizon;
        for end in 1..self.near.len() {
            let entry = self.near[end];
            sink(&mut self.near[..=end], entry);
        }
    }

    /// A time that no entry is due before.
    pub fn soonest(&self) -> Option<Time> {
        self.near.get(self.first).map(|entry| entry.time).or_else(|| self.far.soonest())
    }

    pub fn len(&self) -> usize {
        self.near.len() - self.first + self.far.len()
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Entry) -> bool) {
        self.near.drain(..self.first);
        self.first = 0;
        self.near.retain(|&entry| keep(entry));
        self.far.retain(keep);
    }

    /// Visits every entry; those with one time in the order that they were pushed.
    pub fn for_each(&self, mut visit: impl FnMut(Entry)) {
        self.near[self.first..].iter().copied().for_each(&mut visit);
        self.far.for_each(visit);
    }
}

/// Moves `entry`, for which the last place is free, to its place behind its equals in an otherwise sorted list.
/// Returns how many it passed, to within three.
#[inline(always)]
fn sink(mut entries: &mut [Entry], entry: Entry) -> usize {
    let len = entries.len();
    // Four at a time, with one comparison.
    while let [.., a, b, c, d, gap] = entries
        && a.time > entry.time
    {
        (*gap, *d, *c, *b) = (*d, *c, *b, *a);
        let rest = entries.len() - 4;
        entries = &mut entries[..rest];
    }
    let passed = len - entries.len();
    match entries {
        [.., a, b, c, gap] if a.time > entry.time => (*gap, *c, *b, *a) = (*c, *b, *a, entry),
        [.., b, c, gap] if b.time > entry.time => (*gap, *c, *b) = (*c, *b, entry),
        [.., c, gap] if c.time > entry.time => (*gap, *c) = (*c, entry),
        [.., gap] => *gap = entry,
        [] => {}
    }
    passed
}

//! A stable queue on time: a short sorted list for the near future, and a [`Wheel`] for the rest.
//!
//! Everything due by `horizon` is in the list and everything later is in the wheel. With few
//! events pending the horizon is for ever, and the wheel is never touched.

use super::Entry;
use super::wheel::Wheel;
use crate::Time;

/// The list is kept about this short, unless all of it is due at one time.
const NEAR: usize = 24;

pub(super) struct Timeline {
    /// Sorted from `first` on; what lies before has been taken.
    near: Vec<Entry>,
    first: usize,
    horizon: Time,
    far: Wheel,
}

impl Default for Timeline {
    fn default() -> Timeline {
        Timeline { near: Vec::new(), first: 0, horizon: Time::FOREVER, far: Wheel::default() }
    }
}

impl Timeline {
    #[inline]
    pub fn push(&mut self, entry: Entry) {
        if entry.time > self.horizon {
            return self.far.push(entry);
        }
        if self.near.len() == self.near.capacity() {
            self.make_room();
        }
        self.near.push(entry);
        let near = &mut self.near[self.first..];
        sink_last(near);
        if near.len() > NEAR && near[0].time != near[near.len() - 1].time {
            self.spill();
        }
    }

    #[cold]
    fn make_room(&mut self) {
        self.near.drain(..self.first);
        self.first = 0;
        self.near.reserve(self.near.len().max(8 * NEAR));
    }

    /// Hands all but the earliest instant back to the wheel.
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
    #[inline]
    pub fn peek(&mut self, limit: Time) -> Option<Entry> {
        if self.first == self.near.len() {
            self.refill(limit);
        }
        self.near.get(self.first).copied().filter(|entry| entry.time <= limit)
    }

    #[inline]
    pub fn pop(&mut self, limit: Time) -> Option<Entry> {
        let entry = self.peek(limit)?;
        self.first += 1;
        Some(entry)
    }

    #[inline(never)]
    fn refill(&mut self, limit: Time) {
        self.near.clear();
        self.first = 0;
        let near = &mut self.near;
        let horizon = self.far.take_first(limit, NEAR, |entry| {
            near.push(entry);
            sink_last(near);
        });
        self.horizon = horizon.unwrap_or(self.horizon);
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

/// Moves the last entry to its place in an otherwise sorted list, behind its equals.
#[inline]
fn sink_last(entries: &mut [Entry]) {
    let Some(&entry) = entries.last() else { return };
    let mut place = entries.len() - 1;
    while place > 0 && entries[place - 1].time > entry.time {
        entries[place] = entries[place - 1];
        place -= 1;
    }
    entries[place] = entry;
}

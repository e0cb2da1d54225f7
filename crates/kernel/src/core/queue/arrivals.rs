//! Arrivals from other regions, which may be too many for a heap to be quick.
//!
//! Those due by `horizon` are in the queue's heap, and later ones wait here in a [`Wheel`]. While
//! any waits here, at least one is in the heap, so the heap's first entry is still the first of all.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use slab::Slab;

use super::wheel::Wheel;
use super::{Entry, Ranked};
use crate::core::Time;

/// The most that move to the heap at a time, unless all are due at one time.
const BATCH: usize = 32;

type Heap = BinaryHeap<Reverse<Ranked>>;

#[derive(Default)]
pub(super) struct Arrivals {
    horizon: Time,
    in_heap: usize,
    /// Its entries' keys are places in `later`.
    wheel: Option<Box<Wheel>>,
    later: Slab<Ranked>,
    batch: Vec<Entry>,
}

impl Arrivals {
    pub fn len(&self) -> usize {
        self.later.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Ranked> {
        self.later.iter().map(|(_, arrival)| arrival)
    }

    pub fn push(&mut self, arrival: Ranked, heap: &mut Heap) {
        if self.in_heap == 0 || arrival.time <= self.horizon {
            self.horizon = self.horizon.max(arrival.time);
            self.in_heap += 1;
            heap.push(Reverse(arrival));
        } else {
            let place = self.later.insert(arrival) as u32;
            self.wheel.get_or_insert_default().push(Entry::new(arrival.time, 0, place));
        }
    }

    /// Notes that `count` have left the heap. Gives the entries of any that take their place.
    #[inline]
    pub fn replace(&mut self, count: usize, heap: &mut Heap) -> &[Entry] {
        self.in_heap -= count;
        self.batch.clear();
        if let (0, Some(wheel)) = (self.in_heap, &mut self.wheel) {
            wheel.take_first(Time::FOREVER, BATCH, &mut self.batch);
            self.in_heap = self.batch.len();
            for entry in &mut self.batch {
                let arrival = self.later.remove(entry.key() as usize);
                self.horizon = self.horizon.max(arrival.time);
                heap.push(Reverse(arrival));
                *entry = arrival.entry;
            }
        }
        &self.batch
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Entry) -> bool) {
        let Some(wheel) = &mut self.wheel else { return };
        self.later.retain(|_, arrival| keep(arrival.entry));
        wheel.retain(|entry| self.later.contains(entry.key() as usize));
    }
}

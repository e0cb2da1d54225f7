//! Pending events in std's binary heap, earliest first.

use std::{cmp::Ordering, collections::BinaryHeap};

pub type Calendar<T> = BinaryHeap<Event<T>>;

/// Ordered by time alone, which is never negative. Ties fall as the heap leaves them.
pub struct Event<T> {
    pub time: f64,
    pub subject: T,
}

impl<T> Ord for Event<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        // Floats that are not negative sort as their bits do.
        other.time.to_bits().cmp(&self.time.to_bits())
    }
}

impl<T> PartialOrd for Event<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Event<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Event<T> {}

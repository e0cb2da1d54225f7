//! Where pending messages and actions sit, unboxed, under the keys of their queue entries.
//!
//! A place costs nothing beyond its value, if that has a niche. A cancelled event's place is empty,
//! but is not used again until the queue has discarded its entry.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};

use super::{NONE, Time, prefetch};

enum Place<T> {
    Full(T),
    /// The next free place, once this one is free.
    Empty(u32),
}

pub(crate) struct Pool<T> {
    places: Vec<Place<T>>,
    free: u32,
    /// The events that are due at `Time::FOREVER`, and so have no entry in the queue.
    endless: BTreeSet<u32>,
}

impl<T> Default for Pool<T> {
    fn default() -> Pool<T> {
        Pool { places: Vec::new(), free: NONE, endless: BTreeSet::new() }
    }
}

impl<T> Pool<T> {
    /// Adds an event and gives its key, which the caller queues unless it is due at `FOREVER`.
    #[inline(always)]
    pub fn insert(&mut self, value: T, due: Time) -> u32 {
        if self.free as usize >= self.places.len() {
            self.grow();
        }
        let key = self.free;
        let place = &mut self.places[key as usize];
        let Place::Empty(next) = *place else { unreachable!("a free place is empty") };
        (*place, self.free) = (Place::Full(value), next);
        if due == Time::FOREVER {
            self.note_endless(key);
        }
        key
    }

    #[cold]
    fn grow(&mut self) {
        assert!(self.places.len() < 1 << 31, "more than 2³¹ messages or actions at once");
        self.free = self.len();
        self.places.push(Place::Empty(NONE));
    }

    #[cold]
    fn note_endless(&mut self, key: u32) {
        self.endless.insert(key);
    }

    /// Takes a value that the queue no longer refers to, and frees its place.
    #[inline(always)]
    pub fn remove(&mut self, key: u32) -> T {
        let next = std::mem::replace(&mut self.free, key);
        self.take(key, next)
    }

    /// Takes a pending event's value, and says whether that leaves a dead entry in the queue.
    pub fn cancel(&mut self, key: u32) -> (T, bool) {
        let is_queued = !self.endless.remove(&key);
        (if is_queued { self.take(key, NONE) } else { self.remove(key) }, is_queued)
    }

    #[inline(always)]
    fn take(&mut self, key: u32, next: u32) -> T {
        match std::mem::replace(&mut self.places[key as usize], Place::Empty(next)) {
            Place::Full(value) => value,
            Place::Empty(_) => vacant(),
        }
    }

    /// Frees the place of a queue entry if its event was cancelled, and says whether it was.
    pub fn discard(&mut self, key: u32) -> bool {
        let Place::Empty(next) = &mut self.places[key as usize] else { return false };
        *next = std::mem::replace(&mut self.free, key);
        true
    }

    #[inline]
    pub fn get(&self, key: u32) -> Option<&T> {
        match &self.places[key as usize] {
            Place::Full(value) => Some(value),
            Place::Empty(_) => None,
        }
    }

    /// Fetches a place without looking into it, which would wait for the fetch.
    #[inline]
    pub fn prefetch(&self, key: u32) {
        prefetch(&self.places[key as usize]);
    }

    /// The number of places, empty ones too.
    pub fn len(&self) -> u32 {
        self.places.len() as u32
    }
}

#[cold]
fn vacant() -> ! {
    unreachable!("a key is not used once its value has been taken")
}

impl<T> Index<u32> for Pool<T> {
    type Output = T;
    #[inline]
    fn index(&self, key: u32) -> &T {
        self.get(key).unwrap_or_else(|| vacant())
    }
}

impl<T> IndexMut<u32> for Pool<T> {
    #[inline]
    fn index_mut(&mut self, key: u32) -> &mut T {
        match &mut self.places[key as usize] {
            Place::Full(value) => value,
            Place::Empty(_) => vacant(),
        }
    }
}

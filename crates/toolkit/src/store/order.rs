//! Items in order: by priority, and then oldest or newest first. An item that is taken can go back
//! to its old place.

use std::collections::{BTreeMap, VecDeque};

use holdup_kernel::Time;

/// An item, with its place in the order and the time that it was put.
pub(crate) struct Stored<T> {
    pub item: T,
    pub since: Time,
    priority: i32,
    /// Counts up for FIFO and down for LIFO.
    sequence: i64,
}

pub(crate) struct OrderedItems<T> {
    /// Those of priority 0, which is all that most shelves ever see.
    plain: VecDeque<Stored<T>>,
    ranked: BTreeMap<(i32, i64), Stored<T>>,
    count: i64,
    pub lifo: bool,
}

impl<T> Default for OrderedItems<T> {
    fn default() -> OrderedItems<T> {
        OrderedItems { plain: VecDeque::new(), ranked: BTreeMap::new(), count: 0, lifo: false }
    }
}

impl<T> OrderedItems<T> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.plain.len() + self.ranked.len()
    }

    #[inline(always)]
    pub fn put(&mut self, item: T, priority: i32, since: Time) {
        self.count += 1;
        if priority == 0 && !self.lifo {
            self.plain.push_back(Stored { item, since, priority, sequence: self.count });
        } else {
            let sequence = if self.lifo { -self.count } else { self.count };
            self.restore(Stored { item, since, priority, sequence });
        }
    }

    #[inline(never)]
    pub fn restore(&mut self, stored: Stored<T>) {
        if stored.priority == 0 {
            let place = self.plain.partition_point(|other| other.sequence < stored.sequence);
            self.plain.insert(place, stored);
        } else {
            self.ranked.insert((stored.priority, stored.sequence), stored);
        }
    }

    #[inline(always)]
    pub fn has_priorities(&self) -> bool {
        !self.ranked.is_empty()
    }

    /// Takes the first item of priority 0.
    #[inline(always)]
    pub fn take_first_plain(&mut self) -> Option<Stored<T>> {
        self.plain.pop_front()
    }

    /// Takes the first item that matches.
    #[inline(never)]
    pub fn take(&mut self, matches: &mut dyn FnMut(&T) -> bool) -> Option<Stored<T>> {
        let (place, found) = self.iter().enumerate().find(|(_, it)| matches(&it.item))?;
        match (found.priority, found.sequence) {
            (0, _) => self.plain.remove(place - self.ranked.range(..(0, 0)).count()),
            key => self.ranked.remove(&key),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Stored<T>> {
        let (before, after) = (self.ranked.range(..(0, 0)), self.ranked.range((0, 0)..));
        before.map(|(_, it)| it).chain(&self.plain).chain(after.map(|(_, it)| it))
    }
}

//! The slots of woken processes, in the order woken. There is usually just one.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use super::NONE;

pub(super) struct ReadyQueue {
    first: Cell<u32>,
    rest: RefCell<VecDeque<u32>>,
    has_rest: Cell<bool>,
}

impl ReadyQueue {
    pub fn new() -> ReadyQueue {
        ReadyQueue { first: Cell::new(NONE), rest: RefCell::default(), has_rest: Cell::new(false) }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.first.get() == NONE
    }

    #[inline(always)]
    pub fn push(&self, slot: u32) {
        if self.is_empty() { self.first.set(slot) } else { self.push_behind(slot) }
    }

    #[inline(never)]
    fn push_behind(&self, slot: u32) {
        self.rest.borrow_mut().push_back(slot);
        self.has_rest.set(true);
    }

    #[inline(always)]
    pub fn pop(&self) -> Option<u32> {
        if self.is_empty() {
            return None;
        }
        let next = if self.has_rest.get() { self.take(VecDeque::pop_front) } else { NONE };
        Some(self.first.replace(next))
    }

    /// Takes back the last push.
    pub fn unpush(&self) {
        if self.take(VecDeque::pop_back) == NONE {
            self.first.set(NONE);
        }
    }

    #[inline(never)]
    fn take(&self, from_end: impl FnOnce(&mut VecDeque<u32>) -> Option<u32>) -> u32 {
        let mut rest = self.rest.borrow_mut();
        let slot = from_end(&mut rest).unwrap_or(NONE);
        self.has_rest.set(!rest.is_empty());
        slot
    }
}

//! The slots of woken processes, in the order woken. There is usually just one.

use std::collections::VecDeque;

#[derive(Default)]
pub(crate) struct Ready {
    first: Option<u32>,
    rest: VecDeque<u32>,
}

impl Ready {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.first.is_none()
    }

    #[inline]
    pub fn push(&mut self, slot: u32) {
        match self.first {
            None => self.first = Some(slot),
            Some(_) => self.push_behind(slot),
        }
    }

    #[inline(never)]
    fn push_behind(&mut self, slot: u32) {
        self.rest.push_back(slot);
    }

    #[inline]
    pub fn pop(&mut self) -> Option<u32> {
        let first = self.first?;
        self.first = self.rest.pop_front();
        Some(first)
    }

    /// Takes back the last push.
    pub fn unpush(&mut self) {
        if self.rest.pop_back().is_none() {
            self.first = None;
        }
    }
}

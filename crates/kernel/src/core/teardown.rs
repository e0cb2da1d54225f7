//! Dropping the model's values. Their destructors may use the core, so it stays in working order, and
//! each is dropped exactly once.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use super::{Core, Flags};

/// How deep one destructor may set off the next, since each level is on the thread's stack.
const DEEPEST: u32 = 64;

type Work = Box<dyn FnOnce(&Core)>;

/// What destructors have set off beyond that depth.
#[derive(Default)]
pub(super) struct Deferred {
    depth: Cell<u32>,
    work: RefCell<VecDeque<Work>>,
}

impl Deferred {
    pub fn reset(&self) {
        self.depth.set(0);
    }
}

impl Core {
    /// Does work that drops values of the model's, whose destructors may set off more. In a long chain
    /// of those, the later links wait until the outermost has returned.
    pub fn nest(&self, work: impl FnOnce(&Core) + 'static) {
        let deferred = &self.processes.deferred;
        let depth = deferred.depth.get();
        if depth == DEEPEST {
            return deferred.work.borrow_mut().push_back(Box::new(work));
        }
        deferred.depth.set(depth + 1);
        work(self);
        while depth == 0
            && let Some(work) = { deferred.work.borrow_mut().pop_front() }
        {
            work(self);
        }
        deferred.depth.set(depth);
    }

    /// Drops every body, result, message and action, and says whether there were any. A destructor may
    /// spawn or send, so call it until there are none.
    pub fn drop_model(&self) -> bool {
        let (headers, mut found) = (&self.processes.headers, false);
        // A panic may have left some behind.
        self.nest(|_| ());
        for (slot, header) in headers.iter() {
            if let Some(body) = header.take_body() {
                found = true;
                self.as_process(slot, |header| self.finish(slot, header, body, true));
            }
        }
        while let Some((slot, extras)) = { self.processes.extras.borrow_mut().pop_first() } {
            found = true;
            headers.release(slot, &headers[slot], Flags::EXTRAS);
            drop(extras.result.take());
        }
        self.sources().fold(found, |found, source| source.clear(self) | found)
    }
}

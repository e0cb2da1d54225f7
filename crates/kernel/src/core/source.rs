//! Sources of events other than timers: the messages, or the actions, of one type.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::raw::AppendOnly;
use super::{Cause, Core, Entry, Flags, Wakeup};

/// The `source` of an entry whose key is the slot of a timer.
pub(crate) const TIMER: u32 = u32::MAX;

pub(crate) trait Source: Any {
    /// Makes a live event happen. If all it has left to do is to wake one waiter, it may leave that to
    /// the executor, which can skip the ready queue.
    fn fire(&self, key: u32, core: &Core) -> Option<Wakeup>;

    /// Frees a cancelled event's key and returns true, or returns false for a live event. The queue is
    /// borrowed meanwhile.
    fn discard(&self, key: u32) -> bool;

    /// Prefetches what its own events among `upcoming` will touch, and adds the slots that they are
    /// likely to wake.
    fn prefetch(&self, _upcoming: &[Entry], _slots: &mut Vec<u32>) {}

    /// What a pending event is, and the text of its message; `None` if it was cancelled.
    fn describe(&self, key: u32) -> Option<(Cause, String)>;

    /// Drops every value of the model's that it holds, and says whether there were any.
    fn clear(&self, core: &Core) -> bool;
}

#[derive(Default)]
pub(super) struct Sources {
    all: AppendOnly<dyn Source>,
    /// Only for looking up: its order differs from build to build.
    by_type: RefCell<BTreeMap<TypeId, Rc<dyn Any>>>,
}

impl Core {
    /// The source of type `S`, made from its number if there is none yet.
    pub fn source_of<S: Source>(&self, make: impl FnOnce(u32) -> Rc<S>) -> Rc<S> {
        let mut by_type = self.sources.by_type.borrow_mut();
        let number = by_type.len() as u32;
        let source = by_type.entry(TypeId::of::<S>()).or_insert_with(|| {
            let source = make(number);
            self.sources.all.push(source.clone());
            source
        });
        source.clone().downcast().expect("a source is filed under its type")
    }

    #[inline(always)]
    pub fn source(&self, number: u32) -> &dyn Source {
        self.sources.all.get(number as usize).expect("the source exists")
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = &dyn Source> {
        self.sources.all.iter()
    }

    /// Says whether an entry's event was cancelled, and if so frees what it refers to.
    #[inline]
    pub(super) fn discard(&self, entry: Entry) -> bool {
        if entry.source() != TIMER {
            return self.source(entry.source()).discard(entry.key());
        }
        let header = &self.processes.headers[entry.key()];
        let is_cancelled = header.is(Flags::CANCELLED);
        if is_cancelled {
            self.processes.headers.release(entry.key(), header, Flags::TIMER);
        }
        is_cancelled
    }

    /// Notes that one queued event has been marked as cancelled.
    #[inline]
    pub fn cancel_event(&self) {
        self.queue.borrow_mut().cancel(|it| self.discard(it));
    }

    /// Whether an event, other than one that is ranked last, is still due at this instant.
    pub fn is_event_due(&self) -> bool {
        self.queue.borrow_mut().is_due(self.now.get(), |it| self.discard(it))
    }
}

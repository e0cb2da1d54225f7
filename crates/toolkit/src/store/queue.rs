//! Queues: items in order, measured, with nobody waiting for them.

use std::any::Any;
use std::fmt::{self, Debug, Display};
use std::rc::Rc;

use holdup_kernel::Time;
use holdup_kernel::report::Statistics;

use super::items::Items;
use crate::resource_core::{NoDemand, ResourceCore, Stock};

/// Items in order, with figures for their number and their stay. Nothing here waits: for that, use
/// a [`Store`](super::Store). Clones are the same queue.
///
/// Items come out in order of priority, lower first, and then oldest first.
///
/// ```
/// # use holdup::prelude::*;
/// let report = Sim::new(|| {
///     let jobs = Queue::new("jobs").capacity(1);
///     assert_eq!((jobs.push("first"), jobs.push("second")), (Ok(()), Err("second")));
///     schedule(4, move || assert_eq!(jobs.pop(), Some("first")));
/// })
/// .run()?;
/// assert_eq!(report.figure("jobs.mean_stay"), Some(4.0));
/// assert_eq!(report.figure("jobs.turned_away"), Some(1.0));
/// # Ok::<(), SimError>(())
/// ```
pub struct Queue<T: Debug + 'static>(Rc<ResourceCore<Backlog<T>>>);

struct Backlog<T> {
    items: Items<T>,
    pushed: u64,
    turned_away: u64,
}

impl<T: Debug + 'static> Queue<T> {
    /// An empty queue with no limit.
    #[track_caller]
    pub fn new(name: impl Display) -> Queue<T> {
        let backlog = |now| Backlog { items: Items::new(now), pushed: 0, turned_away: 0 };
        Queue(ResourceCore::new("Queue::new", name.to_string(), backlog))
    }

    /// Limits the queue to this many items.
    #[must_use = "keep the queue that this returns"]
    #[track_caller]
    pub fn capacity(self, capacity: usize) -> Queue<T> {
        self.0.change(|backlog, _| backlog.items.capacity = capacity);
        self
    }

    /// Gives out the newest item first, among those of equal priority.
    #[must_use = "keep the queue that this returns"]
    #[track_caller]
    pub fn lifo(self) -> Queue<T> {
        self.0.change(|backlog, _| backlog.items.stored.lifo = true);
        self
    }

    /// Adds an item of priority 0, or gives it back if the queue is full.
    #[track_caller]
    pub fn push(&self, item: T) -> Result<(), T> {
        self.push_with_priority(item, 0)
    }

    /// Adds an item, or gives it back if the queue is full. Lower priorities come out first.
    #[track_caller]
    pub fn push_with_priority(&self, item: T, priority: i32) -> Result<(), T> {
        let (name, full) = (self.name(), self.is_full());
        self.0.announce(|| match full {
            true => format!("finds no room for {item:?} in {name}"),
            false => format!("puts {item:?} in {name}"),
        });
        self.0.change(|backlog, now| {
            if full {
                backlog.turned_away += 1;
                return Err(item);
            }
            backlog.pushed += 1;
            backlog.items.enter(item, priority, now);
            Ok(())
        })
    }

    /// Takes the first item.
    #[track_caller]
    pub fn pop(&self) -> Option<T> {
        self.pop_where(|_| true)
    }

    /// Takes the first item that matches. The filter must not use the queue.
    #[track_caller]
    pub fn pop_where(&self, mut filter: impl FnMut(&T) -> bool) -> Option<T> {
        let item = self.0.change(|Backlog { items, .. }, now| {
            items.stored.take(&mut filter).map(|found| items.leave(found, now))
        })?;
        self.0.announce(|| format!("gets {item:?} from {}", self.name()));
        Some(item)
    }

    /// Looks at the first item. `look` must not change the queue.
    #[track_caller]
    pub fn peek<R>(&self, look: impl FnOnce(&T) -> R) -> Option<R> {
        self.0.stock().items.stored.iter().next().map(|first| look(&first.item))
    }

    /// The queue's name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The number of items.
    #[track_caller]
    pub fn len(&self) -> usize {
        self.0.stock().items.stored.len()
    }

    /// Whether there is no item.
    #[track_caller]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether there is no room for another.
    #[track_caller]
    pub fn is_full(&self) -> bool {
        self.len() >= self.0.stock().items.capacity
    }
}

impl<T: Debug + 'static> Clone for Queue<T> {
    fn clone(&self) -> Queue<T> {
        Queue(self.0.clone())
    }
}

impl<T: Debug + 'static> Debug for Queue<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Queue({})", self.0.name)
    }
}

impl<T: Debug + 'static> Stock for Backlog<T> {
    type First = NoDemand<Self>;
    type Second = NoDemand<Self>;

    const KIND: &'static str = "queue";
    const HANDLE: &'static str = "a queue";

    fn level(&self) -> Option<(&'static str, f64)> {
        self.items.level()
    }

    fn report(&self, statistics: Statistics, now: Time) -> Option<Statistics> {
        let statistics =
            self.items.report(statistics, now)?.with_amount("pushed", self.pushed as f64);
        Some(statistics.with_amount("turned_away", self.turned_away as f64))
    }

    fn reset(&mut self, now: Time) {
        self.items.reset(now);
        (self.pushed, self.turned_away) = (0, 0);
    }

    fn details(&self) -> Vec<(String, String)> {
        self.items.details()
    }

    fn clear(&mut self) -> Option<Box<dyn Any>> {
        self.items.clear()
    }
}

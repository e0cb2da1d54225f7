//! Stores: items that processes wait to put and to get.

mod items;
mod order;
mod queue;

use std::fmt::{self, Debug, Display};
use std::rc::Rc;

use holdup_kernel::extend::{Wait, fail};
use holdup_support::future_around;

use crate::resource_core::{PendingRequest, ResourceCore};
use items::{Getting, Items, Putting};
pub use queue::Queue;

/// Items that processes put and get, waiting when it is full or empty. Clones are the same store.
///
/// Items come out in order of priority, lower first, and then oldest first. Putters and getters
/// are each served in the order that they asked. A put that is cancelled has put nothing, and drops
/// its item.
///
/// ```
/// # use holdup::prelude::*;
/// let got = Sim::block_on(async {
///     let shelf = Store::new("shelf").capacity(3);
///     for part in [3, 4, 5] {
///         shelf.put(part).await;
///     }
///     [shelf.get_where(|part| part % 2 == 0).await, shelf.get().await]
/// })?;
/// assert_eq!(got, [4, 3]);
/// # Ok::<(), SimError>(())
/// ```
pub struct Store<T: Debug + 'static>(Rc<ResourceCore<Items<T>>>);

impl<T: Debug + 'static> Store<T> {
    /// An empty store with no limit.
    #[track_caller]
    pub fn new(name: impl Display) -> Store<T> {
        Store(ResourceCore::new("Store::new", name.to_string(), Items::new))
    }

    /// Limits the store to this many items.
    #[must_use = "keep the store that this returns"]
    #[track_caller]
    pub fn capacity(self, capacity: usize) -> Store<T> {
        if capacity == 0 {
            fail(format_args!("{} could never take an item; use a `Rendezvous`", self.0.name));
        }
        self.0.change(|items, _| items.capacity = capacity);
        self
    }

    /// Gives out the newest item first, among those of equal priority.
    #[must_use = "keep the store that this returns"]
    #[track_caller]
    pub fn lifo(self) -> Store<T> {
        self.0.change(|items, _| items.stored.lifo = true);
        self
    }

    /// Waits for room, and puts an item.
    #[inline]
    #[track_caller]
    pub fn put(&self, item: T) -> Put<'_, T> {
        Put(Wait::new(PendingRequest::new(&self.0, Putting { item: Some(item), priority: 0 })))
    }

    /// Puts an item if there is room now, and otherwise gives it back.
    #[inline]
    #[track_caller]
    pub fn try_put(&self, item: T) -> Result<(), T> {
        let mut demand = Putting { item: Some(item), priority: 0 };
        self.0.serve_now(&mut demand);
        demand.item.map_or(Ok(()), Err)
    }

    /// Waits for the first item.
    #[inline]
    #[track_caller]
    pub fn get(&self) -> Get<'_, T> {
        Get(Wait::new(PendingRequest::new(&self.0, Getting::default())))
    }

    /// Waits for the first item that matches. Meanwhile, those behind it are served.
    ///
    /// The filter is asked whenever the store changes. It should depend on the item alone, and
    /// it is an error for it to use the store.
    #[track_caller]
    pub fn get_where(&self, filter: impl FnMut(&T) -> bool + 'static) -> Get<'_, T> {
        Get(Wait::new(PendingRequest::new(
            &self.0,
            Getting { filter: Some(Box::new(filter)), found: None },
        )))
    }

    /// Takes the first item, if there is one now.
    #[inline]
    #[track_caller]
    pub fn try_get(&self) -> Option<T> {
        self.0.serve_now(&mut Getting::default())
    }

    /// The store's name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The number of items that could be got now.
    #[track_caller]
    pub fn len(&self) -> usize {
        self.0.stock().stored.len()
    }

    /// Whether there is no item to get.
    #[track_caller]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many wait to put.
    #[track_caller]
    pub fn waiting_to_put(&self) -> usize {
        self.0.waiting()
    }

    /// How many wait to get.
    #[track_caller]
    pub fn waiting_to_get(&self) -> usize {
        self.0.waiting_in_second()
    }
}

impl<T: Debug + 'static> Clone for Store<T> {
    fn clone(&self) -> Store<T> {
        Store(self.0.clone())
    }
}

impl<T: Debug + 'static> Debug for Store<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Store({})", self.0.name)
    }
}

/// The future of [`Store::put`].
#[must_use = "this does nothing until you `.await` it"]
pub struct Put<'a, T: Debug + 'static>(Wait<PendingRequest<'a, Putting<T>>>);

impl<'a, T: Debug + 'static> Put<'a, T> {
    /// Items of a lower priority come out first. The default is 0.
    #[track_caller]
    pub fn priority(mut self, rank: i32) -> Put<'a, T> {
        let request = self.0.request_mut();
        request.check_not_queued();
        request.demand.priority = rank;
        self
    }
}

future_around!(#[inline(always)] [T: Debug + 'static] Put<'_, T> => (), |_this, _| ());

/// The future of [`Store::get`] and [`Store::get_where`].
#[must_use = "this does nothing until you `.await` it"]
pub struct Get<'a, T: Debug + 'static>(Wait<PendingRequest<'a, Getting<T>>>);

future_around!(#[inline(always)] [T: Debug + 'static] Get<'_, T> => T, |_this, answer| {
    answer.expect("a store turns nobody away")
});

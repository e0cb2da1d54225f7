//! Stores: items that processes wait to put and to get.
//!
//! An item takes up room from when room is set aside for it until it has been handed to a getter,
//! so one that goes back always fits.

use std::any::Any;
use std::fmt::{self, Debug, Display};
use std::panic::Location;
use std::rc::Rc;

use holdup_kernel::Time;
use holdup_kernel::extend::{Wait, fail};
use holdup_kernel::report::Statistics;

use crate::desk::{Answer, Desk, Gauge, Stock, Visit, future_of_visit};
use crate::shelf::{Shelf, Shelved};

const PUTTERS: usize = 0;
const GETTERS: usize = 1;
const ITEMS_SHOWN: usize = 10;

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
pub struct Store<T: Debug + 'static>(Rc<Desk<Items<T>>>);

impl<T: Debug + 'static> Store<T> {
    /// An empty store with no limit.
    #[track_caller]
    pub fn new(name: impl Display) -> Store<T> {
        Store(Desk::new("Store::new", name.to_string(), |now| Items {
            shelf: Shelf::default(),
            capacity: usize::MAX,
            room_taken: 0,
            level: Gauge::new(0.0, now),
            total_stay: 0.0,
            taken: 0,
        }))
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
        self.0.change(|items, _| items.shelf.lifo = true);
        self
    }

    /// Waits for room, and puts an item.
    #[inline]
    #[track_caller]
    pub fn put(&self, item: T) -> Put<'_, T> {
        Put(Wait::new(Visit::new(&self.0, Want::Put { item: Some(item), priority: 0 })))
    }

    /// Puts an item if there is room now, and otherwise gives it back.
    #[inline]
    #[track_caller]
    pub fn try_put(&self, item: T) -> Result<(), T> {
        let mut want = Want::Put { item: Some(item), priority: 0 };
        self.0.serve_now(&mut want, 0, Location::caller());
        if let Want::Put { item: Some(item), .. } = want { Err(item) } else { Ok(()) }
    }

    /// Waits for the first item.
    #[inline]
    #[track_caller]
    pub fn get(&self) -> Get<'_, T> {
        Get(Wait::new(Visit::new(&self.0, Want::Get { filter: None, found: None })))
    }

    /// Waits for the first item that matches. Meanwhile, those behind it are served.
    ///
    /// The filter is asked whenever the store changes. It should depend on the item alone, and
    /// must not use the store.
    #[track_caller]
    pub fn get_where(&self, filter: impl FnMut(&T) -> bool + 'static) -> Get<'_, T> {
        Get(Wait::new(Visit::new(
            &self.0,
            Want::Get { filter: Some(Box::new(filter)), found: None },
        )))
    }

    /// Takes the first item, if there is one now.
    #[inline]
    #[track_caller]
    pub fn try_get(&self) -> Option<T> {
        self.0.serve_now(&mut Want::Get { filter: None, found: None }, 0, Location::caller())?
    }

    /// The store's name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The number of items that could be got now.
    pub fn len(&self) -> usize {
        self.0.stock().shelf.len()
    }

    /// Whether there is no item to get.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many wait to put.
    pub fn waiting_to_put(&self) -> usize {
        self.0.waiting(PUTTERS)
    }

    /// How many wait to get.
    pub fn waiting_to_get(&self) -> usize {
        self.0.waiting(GETTERS)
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
pub struct Put<'a, T: Debug + 'static>(Wait<Visit<'a, Items<T>>>);

impl<'a, T: Debug + 'static> Put<'a, T> {
    /// Items of a lower priority come out first. The default is 0.
    #[track_caller]
    pub fn priority(mut self, rank: i32) -> Put<'a, T> {
        match &mut self.0.request_mut().want {
            Some(Want::Put { priority, .. }) => *priority = rank,
            _ => fail("a priority must be set before waiting"),
        }
        self
    }
}

future_of_visit!([T: Debug + 'static] Put<'_, T> => (), |_wait, _| ());

/// The future of [`Store::get`] and [`Store::get_where`].
#[must_use = "this does nothing until you `.await` it"]
pub struct Get<'a, T: Debug + 'static>(Wait<Visit<'a, Items<T>>>);

future_of_visit!([T: Debug + 'static] Get<'_, T> => T, |_wait, answer| {
    answer.ok().flatten().expect("a store turns nobody away, and a get gives an item")
});

struct Items<T> {
    shelf: Shelf<T>,
    capacity: usize,
    room_taken: usize,
    level: Gauge,
    /// In ticks, over the items taken.
    total_stay: f64,
    taken: u64,
}

type Filter<T> = Box<dyn FnMut(&T) -> bool>;

enum Want<T> {
    Put { item: Option<T>, priority: i32 },
    Get { filter: Option<Filter<T>>, found: Option<Shelved<T>> },
}

impl<T: Debug + 'static> Stock for Items<T> {
    type Want = Want<T>;
    /// The item, for a get.
    type Grant = Option<T>;

    const KIND: &'static str = "store";
    const HANDLE: &'static str = "a store";
    const LINES: &'static [&'static str] = &["put_", "get_"];
    const OVERTAKING: bool = true;

    #[inline(always)]
    fn line_of(want: &Want<T>) -> usize {
        if matches!(want, Want::Put { .. }) { PUTTERS } else { GETTERS }
    }

    #[inline(always)]
    fn set_aside(&mut self, want: &mut Want<T>, _now: Time) -> Answer {
        match want {
            Want::Put { .. } if self.room_taken >= self.capacity => return Answer::No,
            Want::Put { .. } => self.room_taken += 1,
            Want::Get { .. } if self.shelf.len() == 0 => return Answer::No,
            Want::Get { filter: None, found } => *found = self.shelf.take_first(),
            Want::Get { filter: Some(filter), found } => match self.shelf.take(filter) {
                None => return Answer::NotThisOne,
                item => *found = item,
            },
        }
        Answer::Yes
    }

    #[inline(always)]
    fn hand_over(&mut self, want: &mut Want<T>, now: Time) -> Option<T> {
        match want {
            Want::Put { item, priority } => {
                self.shelf.put(item.take()?, *priority, now);
                self.level.set(self.level.value() + 1.0, now);
                None
            }
            Want::Get { found, .. } => {
                let Shelved { item, since, .. } = found.take()?;
                self.room_taken -= 1;
                self.level.set(self.level.value() - 1.0, now);
                self.total_stay += (now.ticks() - since.ticks()) as f64;
                self.taken += 1;
                Some(item)
            }
        }
    }

    fn put_back(&mut self, want: &mut Want<T>, _now: Time) {
        match want {
            Want::Put { .. } => self.room_taken -= 1,
            Want::Get { found, .. } => {
                found.take().into_iter().for_each(|it| self.shelf.put_back(it))
            }
        }
    }

    fn wanted(&self, want: &Want<T>, name: &str) -> String {
        match want {
            Want::Put { .. } => format!("room in {name}"),
            Want::Get { filter: None, .. } => format!("an item from {name}"),
            Want::Get { .. } => format!("a matching item from {name}"),
        }
    }

    fn deed(&self, want: &Want<T>, name: &str) -> String {
        match want {
            Want::Put { item: Some(item), .. } => format!("puts {item:?} in {name}"),
            Want::Get { found: Some(it), .. } => format!("gets {:?} from {name}", it.item),
            _ => format!("uses {name}"),
        }
    }

    fn level(&self) -> Option<(&'static str, f64)> {
        Some(("items", self.level.value()))
    }

    fn report(&self, statistics: Statistics, now: Time) -> Option<Statistics> {
        let mean_stay = self.total_stay / self.taken as f64 / Time::TICKS_PER_UNIT as f64;
        let statistics = (statistics.with("items", self.level.value()))
            .with("mean_items", self.level.mean(now))
            .with("max_items", self.level.max());
        Some(statistics.with("mean_stay", (self.taken > 0).then_some(mean_stay)))
    }

    fn reset(&mut self, now: Time) {
        self.level.reset(now);
        (self.total_stay, self.taken) = (0.0, 0);
    }

    fn details(&self) -> Vec<(String, String)> {
        let limit =
            Some(self.capacity).filter(|&it| it != usize::MAX).map(|it| format!(" of {it}"));
        let count = format!("{}{}", self.shelf.len(), limit.unwrap_or_default());
        let items = self.shelf.iter().take(ITEMS_SHOWN);
        let items = items.map(|it| (format!("since {}", it.since), format!("{:?}", it.item)));
        [("items".to_owned(), count)].into_iter().chain(items).collect()
    }

    fn clear(&mut self) -> Option<Box<dyn Any>> {
        (self.shelf.len() > 0).then(|| Box::new(std::mem::take(&mut self.shelf)) as _)
    }
}

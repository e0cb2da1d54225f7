//! A store's stock, and the rules for putting and getting.
//!
//! An item takes up room from when room is reserved for it until it has been granted to a getter,
//! so one that goes back always fits.

use std::any::Any;
use std::fmt::Debug;

use holdup_kernel::Time;
use holdup_kernel::extend::Running;
use holdup_kernel::report::Statistics;

use super::order::{OrderedItems, Stored};
use crate::resource_core::{Demand, Gauge, Queues, Reservation, Stock, WaitQueue};

const ITEMS_SHOWN: usize = 10;

pub(super) struct Items<T> {
    pub stored: OrderedItems<T>,
    pub capacity: usize,
    room_taken: usize,
    level: Gauge,
    /// In ticks, over the items taken.
    total_stay: f64,
    taken: u64,
}

impl<T> Items<T> {
    pub fn new(now: Time) -> Items<T> {
        let (stored, level) = (OrderedItems::default(), Gauge::new(0.0, now));
        Items { stored, capacity: usize::MAX, room_taken: 0, level, total_stay: 0.0, taken: 0 }
    }

    #[inline(always)]
    pub fn enter(&mut self, item: T, priority: i32, now: Time) {
        self.stored.put(item, priority, now);
        self.level.set(self.level.value() + 1.0, now);
    }

    /// Counts out an item that has been taken.
    #[inline(always)]
    pub fn leave(&mut self, Stored { item, since, .. }: Stored<T>, now: Time) -> T {
        self.level.set(self.level.value() - 1.0, now);
        self.total_stay += (now.ticks() - since.ticks()) as f64;
        self.taken += 1;
        item
    }
}

type Filter<T> = Box<dyn FnMut(&T) -> bool>;

pub(super) struct Putting<T> {
    /// Until it is granted.
    pub item: Option<T>,
    pub priority: i32,
}

pub(super) struct Getting<T> {
    pub filter: Option<Filter<T>>,
    pub found: Option<Stored<T>>,
}

impl<T> Default for Putting<T> {
    fn default() -> Putting<T> {
        Putting { item: None, priority: 0 }
    }
}

impl<T> Default for Getting<T> {
    fn default() -> Getting<T> {
        Getting { filter: None, found: None }
    }
}

impl<T> Getting<T> {
    #[inline(never)]
    fn search(&mut self, items: &mut Items<T>) -> Reservation {
        self.found =
            items.stored.take(&mut |item| self.filter.as_mut().is_none_or(|matches| matches(item)));
        match self.found {
            Some(_) => Reservation::Made,
            None if items.stored.len() == 0 => Reservation::Blocked,
            None => Reservation::Skipped,
        }
    }
}

impl<T: Debug + 'static> Demand for Putting<T> {
    type Stock = Items<T>;
    type Grant = ();

    const PREFIX: Option<&'static str> = Some("put_");

    #[inline(always)]
    fn queue(queues: &mut Queues<Items<T>>) -> &mut WaitQueue<Self> {
        &mut queues.first
    }

    #[inline(always)]
    fn reserve(&mut self, items: &mut Items<T>, _: Time) -> Reservation {
        if items.room_taken >= items.capacity {
            return Reservation::Blocked;
        }
        items.room_taken += 1;
        Reservation::Made
    }

    #[inline(always)]
    fn grant(&mut self, items: &mut Items<T>, sim: Running<'_>) {
        items.enter(self.item.take().expect("an item is put once"), self.priority, sim.now());
    }

    fn unreserve(&mut self, items: &mut Items<T>, _: Time) {
        items.room_taken -= 1;
    }

    fn describe_wait(&self, name: &str) -> String {
        format!("room in {name}")
    }

    fn describe_grant(&self, name: &str) -> String {
        self.item.iter().map(|item| format!("puts {item:?} in {name}")).collect()
    }
}

impl<T: Debug + 'static> Demand for Getting<T> {
    type Stock = Items<T>;
    type Grant = T;

    const PREFIX: Option<&'static str> = Some("get_");
    const OVERTAKING: bool = true;

    #[inline(always)]
    fn queue(queues: &mut Queues<Items<T>>) -> &mut WaitQueue<Self> {
        &mut queues.second
    }

    #[inline(always)]
    fn reserve(&mut self, items: &mut Items<T>, _: Time) -> Reservation {
        if self.filter.is_some() || items.stored.has_priorities() {
            return self.search(items);
        }
        let Some(first) = items.stored.take_first_plain() else { return Reservation::Blocked };
        self.found = Some(first);
        Reservation::Made
    }

    #[inline(always)]
    fn grant(&mut self, items: &mut Items<T>, sim: Running<'_>) -> T {
        items.room_taken -= 1;
        items.leave(self.found.take().expect("an item was reserved"), sim.now())
    }

    fn unreserve(&mut self, items: &mut Items<T>, _: Time) {
        self.found.take().into_iter().for_each(|found| items.stored.restore(found));
    }

    fn describe_wait(&self, name: &str) -> String {
        format!("{} item from {name}", if self.filter.is_some() { "a matching" } else { "an" })
    }

    fn describe_grant(&self, name: &str) -> String {
        self.found.iter().map(|found| format!("gets {:?} from {name}", found.item)).collect()
    }
}

impl<T: Debug + 'static> Stock for Items<T> {
    type First = Putting<T>;
    type Second = Getting<T>;

    const KIND: &'static str = "store";
    const HANDLE: &'static str = "a store";

    fn level(&self) -> Option<(&'static str, f64)> {
        Some(("items", self.level.value()))
    }

    fn report(&self, statistics: Statistics, now: Time) -> Option<Statistics> {
        let mean_stay = self.total_stay / self.taken as f64 / Time::TICKS_PER_UNIT as f64;
        let statistics = (statistics.with_amount("items", self.level.value()))
            .with_amount("mean_items", self.level.mean(now))
            .with_amount("max_items", self.level.max());
        Some(statistics.with("mean_stay", (self.taken > 0).then_some(mean_stay)))
    }

    fn reset(&mut self, now: Time) {
        self.level.reset(now);
        (self.total_stay, self.taken) = (0.0, 0);
    }

    fn details(&self) -> Vec<(String, String)> {
        let limit =
            Some(self.capacity).filter(|&it| it != usize::MAX).map(|it| format!(" of {it}"));
        let count = format!("{}{}", self.stored.len(), limit.unwrap_or_default());
        let items = self.stored.iter().take(ITEMS_SHOWN);
        let items = items.map(|it| (format!("since {}", it.since), format!("{:?}", it.item)));
        [("items".to_owned(), count)].into_iter().chain(items).collect()
    }

    fn clear(&mut self) -> Option<Box<dyn Any>> {
        (self.stored.len() > 0).then(|| Box::new(std::mem::take(&mut self.stored)) as _)
    }
}

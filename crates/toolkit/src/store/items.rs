//! A store's stock, and the rules for putting and getting.
//!
//! An item takes up room from when room is set aside for it until it has been handed to a getter,
//! so one that goes back always fits.

use std::any::Any;
use std::fmt::Debug;

use holdup_kernel::Time;
use holdup_kernel::report::Statistics;

use crate::desk::{Answer, Gauge, Lines, Stock, Waiting, Want};
use crate::shelf::{Shelf, Shelved};

const ITEMS_SHOWN: usize = 10;

pub(super) struct Items<T> {
    pub shelf: Shelf<T>,
    pub capacity: usize,
    room_taken: usize,
    level: Gauge,
    /// In ticks, over the items taken.
    total_stay: f64,
    taken: u64,
}

impl<T> Items<T> {
    pub fn new(now: Time) -> Items<T> {
        let (shelf, level) = (Shelf::default(), Gauge::new(0.0, now));
        Items { shelf, capacity: usize::MAX, room_taken: 0, level, total_stay: 0.0, taken: 0 }
    }

    #[inline(always)]
    pub fn enter(&mut self, item: T, priority: i32, now: Time) {
        self.shelf.put(item, priority, now);
        self.level.set(self.level.value() + 1.0, now);
    }

    /// Counts out an item that has been taken off the shelf.
    #[inline(always)]
    pub fn leave(&mut self, Shelved { item, since, .. }: Shelved<T>, now: Time) -> T {
        self.level.set(self.level.value() - 1.0, now);
        self.total_stay += (now.ticks() - since.ticks()) as f64;
        self.taken += 1;
        item
    }
}

type Filter<T> = Box<dyn FnMut(&T) -> bool>;

pub(super) struct Putting<T> {
    /// Until it is handed over.
    pub item: Option<T>,
    pub priority: i32,
}

pub(super) struct Getting<T> {
    pub filter: Option<Filter<T>>,
    pub found: Option<Shelved<T>>,
}

impl<T: Debug + 'static> Want for Putting<T> {
    type Stock = Items<T>;
    type Grant = ();

    const PREFIX: Option<&'static str> = Some("put_");

    #[inline(always)]
    fn line(lines: &mut Lines<Items<T>>) -> &mut Waiting<Self> {
        &mut lines.first
    }

    #[inline(always)]
    fn set_aside(&mut self, items: &mut Items<T>, _: Time) -> Answer {
        if items.room_taken >= items.capacity {
            return Answer::No;
        }
        items.room_taken += 1;
        Answer::Yes
    }

    #[inline(always)]
    fn hand_over(&mut self, items: &mut Items<T>, now: Time) {
        items.enter(self.item.take().expect("an item is put once"), self.priority, now);
    }

    fn put_back(&mut self, items: &mut Items<T>, _: Time) {
        items.room_taken -= 1;
    }

    fn wanted(&self, name: &str) -> String {
        format!("room in {name}")
    }

    fn deed(&self, name: &str) -> String {
        self.item.iter().map(|item| format!("puts {item:?} in {name}")).collect()
    }
}

impl<T: Debug + 'static> Want for Getting<T> {
    type Stock = Items<T>;
    type Grant = T;

    const PREFIX: Option<&'static str> = Some("get_");
    const OVERTAKING: bool = true;

    #[inline(always)]
    fn line(lines: &mut Lines<Items<T>>) -> &mut Waiting<Self> {
        &mut lines.second
    }

    #[inline(always)]
    fn set_aside(&mut self, items: &mut Items<T>, _: Time) -> Answer {
        self.found = match &mut self.filter {
            None => items.shelf.take_first(),
            Some(filter) => items.shelf.take(filter),
        };
        match self.found {
            Some(_) => Answer::Yes,
            None if items.shelf.len() == 0 => Answer::No,
            None => Answer::NotThisOne,
        }
    }

    #[inline(always)]
    fn hand_over(&mut self, items: &mut Items<T>, now: Time) -> T {
        items.room_taken -= 1;
        items.leave(self.found.take().expect("an item was set aside"), now)
    }

    fn put_back(&mut self, items: &mut Items<T>, _: Time) {
        self.found.take().into_iter().for_each(|found| items.shelf.put_back(found));
    }

    fn wanted(&self, name: &str) -> String {
        format!("{} item from {name}", if self.filter.is_some() { "a matching" } else { "an" })
    }

    fn deed(&self, name: &str) -> String {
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
        let count = format!("{}{}", self.shelf.len(), limit.unwrap_or_default());
        let items = self.shelf.iter().take(ITEMS_SHOWN);
        let items = items.map(|it| (format!("since {}", it.since), format!("{:?}", it.item)));
        [("items".to_owned(), count)].into_iter().chain(items).collect()
    }

    fn clear(&mut self) -> Option<Box<dyn Any>> {
        (self.shelf.len() > 0).then(|| Box::new(std::mem::take(&mut self.shelf)) as _)
    }
}

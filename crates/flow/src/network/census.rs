//! The count of the items in a whole network. A batch counts as its members.

use std::cell::{Cell, RefCell};

use holdup::extend::{Part, fail};
use holdup::report::Statistics;
use holdup::{Time, now};

use super::figures::Traffic;
use super::{Item, Network, Place};

pub(super) struct Census {
    pub limit: Cell<usize>,
    last_id: Cell<u64>,
    traffic: RefCell<Traffic>,
}

impl Census {
    pub fn new() -> Census {
        let traffic = RefCell::new(Traffic { exits: vec![0], ..Traffic::new(now()) });
        Census { limit: Cell::new(Network::DEFAULT_LIMIT), last_id: Cell::new(0), traffic }
    }

    #[inline]
    pub fn next_id(&self) -> u64 {
        self.last_id.set(self.last_id.get() + 1);
        self.last_id.get()
    }

    /// Counts an item in, unless it is inside already.
    #[inline]
    pub fn enter(&self, item: &mut Item, place: &Place) {
        if std::mem::replace(&mut item.0.counted, true) {
            return;
        }
        if item.0.id == 0 {
            item.0.id = self.next_id();
        }
        if !item.members().is_empty() {
            return item.members_mut().iter_mut().for_each(|member| self.enter(member, place));
        }
        let mut traffic = self.traffic.borrow_mut();
        if traffic.inside.value() >= self.limit.get() as f64 {
            drop(traffic);
            self.overflow(place);
        }
        traffic.created += 1;
        traffic.inside.add(1.0, now());
    }

    #[cold]
    fn overflow(&self, place: &Place) -> ! {
        let network = super::Here(place.clone()).network();
        let nodes = network.0.nodes.borrow();
        let fullest = nodes.values().max_by_key(|it| it.occupancy()).unwrap_or(place);
        fail(format_args!(
            "the network is at its limit of {} items, and {fullest} has {} of them\n\
             items come faster than they leave; if that is meant, raise the network's limit \
             with `item_limit` under [run] in the top model file, or `Network::limit` in Rust",
            self.limit.get(),
            fullest.occupancy()
        ))
    }

    /// Counts an item out, and takes back whatever it has seized.
    #[inline]
    pub fn leave(&self, item: &mut Item, is_lost: bool, now: Time) {
        item.release(None);
        self.count_out(item, is_lost, now);
    }

    fn count_out(&self, item: &mut Item, is_lost: bool, now: Time) {
        item.0.counted = false;
        if !item.members().is_empty() {
            return item.members_mut().iter_mut().for_each(|it| self.count_out(it, is_lost, now));
        }
        let mut traffic = self.traffic.borrow_mut();
        traffic.inside.add(-1.0, now);
        if is_lost {
            traffic.exits[0] += 1;
        } else {
            traffic.stays.record(item.0.created, now);
        }
    }
}

impl Part for Census {
    fn name(&self) -> String {
        "network".into()
    }

    fn kind(&self) -> &'static str {
        "network"
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        let traffic = self.traffic.borrow();
        let row = Statistics::new(self.name(), self.kind())
            .with_amount("created", traffic.created as f64);
        Some(traffic.report(row, &["lost"], now))
    }

    fn reset(&self, now: Time) {
        self.traffic.borrow_mut().reset(now);
    }
}

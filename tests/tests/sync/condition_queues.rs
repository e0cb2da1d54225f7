//! Condition queues, as a library builds on them.

use std::cell::RefCell;
use std::panic::Location;
use std::rc::Rc;

use holdup::extend::{ConditionQueue, Monitor, Owner, Part, Waiter};
use holdup::prelude::*;

use super::at;

/// Passengers wait for a numbered bus, which is also their key.
struct BusStop {
    owner: Owner,
    queue: ConditionQueue<BusStop>,
    woken: RefCell<String>,
}

impl BusStop {
    fn new() -> Rc<BusStop> {
        let (owner, (queue, woken)) = (Owner::current("BusStop::new"), Default::default());
        let stop = Rc::new(BusStop { owner, queue, woken });
        owner.register(&stop);
        stop
    }

    fn passenger(self: &Rc<Self>, name: char, bus: u32) -> Process<()> {
        let stop = self.clone();
        spawn(async move {
            ConditionQueue::wait(&*stop, bus, Location::caller()).await;
            stop.woken.borrow_mut().push(name);
        })
    }
}

impl Part for BusStop {
    fn name(&self) -> String {
        "stop".into()
    }

    fn kind(&self) -> &'static str {
        "bus stop"
    }

    fn waiting(&self) -> Vec<(Waiter, String)> {
        self.queue.waiting(self)
    }
}

impl Monitor for BusStop {
    type Condition = u32;
    type Key = u32;
    const HANDLE: &'static str = "a bus stop";

    fn owner(&self) -> Owner {
        self.owner
    }

    fn queue(&self) -> &ConditionQueue<BusStop> {
        &self.queue
    }

    fn describe(&self, bus: u32) -> String {
        format!("bus {bus}")
    }

    fn key(bus: u32) -> Option<u32> {
        Some(bus)
    }
}

/// Who is woken, and how many are left, when `a`, `b` and `c` wait for buses 9, 7 and 8.
fn after(act: impl FnOnce(&ConditionQueue<BusStop>) + 'static) -> (String, usize) {
    let run = Sim::block_on(async {
        let stop = BusStop::new();
        for (name, bus) in [('a', 9), ('b', 7), ('c', 8)] {
            stop.passenger(name, bus);
        }
        hold(1).await;
        act(&stop.queue);
        hold(1).await;
        (stop.woken.take(), stop.queue.len())
    });
    run.unwrap()
}

#[test]
fn those_whose_condition_holds_are_woken_in_the_order_that_they_came() {
    assert_eq!(after(|queue| queue.wake_if(|bus| bus >= 8)), ("ac".into(), 1));
}

#[test]
fn a_key_wakes_only_its_own_waiters() {
    assert_eq!(after(|queue| queue.wake_key(7)), ("b".into(), 2));
    assert_eq!(after(|queue| queue.wake_key(6)), (String::new(), 3));
}

#[test]
fn a_waiter_woken_in_one_way_is_not_woken_again_by_its_key() {
    let twice = |queue: &ConditionQueue<BusStop>| {
        assert!(queue.wake_first());
        queue.wake_key(9);
    };
    assert_eq!(after(twice), ("a".into(), 2));
}

#[test]
fn a_cancelled_wait_leaves_the_queue_and_its_key() {
    let model = || {
        let stop = BusStop::new();
        at(0, &stop, async |stop| {
            let bus = ConditionQueue::wait(stop, 7, Location::caller());
            assert!(timeout(1, bus).await.is_err());
        });
        at(2, &stop, async |stop| stop.passenger('b', 8).await);
        at(3, &stop, async |stop| stop.queue.wake_key(7));
    };
    let report = Sim::new(model).run().unwrap();
    let for_buses = report.blocked().iter().map(|it| &it.waits).filter(|it| it.contains("bus"));
    assert_eq!(for_buses.collect::<Vec<_>>(), ["waits for bus 8"]);
}

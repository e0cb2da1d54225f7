//! The order of things, and what dropping a wait does.

use std::cell::Cell;
use std::rc::Rc;

use holdup::prelude::*;
use holdup_tests::{diary_of, inbox_with, run};

#[test]
fn events_go_by_time_then_priority_then_scheduling_with_lifo_ahead() {
    let order = diary_of(|diary| {
        diary.after(hold(2).priority(-9), "later");
        diary.after(hold(1).priority(1), "low");
        diary.after(hold(1), "first");
        diary.after(hold_until(1), "second");
        diary.after(hold(1).lifo(), "lifo");
        diary.after(hold(1).lifo(), "newer-lifo");
        diary.after(hold(1).priority(-1), "high");
    });
    assert_eq!(order, "high@1 newer-lifo@1 lifo@1 first@1 second@1 low@1 later@2");
}

#[test]
fn actions_share_the_order_and_can_be_cancelled_once() {
    let order = diary_of(|diary| {
        let ring = |text| {
            let diary = diary.clone();
            schedule(1, move || diary.note(text))
        };
        diary.after(hold(1), "hold");
        ring("plain");
        ring("low").priority(1);
        ring("lifo").lifo();
        let cancelled = ring("cancelled");
        assert_eq!([cancelled.cancel(), cancelled.cancel()], [true, false]);
    });
    assert_eq!(order, "lifo@1 plain@1 hold@1 low@1");
}

#[test]
fn all_that_an_event_wakes_or_spawns_runs_before_the_next_event() {
    let order = diary_of(|diary| {
        let inner = diary.clone();
        let parent = spawn(async move {
            hold(1).await;
            inner.after(async {}, "spawned");
            let eager = inner.clone();
            spawn_now(async move { eager.note("eager") });
            inner.note("parent");
        });
        diary.after(parent, "joiner");
        diary.after(hold(1), "next-event");
    });
    assert_eq!(order, "eager@1 parent@1 spawned@1 joiner@1 next-event@1");
}

#[test]
fn zero_delays_queue_behind_the_instant_and_yield_last_behind_those() {
    let order = diary_of(|diary| {
        diary.after(yield_last(), "last");
        diary.after(hold(0).priority(i32::MAX), "lowest");
        diary.after(hold(0), "hold");
        diary.after(async { inbox_with(&[(0, 1)]).recv().await }, "message");
        diary.after(async {}, "ready");
    });
    assert_eq!(order, "ready@0 hold@0 message@0 lowest@0 last@0");
}

#[test]
fn a_dropped_hold_never_moves_the_clock() {
    let report = Sim::new(|| drop(spawn(timeout(100, hold(1))))).run().unwrap();
    assert_eq!((report.end_time(), report.events()), (Time::from(1), 1));
}

#[test]
fn conditions_that_enable_each_other_all_pass_before_the_clock_moves() {
    let order = diary_of(|diary| {
        let level = Rc::new(Cell::new(0));
        for wanted in [2, 1] {
            let level = level.clone();
            let step = async move {
                wait_until(|| level.get() == wanted).await;
                level.set(wanted + 1);
            };
            diary.after(step, wanted);
        }
        schedule(4, move || level.set(1));
        diary.after(hold(5), "later");
    });
    assert_eq!(order, "1@4 2@4 later@5");
}

#[test]
fn the_first_listed_wins_a_race_and_the_loser_keeps_its_message() {
    run(async {
        let (left, right) = (inbox_with(&[(2, 1)]), inbox_with(&[(1, 2), (1, 3)]));
        hold(3).await;
        assert_eq!(race! { it = left.recv() => it, it = right.recv() => it }, 1);
        assert_eq!(right.recv().await, 2);
    });
}

#[test]
fn a_vast_queue_of_holds_and_messages_keeps_its_order() {
    const EACH: u64 = 30_000;
    // 7919 is prime, so this visits every tick-thousand below `EACH` once, out of order.
    let scattered = |n: u64| Time::from_ticks((n * 7919 % EACH * 1000) as i64);
    let seen = std::rc::Rc::new(std::cell::RefCell::new(Vec::new()));
    let model = || {
        let entity = Entity::new("node");
        for n in 0..EACH {
            let (inbox, seen) = (entity.inbox("in"), seen.clone());
            inbox.address().send_after(scattered(n), ());
            spawn(async move {
                inbox.recv().await;
                seen.borrow_mut().push(now().ticks());
                hold(1).await;
                seen.borrow_mut().push(now().ticks());
            });
        }
    };
    Sim::new(model).run().unwrap();
    let arrivals = (0..EACH as i64).map(|n| n * 1000);
    let wakes = arrivals.clone().map(|ticks| ticks + Time::TICKS_PER_UNIT);
    assert!(seen.borrow().iter().copied().eq(arrivals.chain(wakes)));
}

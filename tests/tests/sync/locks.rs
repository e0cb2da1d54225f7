//! Mutexes, monitors and semaphores, and deadlocks through them.

use holdup::prelude::*;
use holdup_tests::diary_of;

use crate::{at, figures};

#[test]
fn a_mutex_serves_in_order_and_measures_itself() {
    let mut sim = Sim::new(|| {
        let order = Mutex::new("order", Vec::new());
        for time in [0, 1, 2] {
            at(time, &order, async move |order| {
                let mut list = order.lock().await;
                hold(3).await;
                list.push(time);
            });
        }
        at(4, &order, async |order| assert!(order.try_lock().is_none()));
        at(12, &order, async |order| assert_eq!(*order.try_lock().unwrap(), [0, 1, 2]));
    });
    let names = ["order.utilisation", "order.mean_wait", "order.max_line"];
    assert_eq!(figures(&sim.run().unwrap(), names), [0.75, (2.0 + 4.0) / 4.0, 2.0]);
}

#[test]
fn two_mutexes_taken_in_opposite_orders_show_as_a_cycle() {
    const LINE: u32 = line!() + 4;
    async fn clerk(first: Mutex, second: Mutex) {
        let _first = first.lock().await;
        hold(2.5).await;
        let _second = second.lock().await;
    }
    let mut sim = Sim::new(|| {
        let (ink, pen) = (Mutex::new("ink", ()), Mutex::new("pen", ()));
        spawn(clerk(ink.clone(), pen.clone()));
        spawn(clerk(pen, ink));
    });
    let place = format!("{}:{LINE}", file!());
    assert_eq!(
        sim.run().unwrap().deadlock().unwrap().to_string(),
        format!(
            "deadlock at time 2.5 (repeat with --seed 1)\n  \
             clerk#0 holds ink and waits for pen   {place}\n  \
             clerk#1 holds pen and waits for ink   {place}"
        )
    );
}

#[test]
fn borrowed_tokens_and_relocking_deadlock_but_used_tokens_do_not() {
    fn deadlocks(body: impl Future<Output = ()> + 'static) -> bool {
        let report = Sim::new(|| drop(spawn(body))).run().unwrap();
        assert_eq!(report.blocked().len(), 1);
        report.deadlock().is_some()
    }
    assert!(deadlocks(async {
        let mutex = Mutex::new("m", ());
        drop((mutex.lock().await, mutex.lock().await));
    }));
    assert!(deadlocks(async {
        let tokens = Semaphore::new("s", 1);
        drop((tokens.acquire().await, tokens.acquire().await));
    }));
    assert!(!deadlocks(async {
        let tokens = Semaphore::new("s", 1);
        tokens.wait().await;
        tokens.wait().await;
    }));
}

#[test]
fn a_token_set_aside_for_a_killed_waiter_goes_to_the_next() {
    let diary = diary_of(|diary| {
        let shared = (Semaphore::new("items", 0), diary.clone());
        let [first, ..] = ["a", "b", "c"].map(|name| {
            at(0, &shared, async move |(items, diary)| {
                items.wait().await;
                diary.note(name);
            })
        });
        at(2, &shared, async move |(items, _)| {
            items.signal();
            first.kill();
        });
        at(5, &shared, async |(items, _)| {
            items.signal_many(2);
            assert_eq!([items.try_wait(), items.try_wait()], [true, false]);
        });
    });
    assert_eq!(diary, "b@2 c@5");
}

/// Three wait on a condition. At 1 another locks, notifies, and keeps the lock until 4.
fn notified(all: bool, kill_first_after: Option<u32>) -> String {
    diary_of(|diary| {
        let mutex = Mutex::new("m", ());
        let shared = (mutex.condition("ready"), mutex, diary.clone());
        assert!(!shared.0.notify_one());
        let [first, ..] = ["a", "b", "c"].map(|name| {
            at(0, &shared, async move |(ready, mutex, diary)| {
                let _guard = ready.wait(mutex.lock().await).await;
                diary.note(name);
                hold(1).await;
            })
        });
        at(1, &shared, async move |(ready, mutex, _)| {
            let _guard = mutex.lock().await;
            assert!(if all { ready.notify_all() == 3 } else { ready.notify_one() });
            if let Some(delay) = kill_first_after {
                if delay > 0 {
                    hold(delay).await;
                }
                first.kill();
            }
            hold_until(4).await;
        });
    })
}

#[test]
fn notified_waiters_go_on_one_at_a_time_with_the_lock() {
    assert_eq!(notified(false, None), "a@4");
    assert_eq!(notified(true, None), "a@4 b@5 c@6");
}

#[test]
fn a_notification_outlives_a_waiter_killed_before_it_has_the_lock() {
    assert_eq!(notified(false, Some(0)), "b@4");
    assert_eq!(notified(false, Some(1)), "b@4");
}

#[test]
fn wait_until_looks_again_after_each_notification() {
    let diary = diary_of(|diary| {
        let count = Mutex::new("count", 0);
        let shared = (count.condition("grown"), count, diary.clone());
        at(0, &shared, async |(grown, count, diary)| {
            diary.note(*grown.wait_until(count.lock().await, |&count| count >= 2).await);
        });
        for time in [1, 3, 5] {
            at(time, &shared, async |(grown, count, _)| {
                *count.lock().await += 1;
                grown.notify_all();
            });
        }
    });
    assert_eq!(diary, "2@3");
}

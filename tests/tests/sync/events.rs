//! Events, signals, watched variables, barriers and broadcasts.

use std::cell::Cell;
use std::rc::Rc;

use holdup::Signal;
use holdup::prelude::*;
use holdup_tests::{diary_of, run};

use crate::{at, figures};

#[test]
fn an_event_gives_its_first_value_to_early_and_late_waiters() {
    let diary = diary_of(|diary| {
        let shared = (Event::new("done"), diary.clone());
        for time in [0, 1, 5] {
            at(time, &shared, async move |(done, diary)| diary.note(time + done.wait().await));
        }
        at(3, &shared, async |(done, _)| {
            assert_eq!(done.value(), None);
            done.fire(10);
            assert_eq!((done.try_fire(20), done.value()), (Err(20), Some(10)));
        });
    });
    assert_eq!(diary, "10@3 11@3 15@5");
}

#[test]
fn all_who_wait_again_at_once_wake_once_for_each_firing() {
    let diary = diary_of(|diary| {
        let shared = (Signal::<u32>::new("bell"), diary.clone());
        assert_eq!(shared.0.fire(0), 0);
        for name in ["a", "b", "c"] {
            at(0, &shared, async move |(bell, diary)| {
                loop {
                    diary.note(format!("{name}{}", bell.wait().await));
                }
            });
        }
        for (time, value) in [(1, 1), (1, 2), (4, 3)] {
            at(time, &shared, async move |(bell, _)| assert_eq!(bell.fire(value), 3));
        }
    });
    assert_eq!(diary, "a1@1 b1@1 c1@1 a2@1 b2@1 c2@1 a3@4 b3@4 c3@4");
}

#[test]
fn a_watched_condition_is_true_when_its_waiter_goes_on() {
    let diary = diary_of(|diary| {
        let shared = (Watched::new("seats", 0), diary.clone());
        for name in ["a", "b"] {
            at(0, &shared, async move |(seats, diary)| {
                seats.until(|&free| free > 0).await;
                seats.update(|free| *free -= 1);
                diary.note(name);
            });
        }
        at(0, &shared, async |(seats, diary)| diary.note(seats.changed().await));
        at(1, &shared, async |(seats, _)| [9, 0].into_iter().for_each(|free| seats.set(free)));
        for time in [2, 7] {
            at(time, &shared, async |(seats, _)| seats.set(1));
        }
    });
    assert_eq!(diary, "9@1 a@2 b@7");
}

#[test]
fn a_condition_is_tested_only_when_its_signal_fires() {
    let tests = run(async {
        let (signal, tests) = (Signal::new("moved"), Rc::new(Cell::new(0)));
        let noise = every(1).run(|| ());
        for time in [50, 100] {
            at(time, &signal, async |signal| _ = signal.fire(()));
        }
        signal.until(|| tests.replace(tests.get() + 1) == 2).await;
        noise.kill();
        (tests.get(), now().as_f64())
    });
    assert_eq!(tests, (3, 100.0));
}

#[test]
fn a_barrier_opens_round_after_round_and_forgets_those_who_gave_up() {
    let diary = holdup_tests::Diary::default();
    let mut sim = Sim::new(|| {
        let shared = (Barrier::new("start", 3), diary.clone());
        at(0, &shared, async |(start, _)| assert!(timeout(2, start.wait()).await.is_err()));
        for time in [1, 3, 4, 5, 6, 8, 9] {
            at(time, &shared, async move |(start, diary)| {
                diary.note(format!("{time}{}", if start.wait().await { "!" } else { "" }));
            });
        }
    });
    let report = sim.run().unwrap();
    assert_eq!(diary.lines().join(" "), "4!@4 1@4 3@4 8!@8 5@8 6@8");
    let names = ["start.rounds", "start.mean_wait", "start.gave_up"];
    assert_eq!(figures(&report, names), [2.0, (3.0 + 1.0 + 3.0 + 2.0) / 6.0, 1.0]);
    assert_eq!(report.blocked()[0].waits, "waits for all 3 to reach start");
}

#[test]
fn a_broadcast_reaches_those_subscribed_when_it_is_sent() {
    let diary = holdup_tests::Diary::default();
    let mut sim = Sim::new(|| {
        let news = Broadcast::new("news");
        let addresses = ["a", "b"].map(|name| {
            let inbox = Entity::new(name).inbox::<u32>("in");
            let address = inbox.address();
            news.subscribe(&inbox);
            at(0, &diary, async move |diary| {
                loop {
                    diary.note(format!("{name}{}", inbox.recv().await));
                }
            });
            address
        });
        assert_eq!(news.send_after(2, 1), 2);
        assert_eq!([(); 2].map(|()| news.unsubscribe(&addresses[0])), [true, false]);
        assert_eq!(news.send(2), 1);
    });
    let report = sim.run().unwrap();
    assert_eq!(diary.lines().join(" "), "b2@0 a1@2 b1@2");
    assert_eq!(figures(&report, ["news.sent", "news.copies"]), [2.0, 3.0]);
}

#[test]
fn waits_of_several_steps_are_fused() {
    use futures::future::FusedFuture;

    async fn finish(wait: impl FusedFuture) {
        let mut wait = std::pin::pin!(wait);
        assert!(!wait.is_terminated());
        wait.as_mut().await;
        assert!(wait.is_terminated() && futures::poll!(wait).is_pending());
    }
    Sim::block_on(async {
        let (lock, desk) = (Mutex::new("lock", ()), Resource::new("desk", 1));
        let news = lock.condition("news");
        let notifier = news.clone();
        schedule(1, move || assert!(notifier.notify_one()));
        finish(news.wait(lock.lock().await)).await;
        finish(news.wait_until(lock.lock().await, |()| true)).await;
        finish(Barrier::new("gate", 1).wait()).await;
        finish(Signal::<()>::new("bell").until(|| true)).await;
        finish(Watched::new("value", 0).until(|_| true)).await;
        finish(every(1).tick()).await;
        finish(desk.acquire().await.during(hold(1))).await;
        finish(spawn(hold(1)).join()).await;
    })
    .unwrap();
}

#[test]
fn unsubscribing_removes_every_copy_and_keeps_the_order_of_the_rest() {
    let heard = holdup_tests::diary_of(|diary| {
        let news = Broadcast::new("news");
        let inboxes = ["a", "b", "c", "d"].map(|name| Entity::new(name).inbox::<()>("in"));
        [2, 1, 0, 1, 3].into_iter().for_each(|it| news.subscribe(&inboxes[it]));
        assert!(news.unsubscribe(&inboxes[1]) && !news.unsubscribe(&inboxes[1]));
        assert!(news.unsubscribe(&inboxes[3]));
        news.subscribe(&inboxes[1]);
        assert_eq!(news.send(()), 3);
        for inbox in inboxes {
            let name = inbox.entity();
            diary.after(async move { inbox.recv().await }, name);
        }
    });
    assert_eq!(heard, "c@0 a@0 b@0");
}

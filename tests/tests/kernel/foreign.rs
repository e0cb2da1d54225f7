//! Other crates' futures, stray wakers, futures that change hands, and nested simulations.

use std::future::poll_fn;
use std::task::{Poll, Waker};

use futures::channel::{mpsc, oneshot};
use futures::future::{FusedFuture, join_all};
use futures::stream::FuturesUnordered;
use futures::{FutureExt, SinkExt, StreamExt, join, poll, select_biased};
use holdup::prelude::*;
use holdup_tests::{Diary, diary_of, failure, inbox_with, run};

#[test]
fn join_waits_for_all_at_once() {
    run(async {
        let inbox = inbox_with(&[(1, 7), (2, 8)]);
        let all = join!(hold(3), inbox.select(|&it| it == 8), inbox.recv(), spawn(hold(4)));
        assert_eq!((all, now()), (((), 8, 7, ()), Time::from(4)));
        join_all((1..=100).map(hold)).await;
        assert_eq!(now(), 104);
    });
}

#[test]
fn kernel_futures_are_fused_for_select_biased() {
    run(async {
        let inbox = inbox_with(&[(2, 7)]);
        let (mut pause, mut message, mut child) = (hold(3), inbox.recv(), spawn(hold(1)));
        let mut order = String::new();
        loop {
            select_biased! {
                () = pause => order += "pause ",
                _ = message => order += "message ",
                () = child => order += "child ",
                complete => break,
            }
        }
        assert_eq!(order, "child message pause ");
        assert!(pause.is_terminated() && message.is_terminated() && child.is_terminated());
    });
}

#[test]
fn futures_unordered_gives_every_kind_of_wait_in_order_of_time() {
    run(async {
        let inbox = inbox_with(&[(1, 0), (2, 2)]);
        let waits = FuturesUnordered::from_iter([
            hold(5).map(|()| 5).boxed_local(),
            wait_until(|| now() >= 3).map(|()| 3).boxed_local(),
            spawn(hold(4)).map(|()| 4).boxed_local(),
            inbox.select(|&it| it == 2).boxed_local(),
        ]);
        schedule(3, || ());
        let ends: Vec<_> = waits.map(|it| format!("{it}@{}", now())).collect().await;
        assert_eq!(ends, ["2@2", "3@3", "4@4", "5@5"]);
    });
}

#[test]
fn a_bounded_channel_carries_values_between_processes() {
    run(async {
        let (mut sender, receiver) = mpsc::channel(0);
        spawn(async move {
            for value in 1..=3 {
                sender.send(value).await.unwrap();
            }
        });
        let slowly: Vec<_> = receiver.then(|it| hold(2).map(move |()| it)).collect().await;
        assert_eq!((slowly, now()), (vec![1, 2, 3], Time::from(6)));
    });
}

#[test]
fn an_inbox_is_a_stream_whose_abandoned_next_takes_nothing() {
    run(async {
        let mut inbox = inbox_with(&[(2, 1), (3, 2), (4, 3)]);
        assert_eq!(timeout(1, inbox.next()).await, Err(Elapsed));
        assert_eq!(inbox.clone().recv().await, 1);
        assert_eq!(inbox.take(2).collect::<Vec<_>>().await, [2, 3]);
    });
}

#[test]
fn a_channel_can_wake_a_paused_simulation() {
    let (diary, (sender, receiver)) = (Diary::default(), oneshot::channel());
    let mut sim = Sim::new(|| drop(diary.after(receiver, "woken")));
    let report = sim.run_until(3).unwrap();
    assert_eq!(report.blocked()[0].waits, "waits on another crate's future");
    sender.send(()).unwrap();
    sim.run().unwrap();
    assert_eq!(diary.lines(), ["woken@3"]);
}

/// A simulation whose one process notes each poll and never ends, and that process's waker.
fn sleeper(diary: &Diary) -> (Sim, Waker) {
    let (diary, (sender, wakers)) = (diary.clone(), std::sync::mpsc::channel());
    let body = poll_fn(move |context| {
        diary.note("polled");
        let _ = sender.send(context.waker().clone());
        Poll::<()>::Pending
    });
    let mut sim = Sim::new(|| drop(spawn(body)));
    sim.run().unwrap();
    (sim, wakers.recv().unwrap())
}

#[test]
fn a_waker_does_nothing_on_another_thread_or_once_its_simulation_has_gone() {
    let diary = Diary::default();
    let (mut sim, waker) = sleeper(&diary);
    std::thread::scope(|scope| drop(scope.spawn(|| waker.wake_by_ref())));
    sim.run().unwrap();
    assert_eq!(diary.lines().len(), 1);
    drop(sim);
    waker.wake_by_ref();

    let diary = Diary::default();
    let (mut successor, own) = sleeper(&diary);
    successor.enter(|| waker.wake()).unwrap();
    successor.run().unwrap();
    assert_eq!(diary.lines().len(), 1);
    own.wake();
    successor.run().unwrap();
    assert_eq!(diary.lines().len(), 2);
}

#[test]
fn a_begun_wait_wakes_the_process_that_it_has_moved_to() {
    let lines = diary_of(|diary| {
        let (diary, inbox) = (diary.clone(), inbox_with(&[(3, 7)]));
        spawn(async move {
            for (name, mut wait) in [
                ("hold", hold(2).boxed_local()),
                ("message", async move { assert_eq!(inbox.recv().await, 7) }.boxed_local()),
                ("join", spawn(hold(4)).boxed_local()),
                ("condition", wait_until(|| now() >= 4).boxed_local()),
            ] {
                assert!(poll!(&mut wait).is_pending());
                let diary = diary.clone();
                schedule(1, move || drop(diary.after(wait, name)));
            }
        });
    });
    assert_eq!(lines, "hold@2 message@3 join@4 condition@4");
}

#[test]
fn a_process_can_run_a_simulation_of_its_own() {
    run(async {
        hold(1).await;
        let (me, inbox) = (current(), inbox_with(&[(1, 7)]));
        assert_eq!(run(async { hold(50).map(|()| now()).await }), 50);
        let address = inbox.address();
        assert_eq!(failure(async move { address.send(8) }).kind(), holdup::ErrorKind::Misuse);
        assert_eq!(failure(async { panic!("inner") }).message(), "inner");
        assert_eq!((current(), now()), (me, Time::from(1)));
        assert_eq!(inbox.recv().await, 7);
    });
}

#[test]
fn a_future_that_wakes_itself_is_polled_again_behind_those_that_are_ready() {
    let diary = diary_of(|diary| {
        let mut has_yielded = false;
        let yield_once = poll_fn(move |context| {
            if std::mem::replace(&mut has_yielded, true) {
                return Poll::Ready(());
            }
            context.waker().wake_by_ref();
            Poll::Pending
        });
        diary.after(yield_once, "a");
        diary.after(async {}, "b");
    });
    assert_eq!(diary, "b@0 a@0");
}

#[test]
fn a_wait_that_is_served_at_once_is_terminated() {
    run(async {
        let inbox = inbox_with(&[(0, 1), (0, 2)]);
        hold(1).await;
        let mut wait = inbox.recv();
        assert_eq!((poll!(&mut wait), wait.is_terminated()), (Poll::Ready(1), true));
        assert_eq!((poll!(&mut wait), inbox.len()), (Poll::Pending, 1));
    });
}

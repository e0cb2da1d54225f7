//! Model code that the kernel calls: predicates, `Debug` impls and destructors.

use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

use holdup::prelude::*;
use holdup_tests::{Diary, OnDrop, Shown, failure, inbox_with, run};

const CHAIN: usize = 20_000;

#[test]
fn a_predicate_may_read_inboxes_and_make_addresses() {
    #[derive(Debug)]
    struct Request(Address<Request>);

    // Once for a message that is deferred by then, and once for one that arrives.
    for delay in [0, 2] {
        let at = run(async move {
            let [inbox, peer] = ["a", "b"].map(|it| Entity::new(it).inbox::<Request>("in"));
            inbox.address().send_after(delay, Request(inbox.address()));
            inbox.address().send_after(delay, Request(peer.address()));
            hold(1).await;
            inbox.select(|request| request.0 == peer.address() && peer.is_empty()).await;
            (now(), inbox.len())
        });
        assert_eq!(at, (Time::from(delay.max(1)), 1));
    }
}

#[test]
fn a_predicate_that_sends_its_own_type_is_an_error_at_its_line() {
    let error = failure(async {
        let inbox = inbox_with(&[(1, 7)]);
        inbox.select(|_| inbox.address().send(8).cancel()).await
    });
    assert_eq!(error.place().unwrap().to_string(), format!("{}:{}", file!(), line!() - 2));
    assert!(error.message().starts_with("a predicate or a `Debug` impl"), "{error}");
}

#[test]
fn the_debug_text_of_a_message_may_read_its_inbox() {
    let diary = Diary::default();
    let model = || {
        let inbox = Entity::new("a").inbox::<Shown>("in");
        let seen = inbox.clone();
        inbox.address().send(Shown::by(move || format!("{:?} has {}", seen.address(), seen.len())));
        spawn(async move { drop(inbox.recv().await) });
    };
    Sim::builder().observer(diary.clone()).build(model).run().unwrap();
    let lines = diary.lines();
    assert!(lines.iter().any(|it| it.ends_with("receives a.in has 0@0")), "{lines:#?}");
}

#[test]
fn a_long_chain_of_kills_ends_every_process_before_the_first_kill_returns() {
    let (dropped, alive) = run(async {
        let (dropped, mut chain) = (Rc::new(Cell::new(0)), Vec::<ProcessId>::new());
        for _ in 0..CHAIN {
            let (dropped, next) = (dropped.clone(), chain.last().copied());
            let guard = OnDrop(move || {
                dropped.set(dropped.get() + 1);
                next.map(ProcessId::kill);
            });
            chain.push(spawn(async move { (hold(9).await, guard) }).id());
        }
        hold(1).await;
        chain[CHAIN - 1].kill();
        (dropped.get(), chain.iter().filter(|it| it.is_alive()).count())
    });
    assert_eq!((dropped, alive), (CHAIN, 0));
}

#[test]
fn a_long_chain_of_results_that_hold_handles_is_dropped() {
    let left = run(async {
        let token = Rc::new(());
        let mut last: Box<dyn Any> = Box::new(token.clone());
        for _ in 0..CHAIN {
            last = Box::new(spawn(async move { last }));
        }
        hold(1).await;
        drop(last);
        Rc::strong_count(&token)
    });
    assert_eq!(left, 1);
}

#[test]
fn a_long_chain_of_messages_that_hold_inboxes_is_dropped() {
    let left = run(async {
        let (token, entity) = (Rc::new(()), Entity::new("a"));
        let mut last: Box<dyn Any> = Box::new(token.clone());
        for _ in 0..CHAIN {
            let inbox = entity.inbox::<Box<dyn Any>>("in");
            inbox.address().send(last);
            last = Box::new(inbox);
        }
        hold(1).await;
        drop(last);
        Rc::strong_count(&token)
    });
    assert_eq!(left, 1);
}

#[test]
fn an_interruptible_that_has_moved_leaves_its_first_process_able_to_be_interrupted() {
    let (outcome, at, moved) = run(async {
        let mut wait = Box::pin(interruptible(hold(7)));
        assert!(futures::poll!(&mut wait).is_pending());
        let moved = spawn(wait);
        hold(1).await;
        current().interrupt();
        (interruptible(hold(3)).await.is_err(), now(), moved.await.is_ok())
    });
    assert_eq!((outcome, at, moved), (true, 1.into(), true));
}

#[test]
fn an_interruptible_that_has_moved_hears_its_new_process_interrupted() {
    let (outcome, at) = run(async {
        let mut wait = Box::pin(interruptible(hold(7)));
        assert!(futures::poll!(&mut wait).is_pending());
        let moved = spawn(wait);
        hold(2).await;
        moved.interrupt();
        (moved.await.is_err(), now())
    });
    assert_eq!((outcome, at), (true, 2.into()));
}

#[test]
fn a_waker_that_is_cloned_inside_another_simulation_wakes_its_own_process() {
    let got = run(async {
        let (sender, mut receiver) = futures::channel::oneshot::channel();
        schedule(4, || sender.send(7).unwrap());
        let mut other = Sim::new(|| ());
        let poll = |context: &mut std::task::Context<'_>| {
            other.enter(|| futures::FutureExt::poll_unpin(&mut receiver, context)).unwrap()
        };
        (std::future::poll_fn(poll).await.unwrap(), now())
    });
    assert_eq!(got, (7, 4.into()));
}

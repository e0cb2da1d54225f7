//! Spawning, joining, killing and interrupting.

use std::cell::Cell;
use std::rc::Rc;

use holdup::Killed;
use holdup::prelude::*;
use holdup_tests::{Diary, diary_of, inbox_with, run};

const MILLION: u32 = 1_000_000;

async fn customer() {}

#[test]
fn a_process_is_named_after_its_function_unless_given_a_name() {
    let names = run(async {
        [spawn(customer()), spawn(customer()).named("boss"), spawn(customer())]
            .map(|process| process.id().to_string())
    });
    assert_eq!(names, ["customer#0", "boss", "customer#2"]);
}

#[test]
fn a_child_belongs_to_its_parents_entity() {
    run(async {
        let cpu = Entity::new("cpu");
        let child = cpu.spawn(async { spawn(async { current().entity() }).await });
        assert_eq!(child.await, Some(cpu));
    });
}

#[test]
fn an_ended_process_cannot_be_reached_through_its_successor() {
    run(async {
        let old = spawn(customer()).id();
        hold(1).await;
        let newcomer = spawn_now(interruptible(hold(5)));
        assert_eq!([old.is_alive(), old.kill(), old.interrupt()], [false; 3]);
        old.ended().await;
        assert_eq!((newcomer.await, now()), (Ok(()), Time::from(6)));
    });
}

#[test]
fn a_killed_process_drops_what_it_holds_once_and_leaves_its_line() {
    let diary = Diary::default();
    let held = ["a", "b", "c"].map(|text| diary.on_drop(text));
    run(async {
        let inbox = inbox_with(&[(2, 7)]);
        let theirs = inbox.clone();
        let victim = spawn(async move { (held, theirs.recv().await) });
        hold(1).await;
        assert_eq!([victim.kill(), victim.kill()], [true, false]);
        assert!(matches!(victim.join().await, Err(Killed { .. })));
        assert_eq!(inbox.recv().await, 7);
    });
    assert_eq!(diary.lines(), ["a@1", "b@1", "c@1"]);
}

#[test]
fn a_process_that_kills_itself_ends_when_it_next_blocks() {
    let lines = diary_of(|diary| {
        let inner = diary.clone();
        let body = async move {
            let _guard = inner.on_drop("dropped");
            inner.note(current().kill());
            hold(1).await;
        };
        diary.after(body, "survived");
    });
    assert_eq!(lines, "true@0 dropped@0");
}

#[test]
fn a_process_that_interrupts_itself_is_cut_short_once_at_its_next_interruptible() {
    run(async {
        current().interrupt();
        hold(1).await;
        let Interrupted { by, at, .. } = interruptible(hold(5)).await.unwrap_err();
        assert_eq!((by, at, now()), (Some(current()), Time::ZERO, Time::from(1)));
        assert_eq!(interruptible(hold(5)).await, Ok(()));
    });
}

#[test]
fn two_processes_that_interrupt_each_other_are_both_interrupted() {
    let lines = diary_of(|diary| {
        let ids = Rc::new(Cell::new(None::<[ProcessId; 2]>));
        let rival = |me: usize| {
            let ids = ids.clone();
            let body = async move {
                hold(1).await;
                ids.get().unwrap()[1 - me].interrupt();
                assert!(interruptible(hold(5)).await.is_err());
            };
            diary.after(body, me).id()
        };
        ids.set(Some([0, 1].map(rival)));
    });
    assert_eq!(lines, "1@1 0@1");
}

#[test]
fn an_interrupt_reaches_only_the_innermost_wait_and_loses_no_message() {
    run(async {
        let (inbox, me) = (inbox_with(&[]), current());
        let theirs = inbox.clone();
        schedule(1, move || {
            theirs.put_back(7);
            me.interrupt();
        });
        assert!(matches!(interruptible(interruptible(inbox.recv())).await, Ok(Err(_))));
        assert_eq!(inbox.try_select(|_| true), Some(7));
    });
}

fn link(left: u32) -> Process<u32> {
    spawn(async move {
        if left == 0 {
            hold(1).await;
            return 0;
        }
        link(left - 1).await + 1
    })
}

#[test]
fn a_chain_of_a_million_joins_ends() {
    assert_eq!(run(async { link(MILLION).await }), MILLION);
}

#[test]
fn a_chain_of_a_million_joins_drops() {
    let mut sim = Sim::new(|| ());
    let head = sim.enter(|| link(MILLION).id()).unwrap();
    sim.run_until(0).unwrap();
    assert!(head.is_alive());
    assert_eq!(sim.view(|view| view.pending()), 1, "the last link has begun its hold");
    drop(sim);
    assert!(!head.is_alive());
}

#[test]
fn calls_that_follow_one_another_do_not_count_as_nested() {
    run(async {
        for _ in 0..300 {
            let victim = spawn_now(hold(1));
            assert!(victim.kill() && !victim.is_alive());
        }
    });
}

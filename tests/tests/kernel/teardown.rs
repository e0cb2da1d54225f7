//! Dropping a simulation.

use std::future::pending;
use std::panic::{AssertUnwindSafe, catch_unwind};

use futures::FutureExt;
use holdup::prelude::*;
use holdup_tests::{Diary, OnDrop};

fn keep_for_ever(value: impl Sized + 'static) {
    spawn(async move {
        let _kept = value;
        pending::<()>().await;
    });
}

#[test]
fn bodies_go_first_and_everything_goes_once_with_the_clock_still_working() {
    let diary = Diary::default();
    let mut sim = Sim::new(|| ());
    let build = || {
        let inbox = Entity::new("desk").inbox("in");
        inbox.address().send(diary.on_drop("deferred"));
        inbox.address().send_after(9, diary.on_drop("in flight"));
        let action = diary.on_drop("action");
        schedule(9, move || drop(action));
        keep_for_ever(diary.on_drop("body"));
        (inbox, spawn(std::future::ready(diary.on_drop("result"))))
    };
    let survivors = sim.enter(build).unwrap();
    sim.run_until(3).unwrap();
    sim.enter(|| keep_for_ever(diary.on_drop("unstarted"))).unwrap();
    assert!(diary.lines().is_empty());
    drop(sim);
    let dropped = ["body", "unstarted", "result", "deferred", "in flight", "action"];
    assert_eq!(diary.lines(), dropped.map(|it| format!("{it}@3")));
    drop(survivors);
    assert_eq!(diary.lines().len(), dropped.len());
}

#[test]
fn what_a_destructor_spawns_or_sends_is_dropped_too() {
    let diary = Diary::default();
    drop(Sim::new(|| {
        let (diary, inbox) = (diary.clone(), Entity::new("desk").inbox("in"));
        keep_for_ever(OnDrop(move || {
            keep_for_ever(diary.on_drop("spawned"));
            inbox.address().send(diary.on_drop("sent"));
        }));
    }));
    let mut lines = diary.lines();
    lines.sort();
    assert_eq!(lines, ["sent@0", "spawned@0"]);
}

#[test]
fn a_destructor_that_panics_does_not_spare_the_rest() {
    let diary = Diary::default();
    let sim = Sim::new(|| {
        keep_for_ever(OnDrop(|| panic!("clumsy")));
        keep_for_ever(diary.on_drop("next"));
    });
    let panic = catch_unwind(AssertUnwindSafe(|| drop(sim))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"clumsy"));
    assert_eq!(diary.lines(), ["next@0"]);
}

#[test]
fn a_failed_run_drops_everything_too() {
    let diary = Diary::default();
    let mut sim = Sim::new(|| {
        let held = diary.on_drop("culprit");
        spawn(hold(1).map(move |()| panic!("holding {}", size_of_val(&held))));
        keep_for_ever(diary.on_drop("bystander"));
    });
    assert_eq!(sim.run().unwrap_err().time(), 1);
    drop(sim);
    assert_eq!(diary.lines(), ["culprit@1", "bystander@1"]);
}

#[test]
fn a_message_in_the_hands_of_a_future_outside_any_process_is_dropped_once() {
    let diary = Diary::default();
    let mut sim = Sim::new(|| ());
    let park = || {
        let inbox = Entity::new("desk").inbox("in");
        inbox.address().send(diary.on_drop("message"));
        let mut wait = async move { inbox.recv().await }.boxed_local();
        assert!((&mut wait).now_or_never().is_none());
        wait
    };
    let (outside, in_action) = (sim.enter(park).unwrap(), sim.enter(park).unwrap());
    sim.enter(|| schedule(9, move || drop(in_action))).unwrap();
    sim.run_until(1).unwrap();
    drop(sim);
    drop(outside);
    assert_eq!(diary.lines(), ["message@1"; 2]);
}

#[test]
fn each_body_is_dropped_as_its_own_process_however_many_rounds_that_takes() {
    fn heir(diary: Diary, generation: u32) {
        keep_for_ever(OnDrop(move || {
            diary.note(format_args!("{generation} {}", current().is_alive()));
            if generation < 3 {
                heir(diary.clone(), generation + 1);
            }
        }));
    }
    let diary = Diary::default();
    // Each heir takes a slot that the round has passed already.
    let model = || (drop([spawn(async {}), spawn(async {})]), heir(diary.clone(), 0)).0;
    Sim::new(model).run().unwrap();
    assert_eq!(diary.lines(), ["0 true@0", "1 true@0", "2 true@0", "3 true@0"]);
}

#[test]
fn after_a_panic_deep_in_nested_calls_destructors_can_still_nest_their_own() {
    fn dive(depth: u32, bottom: fn()) {
        spawn_now(async move { if depth == 0 { bottom() } else { dive(depth - 1, bottom) } });
    }
    let diary = Diary::default();
    let witness = diary.clone();
    let mut sim = Sim::new(|| {
        keep_for_ever(OnDrop(move || {
            dive(100, || ());
            let victim = spawn(pending::<()>());
            witness.note(victim.kill() && !victim.is_alive());
        }));
        let mut next: Option<ProcessId> = None;
        for _ in 0..64 {
            let kill =
                move || next.map_or_else(|| dive(100, || panic!("deep")), |it| _ = it.kill());
            let guard = OnDrop(kill);
            next = Some(spawn(async move { (pending::<()>().await, guard) }).id());
        }
        schedule(1, move || _ = next.map(ProcessId::kill));
    });
    assert_eq!(sim.run().unwrap_err().message(), "deep");
    drop(sim);
    assert_eq!(diary.lines(), ["true@1"]);
}

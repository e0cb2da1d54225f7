//! Who is blocked, deadlocks, and statistics across a warm-up.

use std::cell::Cell;
use std::rc::Rc;

use holdup::ErrorKind;
use holdup::prelude::*;
use holdup_tests::{failure, inbox_with};

const HERE: &str = file!();

const SERVER_LINE: u32 = line!() + 3;
async fn server(inbox: Inbox<u32>) {
    hold(2).await;
    inbox.wait().await;
}

fn report_of_servers(count: usize, mail: &[(i32, u32)]) -> String {
    let mut sim = Sim::new(|| {
        let inbox = inbox_with(mail);
        (0..count).for_each(|_| drop(spawn(server(inbox.clone()))));
    });
    sim.run().unwrap().to_string()
}

#[test]
fn an_idle_server_takes_one_line() {
    let expected = format!(
        "ended at time 2 after 1 event (seed 1)\n\
         since 2, server#0 waits for a new message in desk.in   {HERE}:{SERVER_LINE}"
    );
    assert_eq!(report_of_servers(1, &[]), expected);
}

#[test]
fn many_blocked_at_one_line_are_grouped_and_deferred_mail_gets_a_hint() {
    let expected = format!(
        "ended at time 2 after 51 events (seed 1)\n\
         since 2, server#0 waits for a new message in desk.in, and 49 more wait there   \
         {HERE}:{SERVER_LINE}\n  \
         hint: desk.in holds 1 deferred message, but `wait` and `wait_for` see only new \
         arrivals; did you mean `recv` or `select`?"
    );
    assert_eq!(report_of_servers(50, &[(1, 7)]), expected);
}

/// Two processes that each, after a while, wait in this way for the other to end.
fn standoff(wait: impl AsyncFn(ProcessId) + Copy + 'static) -> [ProcessId; 2] {
    let ids = Rc::new(Cell::new(None::<[ProcessId; 2]>));
    let both = [0, 1].map(|me| {
        let ids = ids.clone();
        let body = async move {
            hold(me + 1).await;
            wait(ids.get().unwrap()[1 - me]).await;
        };
        spawn(body).named(["left", "right"][me]).id()
    });
    ids.set(Some(both));
    both
}

#[test]
fn a_cycle_of_joins_is_shown_without_its_bystanders() {
    let line = line!() + 2;
    let mut sim = Sim::new(|| {
        let [left, _] = standoff(async |other| other.ended().await);
        spawn(left.ended());
    });
    let report = sim.run().unwrap();
    let expected = format!(
        "deadlock at time 2 (repeat with --seed 1)\n  \
         left waits for right to end   {HERE}:{line}\n  \
         right waits for left to end   {HERE}:{line}"
    );
    assert_eq!(report.deadlock().unwrap().to_string(), expected);
    assert_eq!(report.blocked().len(), 3);
}

#[test]
fn a_cycle_that_a_timeout_will_break_is_no_deadlock() {
    let mut sim = Sim::new(|| {
        standoff(async |other| timeout(9, other.ended()).await.unwrap_or(()));
    });
    sim.run_until(5).unwrap();
    assert_eq!(sim.view(|view| view.deadlock()), None);
    assert_eq!(sim.run().unwrap().end_time(), 10);
}

#[test]
fn a_cycle_that_an_interrupt_may_break_is_no_deadlock() {
    let mut sim = Sim::new(|| {
        let [left, _] = standoff(async |other| interruptible(other.ended()).await.unwrap_or(()));
        schedule(9, move || assert!(left.interrupt()));
    });
    sim.run_until(5).unwrap();
    assert_eq!(sim.view(|view| view.deadlock()), None);
    assert_eq!(sim.run().unwrap().blocked(), []);
}

#[test]
fn a_chain_of_joins_that_ends_in_an_idle_server_is_no_deadlock() {
    let report = Sim::new(|| drop(spawn(spawn(server(inbox_with(&[])))))).run().unwrap();
    assert_eq!((report.deadlock(), report.blocked().len()), (None, 2));
}

#[test]
fn block_on_says_why_its_future_did_not_finish() {
    let error = failure(async { current().ended().await });
    let expected = format!(
        "the future given to `block_on` did not finish\n\
         deadlock at time 0 (repeat with --seed 1)\n  main waits for main to end   {HERE}:{}",
        line!() - 4
    );
    assert_eq!((error.kind(), error.message()), (ErrorKind::Unfinished, &*expected));
}

/// A processor that is idle from 0, and busy from 2 to 15.
fn shift() {
    let cpu = Entity::new("cpu");
    for (time, state) in [(0, "idle"), (2, "busy"), (15, "idle")] {
        schedule(time, move || cpu.set_state(state));
    }
}

#[test]
fn the_open_interval_counts_when_a_run_is_cut() {
    assert_eq!(Sim::new(shift).run_until(10).unwrap().figure("cpu.busy"), Some(0.8));
}

#[test]
fn a_state_carries_over_the_end_of_the_warm_up() {
    let mut sim = Sim::builder().warmup(10).build(shift);
    let early = sim.run_until(5).unwrap();
    assert_eq!(early.warnings(), ["the warm-up lasts until 10, so the statistics include it"]);
    let report = sim.run_until(20).unwrap();
    assert_eq!((report.figure("cpu.busy"), report.warnings().len()), (Some(0.5), 0));
}

#[test]
fn the_warm_up_ends_before_the_events_of_its_instant() {
    let model = || {
        let port = Entity::new("door").port("out", &inbox_with(&[]));
        port.set_up(false);
        for time in [9, 10, 11] {
            let port = port.clone();
            schedule(time, move || _ = port.send(0)).priority(-1);
        }
    };
    let report = Sim::builder().warmup(10).build(model).run().unwrap();
    assert_eq!((report.figure("door.out.dropped"), report.events()), (Some(2.0), 3));
}

//! When a condition is looked at.

use std::cell::Cell;
use std::rc::Rc;

use futures::future::{join, poll_fn};
use holdup::prelude::*;
use holdup_tests::diary_of;

#[test]
fn a_condition_is_not_tested_again_while_an_event_is_due() {
    let lines = diary_of(|diary| {
        let level = Rc::new(Cell::new(0));
        let (watched, raised) = (level.clone(), level.clone());
        diary.after(async move { wait_until(|| watched.get() == 2).await }, "saw the spike");
        let spike = async move {
            wait_until(|| level.get() == 1).await;
            level.set(2);
            hold(0).await;
            level.set(0);
        };
        diary.after(spike, "spike over");
        schedule(1, move || raised.set(1));
    });
    assert_eq!(lines, "spike over@1");
}

#[test]
fn a_process_with_two_conditions_is_polled_once_to_test_both() {
    let polls = Rc::new(Cell::new(0));
    let count = polls.clone();
    let mut sim = Sim::new(|| {
        let mut both = Box::pin(join(wait_until(|| false), wait_until(|| false)));
        spawn(poll_fn(move |context| {
            count.set(count.get() + 1);
            both.as_mut().poll(context)
        }));
        [1, 2].into_iter().for_each(|time| _ = schedule(time, || ()));
    });
    sim.run_until(1).unwrap();
    polls.set(0);
    sim.step().unwrap();
    assert_eq!(polls.get(), 1);
}

#[test]
fn a_condition_that_is_met_between_runs_ends_its_wait_with_no_event() {
    let (is_open, diary) = (Rc::new(Cell::new(false)), holdup_tests::Diary::default());
    let seen = is_open.clone();
    let mut sim = Sim::new(|| drop(diary.after(wait_until(move || seen.get()), "open")));
    sim.run_until(2).unwrap();
    sim.enter(|| is_open.set(true)).unwrap();
    sim.run_until(5).unwrap();
    assert_eq!(diary.lines(), ["open@2"]);
}

//! Panics, deadlocks, and models that do not repeat.

use std::cell::Cell;

use holdup::debug::{DebugError, Debugger, Move, Reason};
use holdup::prelude::*;

use crate::{debug, go, hotel, tick};

#[test]
fn a_panic_is_a_stop_that_can_be_inspected_and_left_backwards() {
    let mut debugger = debug(|| {
        hotel();
        let fuse = async {
            hold(5).await;
            panic!("bang");
        };
        spawn(fuse).named("fuse");
    });
    for _ in 0..2 {
        let stop = debugger.go(Move::Continue).unwrap();
        assert!(matches!(&stop.reason, Reason::Failed(error) if error.message() == "bang"));
        assert_eq!(go(&mut debugger, Move::Step(1)), 4);
        assert_eq!(debugger.processes("fuse", 9).items[0].waits, "has failed");
        assert_eq!(debugger.inspect("desk", 9).unwrap().items[0].sections[1].lines.items.len(), 2);
        assert_eq!(debugger.why("fuse", 9).unwrap().woken_by.unwrap()[0].event, 4);
        assert_eq!(go(&mut debugger, Move::Back(1)), 3);
        assert_eq!(debugger.processes("fuse", 9).items[0].waits, "holds until 5");
    }
}

fn embrace() {
    let (left, right) = (Resource::new("left", 1), Resource::new("right", 1));
    for (first, second) in [(left.clone(), right.clone()), (right, left)] {
        spawn(async move {
            let _first = first.acquire().await;
            hold(1).await;
            let _second = second.acquire().await;
        });
    }
}

#[test]
fn a_deadlock_is_a_stop_that_why_explains_and_back_undoes() {
    let mut debugger = debug(embrace);
    assert!(matches!(debugger.go(Move::Continue).unwrap().reason, Reason::Deadlock(_)));
    assert!(debugger.why("embrace#0", 9).unwrap().is_cycle);
    go(&mut debugger, Move::Back(1));
    assert!(!debugger.why("embrace#0", 9).unwrap().is_cycle);
}

#[test]
fn a_deadlock_beside_an_endless_process_stops_the_run_once() {
    let model = || {
        embrace();
        spawn(tick());
    };
    let mut debugger = debug(model).until(5000);
    let stop = debugger.go(Move::Continue).unwrap();
    assert!(matches!(stop.reason, Reason::LikelyDeadlock(_)) && stop.time < 5000);
    assert_eq!(debugger.go(Move::Continue).unwrap().time, 5000);
}

/// Event `odd` notes how often the model has been built.
fn fickle(odd: u64) -> Debugger {
    let builds = Cell::new(0);
    debug(move || {
        let build = builds.replace(builds.get() + 1);
        spawn(async move {
            for event in 1.. {
                hold(1).await;
                if event == odd {
                    trace!("build {build}");
                }
            }
        });
    })
}

#[test]
fn going_back_in_a_model_that_does_not_repeat_is_refused_and_loses_nothing() {
    let mut debugger = fickle(5);
    go(&mut debugger, Move::Goto(9));
    for how in [Move::Back(1), Move::Goto(5), Move::ReverseContinue, Move::Until(7.into())] {
        assert_eq!(debugger.go(how), Err(DebugError::NotRepeatable { event: 5 }));
        assert_eq!(debugger.sim().events(), 9);
    }
    assert!(debugger.why("*", 9).unwrap().woken_by.is_err());
}

#[test]
fn going_forwards_again_into_a_different_run_is_reported_once() {
    let mut debugger = fickle(5);
    go(&mut debugger, Move::Goto(9));
    go(&mut debugger, Move::Goto(4));
    assert_eq!(debugger.go(Move::Step(3)), Err(DebugError::NotRepeatable { event: 5 }));
    assert_eq!(go(&mut debugger, Move::Goto(9)), 9);
}

#[test]
fn a_difference_is_found_at_an_event_whose_fingerprint_was_forgotten() {
    let mut debugger = fickle(1001);
    go(&mut debugger, Move::Goto(70_000));
    assert!(matches!(debugger.go(Move::Goto(1001)), Err(DebugError::NotRepeatable { .. })));
    assert_eq!(go(&mut debugger, Move::Goto(501)), 501);
}

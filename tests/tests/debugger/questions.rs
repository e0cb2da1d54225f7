//! What the debugger says of a paused run.

use holdup::debug::{Debugger, Move};
use holdup::prelude::*;

use crate::{SERVICE_LINE, debug, go, hotel};

fn hotel_after(event: u64) -> Debugger {
    let mut debugger = debug(hotel);
    go(&mut debugger, Move::Goto(event));
    debugger
}

#[test]
fn processes_are_listed_with_their_waits_and_cut_short() {
    let debugger = hotel_after(3);
    let listing = debugger.processes("*", 2);
    let first = &listing.items[0];
    assert_eq!((&*first.waits, first.since), ("holds until 11", 1.into()));
    assert_eq!(first.place.as_ref().unwrap().line, SERVICE_LINE);
    assert_eq!((listing.items.len(), listing.left_out), (2, 1));
    assert_eq!(debugger.processes("lobby", 9).items.len(), 3);
    assert_eq!(debugger.processes("guest#2", 9).items.len(), 1);
}

#[test]
fn the_queue_is_in_the_order_that_events_then_happen() {
    let mut debugger = hotel_after(4);
    let coming = debugger.queue(9).items;
    assert_eq!(coming[0].what, "a message arrives in cloakroom.coats: Coat(0)");
    assert_eq!(coming.len(), 2);
    for event in coming {
        let stop = debugger.go(Move::Step(1)).unwrap();
        assert!(stop.time == event.time && event.what.starts_with(&stop.cause));
    }
}

#[test]
fn inspecting_shows_state_values_messages_holders_and_waiters() {
    let debugger = hotel_after(5);
    let inspect = |name| debugger.inspect(name, 9).unwrap().items.remove(0);
    assert_eq!(inspect("lobby").fact("state"), Some("busy"));
    assert_eq!(inspect("lobby").fact("served"), Some("1"));
    assert_eq!(inspect("cloakroom").sections[0].lines.items, ["Coat(0), since 12"]);
    assert_eq!(inspect("cloakroom.coats").fact("deferred"), Some("1"));
    assert_eq!(inspect("desk").sections[0].lines.items, ["guest#1"]);
    assert!(inspect("desk").sections[1].lines.items[0].starts_with("guest#2 waits for"));
    assert_eq!(inspect("guest#1").sections[0].lines.items, ["desk"]);
    assert_eq!(debugger.statistics("stay")[0].figure("mean"), Some(10.0));
}

#[test]
fn why_follows_holders_and_the_events_that_woke_a_process() {
    let debugger = hotel_after(4);
    let why = debugger.why("guest#2", 9).unwrap();
    let chain: Vec<_> = why.waits.items.iter().map(|it| &it.process).collect();
    assert_eq!(chain, ["guest#2", "guest#1"]);
    assert!(!why.is_cycle);
    let woken_by = debugger.why("guest#1", 9).unwrap().woken_by.unwrap();
    assert_eq!(
        woken_by.iter().map(|it| (it.event, &*it.what)).collect::<Vec<_>>(),
        [
            (4, "guest#0 wakes guest#1"),
            (4, "the hold of guest#0 ends"),
            (1, "the hold of guest#0 ends"),
            (0, "the model spawns guest#0"),
        ]
    );
}

#[test]
fn why_sees_through_a_scheduled_action() {
    let mut debugger = debug(|| {
        schedule(2, || drop(spawn(hold(5)).named("late")));
    });
    go(&mut debugger, Move::Step(1));
    let woken_by = debugger.why("late", 9).unwrap().woken_by.unwrap();
    assert_eq!(woken_by.iter().map(|it| it.event).collect::<Vec<_>>(), [1, 1, 0]);
    assert_eq!(&*woken_by[2].what, "the model schedules an action for 2");
}

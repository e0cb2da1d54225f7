//! Each kind of breakpoint and watch, met in both directions.

use holdup::debug::{Console, Move};
use holdup::prelude::*;

use crate::{SERVICE_LINE, debug, go, hotel};

/// The events of the hotel that a command stops at, which must be the same backwards.
#[track_caller]
fn stops(command: &str) -> Vec<u64> {
    let mut console = Console::new(debug(hotel));
    console.execute(command);
    let mut sweep = |command| {
        let next = || {
            console.execute(command);
            let stop = console.debugger().stop();
            (stop.event > 0 && !stop.hits.is_empty()).then_some(stop.event)
        };
        std::iter::from_fn(next).collect::<Vec<_>>()
    };
    let (forwards, backwards) = (sweep("continue"), sweep("reverse-continue"));
    let before_the_end: Vec<_> = forwards.iter().copied().filter(|&it| it < 9).rev().collect();
    assert_eq!(backwards, before_the_end);
    forwards
}

#[test]
fn a_time_stops_at_the_first_event_from_then() {
    assert_eq!(stops("break time 11"), [4]);
    assert_eq!(stops("break time 11.5"), [5]);
    assert_eq!(stops("break time 0"), [1]);
}

#[test]
fn a_name_stops_when_its_process_or_entity_is_concerned() {
    assert_eq!(stops("break process guest#1"), [2, 4, 6]);
    assert_eq!(stops("break guest"), [1, 2, 3, 4, 6, 8]);
    assert_eq!(stops("break cloak*"), [5, 7, 9]);
    assert_eq!(stops("break entity l?bby"), [1, 2, 3, 4, 6, 8]);
}

#[test]
fn a_state_stops_when_it_is_entered() {
    assert_eq!(stops("break state calm"), [1, 6]);
    assert_eq!(stops("break state b* in lobby"), [4]);
    assert!(stops("break state busy in cloakroom").is_empty());
}

#[test]
fn a_message_stops_by_its_text() {
    assert_eq!(stops("break message Coat(1)"), [6]);
    assert_eq!(stops("break message oat"), [4, 6, 8]);
}

#[test]
fn a_line_stops_when_a_process_waits_there() {
    assert_eq!(stops(&format!("break main.rs:{SERVICE_LINE}")), [1, 4, 6]);
    assert_eq!(stops(&format!("break {SERVICE_LINE}")), [1, 4, 6]);
    assert!(stops(&format!("break ain.rs:{SERVICE_LINE}")).is_empty());
}

#[test]
fn a_watch_stops_at_new_values_that_meet_its_condition() {
    assert_eq!(stops("watch lobby.served"), [4, 6, 8]);
    assert_eq!(stops("watch lobby.served != 2"), [4, 8]);
    assert_eq!(stops("watch lobby.served==2.0"), [6]);
    // The stays are 10, 19 and 28.
    assert_eq!(stops("watch stay > 19"), [8]);
    assert_eq!(stops("watch stay <= 19"), [4, 6]);
    assert_eq!(stops("watch stay < 19"), [4]);
    assert_eq!(stops("watch desk.line >= 2"), [3]);
}

#[test]
fn the_models_own_breakpoint_stops_a_step_at_its_line_but_not_a_goto() {
    let line = line!() + 4;
    let mut debugger = debug(|| {
        spawn(async {
            hold(1).await;
            breakpoint();
            hold(1).await;
        });
    });
    let stop = debugger.go(Move::Step(2)).unwrap();
    assert_eq!((stop.event, stop.hits[0].number), (1, None));
    assert_eq!(stop.place.as_ref().unwrap().line, line);
    go(&mut debugger, Move::Restart);
    assert_eq!(go(&mut debugger, Move::Goto(2)), 2);
}

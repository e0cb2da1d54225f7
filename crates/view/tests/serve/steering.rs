//! Running, pausing, pacing, breakpoints, restarts and inspection.

use holdup_kernel::{Entity, hold, spawn};
use holdup_trace::Header;
use serde_json::json;

use crate::{Page, endless, lighthouse, session, sleeper};

#[test]
fn a_model_waits_at_its_start_and_steps_both_ways() {
    let mut page = Page::new();
    page.wait(10_000);
    assert_eq!(page.place(), (0, 0.0));
    page.step(4);
    assert_eq!((page.place(), page.seen()), ((4, 4.5), json!("2")));
    page.ask(json!({ "do": "back", "events": 1 }));
    assert_eq!((page.place(), page.seen()), ((3, 4.0), json!("1")));
    page.ask(json!({ "do": "goto", "event": 6 }));
    assert_eq!(page.place(), (6, 6.5));
}

#[test]
fn model_time_follows_real_time_at_the_speed_and_not_during_a_pause() {
    let mut page = Page::new();
    page.ask(json!({ "do": "run" }));
    page.wait(2250);
    assert_eq!(page.place(), (1, 2.25));
    page.ask(json!({ "do": "speed", "speed": 10 }));
    page.wait(200);
    assert_eq!(page.place(), (3, 4.25));
    page.ask(json!({ "do": "pause" }));
    page.wait(60_000);
    page.ask(json!({ "do": "run" }));
    page.wait(100);
    assert_eq!(page.place(), (4, 5.25));
}

#[test]
fn a_paced_run_ends_at_its_last_event_or_its_limit() {
    for (until, end) in [(None, (8, 8.5)), (Some(20), (8, 20.0)), (Some(5), (4, 5.0))] {
        let mut header = Header::default();
        header.until = until.map(Into::into);
        let mut page = Page::of(session(header, lighthouse));
        page.ask(json!({ "do": "run" }));
        page.wait(13_000);
        let status = page.status();
        assert_eq!(page.place(), end);
        assert_eq!([&status["ended"], &status["running"]], [true, false]);
    }
}

#[test]
fn a_model_that_cannot_keep_up_says_so() {
    let mut page = Page::of(session(endless(), lighthouse).speed(Some(100.0)));
    page.ask(json!({ "do": "run" }));
    page.real += std::time::Duration::from_secs(1);
    assert!(page.session.work(page.real));
    assert_eq!(page.status()["behind"], true);
    page.wait(0);
    assert_eq!((page.status()["behind"].take(), page.place()), (json!(false), (99, 100.0)));
}

#[test]
fn a_breakpoint_pauses_the_run_until_it_is_deleted() {
    let mut page = Page::new();
    page.ask(json!({ "do": "break", "text": "watch ship.seen >= 2" }));
    assert_eq!(page.run_flat_out(), (4, 4.5));
    assert_eq!(page.status()["message"], "breakpoint 1: watch shows ship.seen = 2");
    assert_eq!(page.run_flat_out(), (6, 6.5));
    page.ask(json!({ "do": "delete", "number": 1 }));
    page.ask(json!({ "do": "break", "text": "shup" }));
    assert_eq!(page.status()["message"], "nothing has that name at present");
    assert_eq!(page.run_flat_out(), (8, 8.5));
}

#[test]
fn a_restart_takes_new_parameters_and_keeps_the_breakpoints() {
    let mut page = Page::new();
    page.ask(json!({ "do": "break", "text": "time 11" }));
    page.ask(json!({ "do": "set", "name": "gap", "value": "1" }));
    page.ask(json!({ "do": "restart", "parameters": { "flashes": "9" } }));
    let flashes = json!({ "name": "flashes", "value": "9", "default": "4" });
    assert_eq!((page.place(), page.status()["parameters"][0].take()), ((0, 0.0), flashes));
    assert_eq!(page.run_flat_out(), (11, 12.0));
}

#[test]
fn a_refused_command_names_its_fault_and_changes_nothing() {
    let mut page = Page::new();
    page.step(3);
    let before = page.ask(json!({ "do": "pull" }));
    for (command, fault) in [
        (json!({ "do": "restart", "parameters": { "flashes": "many" } }), "cannot be `many`"),
        (json!({ "do": "restart", "parameters": { "flushes": "1" } }), "no parameter `flushes`"),
        (json!({ "do": "set", "name": "gap", "value": "wide" }), "cannot set gap to wide: invalid"),
        (json!({ "do": "set", "name": "flashes", "value": "1" }), "no live value"),
        (json!({ "do": "link", "from": "ship", "port": "beam", "up": false }), "no such link"),
        (json!({ "do": "speed", "speed": 0 }), "above zero"),
        (json!({ "do": "step", "events": u64::MAX }), "at most 100000 events"),
        (json!({ "do": "goto", "event": u64::MAX }), "at most 100000 events"),
        (json!({ "do": "break", "text": "time soon" }), "`soon` is not a time"),
        (json!({ "do": "delete", "number": 7 }), "no breakpoint 7"),
        (json!({ "do": "dance" }), "not a command"),
    ] {
        let refusal = page.refusal(command);
        assert!(refusal.contains(fault), "{refusal}");
        assert_eq!(page.ask(json!({ "do": "pull" })), before);
    }
}

#[test]
fn a_model_that_fails_is_shown_and_can_be_stepped_back() {
    let mut page = Page::of(session(Header::default(), || {
        sleeper();
        spawn(async {
            hold(5).await;
            panic!("aground");
        });
    }));
    assert_eq!(page.run_flat_out(), (2, 5.0));
    let status = page.status();
    assert!(status["failed"] == true && status["message"].as_str().unwrap().contains("aground"));
    page.ask(json!({ "do": "back", "events": 1 }));
    assert_eq!((page.place(), page.status()["failed"].take()), ((1, 3.0), json!(false)));
}

#[test]
fn inspection_gives_state_values_waits_and_statistics() {
    let mut page = Page::new();
    page.step(3);
    let ship = page.ask(json!({ "do": "inspect", "name": "ship" }))[0].take();
    assert_eq!(ship["facts"], json!([["state", "guided"], ["seen", "1"]]));
    assert_eq!(ship["sections"][0]["lines"], json!(["watch waits for a message in ship.lookout"]));
    // It was lost for 2.5 of the 4 so far.
    assert!(ship["figures"].as_array().unwrap().contains(&json!(["lost", 0.625])), "{ship}");
    assert_eq!(page.ask(json!({ "do": "inspect", "name": "tower.beam" }))[0]["kind"], "port");
    assert_eq!(page.ask(json!({ "do": "inspect", "name": "sh*" })), json!([]));
}

#[test]
fn namesakes_are_told_apart_as_the_page_names_them() {
    let mut page = Page::of(session(Header::default(), || {
        for state in ["first", "second"] {
            let buoy = Entity::new("buoy");
            buoy.set_state(state);
            let bell = buoy.port("bell", &buoy.inbox("in"));
            spawn(async move {
                hold(1).await;
                bell.send(state);
                hold(1).await;
                drop(bell);
            });
        }
    }));
    page.ask(json!({ "do": "link", "from": "buoy~2", "port": "bell", "up": false }));
    page.step(2);
    let second = page.ask(json!({ "do": "inspect", "name": "buoy~2" }))[0].take();
    assert_eq!(second["figures"], json!([["second", 1.0]]));
    let bells = page.ask(json!({ "do": "inspect", "name": "buoy.bell" }));
    let sent = |index: usize| bells[index]["facts"][1][1].clone();
    assert_eq!([sent(0), sent(1)], ["1 (0 dropped)", "1 (1 dropped)"]);
}

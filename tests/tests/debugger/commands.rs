//! The console's language: its commands, its refusals and its completion.

use holdup::debug::{Console, ReplyKind};
use holdup::prelude::*;

use crate::{debug, hotel};

#[test]
fn every_command_answers() {
    let mut console = Console::new(debug(hotel));
    for (command, expected) in [
        ("step", "time 1, after event 1: the hold of guest#0 ends"),
        ("where", "|     hold(10).await;"),
        ("s 2", "after event 3"),
        ("ps", "guest#0  1      holds until 11"),
        ("queue 1", "11    the hold of guest#0 ends"),
        ("inspect desk", "in use: 1 of 1"),
        ("why guest#2", "held up by guest#0"),
        ("next guest#1", "after event 4"),
        ("stats stay", "tally"),
        ("until 15", "time 15, after event 5"),
        ("back 2", "after event 3"),
        ("goto 7", "after event 7"),
        ("break state busy", "breakpoint 1: any entity enters busy"),
        ("watch desk.lnie", "did you mean `desk.line`?"),
        ("breakpoints", "breakpoint 2: desk.lnie has a new value"),
        ("reverse-continue", "breakpoint 1: guest#1 sets lobby to busy"),
        ("rc", "no earlier event meets a breakpoint"),
        ("delete 1", "deleted 1"),
        ("delete all", "deleted 2"),
        ("continue", "the run is over"),
        ("step", "still at time 32"),
        ("restart", "after event 0"),
        ("help", "reverse-continue"),
        ("help b", "break message"),
    ] {
        let reply = console.execute(command);
        assert!(reply.text.contains(expected), "{command}: {}", reply.text);
        assert_ne!(reply.kind, ReplyKind::Refused);
    }
    console.execute("limit 1");
    assert!(console.execute("ps").text.contains("and 2 more"));
    assert_eq!(console.execute("quit").kind, ReplyKind::Quit);
}

#[test]
fn a_bad_command_says_what_is_wrong_and_changes_nothing() {
    let mut console = Console::new(debug(hotel));
    for (command, expected) in [
        ("setp", "did you mean `step`?"),
        ("éé", "`help` lists them"),
        ("step -1", "`-1` is not a whole number"),
        ("goto 99999999999999999999", "too large"),
        ("goto", "`goto EVENT`"),
        ("continue 3", "write it as `continue`"),
        ("until soon", "`soon` is not a time"),
        ("until -1", "negative"),
        ("next gest#1", "did you mean `guest#1`?"),
        ("why desk", "no process is named `desk`"),
        ("inspect dsek", "did you mean `desk`?"),
        ("break", "break time 12.5"),
        ("break state", "say which state"),
        ("break 1.5", "`break time 1.5`"),
        ("break main.rs:x", "`x` is not a whole number"),
        ("watch stay >", "`watch NAME > VALUE`"),
        ("watch stay > long", "`long` is not a number"),
        ("delete 7", "no breakpoint 7"),
        ("help me", "`me` is not a command"),
        (&"x".repeat(1001), "at most 1000"),
    ] {
        let reply = console.execute(command);
        assert!(reply.text.contains(expected), "{command}: {}", reply.text);
        assert_eq!(reply.kind, ReplyKind::Refused);
    }
    assert!(console.debugger().stop().event == 0 && console.debugger().breakpoints().is_empty());
}

#[test]
fn completion_offers_what_fits_the_command() {
    let mut console = Console::new(debug(hotel));
    console.execute("goto 4");
    for (line, start, offers) in [
        ("re", 0, "restart reverse-continue"),
        ("why g", 4, "guest#1 guest#2"),
        ("i cl", 2, "cloakroom cloakroom.coats"),
        ("break m", 6, "message"),
        ("break entity ", 13, "cloakroom lobby"),
        ("break state b", 12, "busy"),
        ("watch desk.", 6, "desk.line"),
        ("watch l", 6, "lobby.served"),
        ("step ", 5, ""),
    ] {
        let (from, found) = console.complete(line);
        assert_eq!((from, &*found.join(" ")), (start, offers), "{line}");
    }
}

#[test]
fn a_models_text_keeps_to_its_line() {
    let mut console = Console::new(debug(|| Entity::new("sign").show("text", "a\n\x1b[2Jb")));
    assert_eq!(console.execute("inspect sign").text, "entity sign\n  text: a  [2Jb\n");
}

#[test]
fn a_near_miss_is_pointed_to_what_works() {
    let mut console = Console::new(debug(hotel));
    for (command, expected) in [
        ("why lobby", "guest#0 holds until 1"),
        ("inspect coats", "did you mean `cloakroom.coats`?"),
        ("print desk", "did you mean `inspect`?"),
        ("watch cloakroom.coats", "an inbox has no value to watch; try `break message TEXT`"),
    ] {
        let text = console.execute(command).text;
        assert!(text.contains(expected), "{command}: {text}");
    }
}

#[test]
fn the_end_of_a_run_and_why_give_the_hint_about_a_deferred_message() {
    let mut console = Console::new(debug(|| {
        let server = Entity::new("server");
        let jobs = server.inbox("jobs");
        jobs.address().send(1);
        server.spawn(async move {
            hold(1).await;
            jobs.wait().await
        });
        spawn(hold(Time::FOREVER)).named("bystander");
    }));
    let mut is_hinted =
        |command| console.execute(command).text.contains("hint: server.jobs holds 1 deferred");
    assert!(!is_hinted("step"));
    assert!(is_hinted("continue") && is_hinted("why server") && !is_hinted("why bystander"));
}

#[test]
fn the_hint_about_a_deferred_message_survives_a_heartbeat() {
    let model = |beat: u32| {
        let server = Entity::new("server");
        let jobs = server.inbox("jobs");
        jobs.address().send(1);
        server.spawn(async move {
            hold(1).await;
            jobs.wait().await
        });
        spawn(async move {
            loop {
                hold(beat).await;
            }
        })
        .named("heart");
    };
    // With the slow beat, the last event is the one in which the wait begins.
    for beat in [1, 1000] {
        let mut console = Console::new(debug(move || model(beat)).until(100));
        let mut is_hinted =
            |command| console.execute(command).text.contains("hint: server.jobs holds 1 deferred");
        // A wait is suspect once it has lasted for a tenth of the run.
        assert!(!is_hinted("until 1.05") && !is_hinted("why server"));
        assert!(!is_hinted("until 50") && is_hinted("why server") && !is_hinted("why heart"));
        assert!(is_hinted("continue"));
    }
}

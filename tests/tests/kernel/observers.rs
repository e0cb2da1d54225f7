//! What an observer hears and what a view shows.

use holdup::prelude::*;
use holdup_tests::{Diary, inbox_with};

fn errand() {
    let inbox = inbox_with(&[(1, 7), (5, 8)]);
    let body = async move {
        let job = timeout(9, inbox.select(|&it| it == 8)).await.unwrap();
        trace!("served {job}");
    };
    spawn(body).named("clerk");
}

#[test]
fn an_observer_hears_the_whole_story_in_order() {
    let diary = Diary::default();
    Sim::builder().observer(diary.clone()).build(errand).run().unwrap();
    let story = [
        "creates desk@0",
        "sends 7 to desk.in, due at 1@0",
        "sends 8 to desk.in, due at 5@0",
        "spawns clerk@0",
        "clerk runs@0",
        "clerk waits for a message in desk.in@0",
        "clerk holds until 9@0",
        "a message arrives in desk.in@1",
        "clerk a message is deferred in desk.in@1",
        "a message arrives in desk.in@5",
        "clerk runs@5",
        "clerk receives 8@5",
        "clerk notes \"served 8\"@5",
        "clerk ends@5",
    ];
    assert_eq!(diary.lines(), story);
}

#[test]
fn a_view_shows_waits_deferred_messages_and_coming_events() {
    let mut sim = Sim::new(errand);
    sim.run_until(2).unwrap();
    sim.view(|view| {
        let (clerk, inbox) = (&view.processes()[0], &view.inboxes(None, 9)[0]);
        assert_eq!(clerk.describe(), "waits for a message in desk.in or holds until 9");
        assert_eq!(clerk.since, 0);
        assert_eq!(inbox.deferred, [(Time::from(1), "7".to_owned())]);
        assert_eq!(inbox.waiting, [clerk.id]);
        let coming = view.coming(9).into_iter().map(|it| format!("{}@{}", it.cause, it.time));
        assert!(coming.eq(["a message arrives in desk.in@5", "the hold of clerk ends@9"]));
    });
}

#[test]
fn pausing_is_no_occasion_to_test_a_condition() {
    let diary = Diary::default();
    let mut sim = Sim::new(|| {
        diary.after(wait_until(|| now() > 2), "passed");
        spawn(hold(5));
    });
    (1..=6).for_each(|time| drop(sim.run_until(time).unwrap()));
    assert_eq!(diary.lines(), ["passed@5"]);
}

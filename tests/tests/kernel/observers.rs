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

/// The log of a model, without what concerns its entities.
fn log_of(model: impl FnOnce()) -> Vec<String> {
    let diary = Diary::default();
    let _ = Sim::builder().observer(diary.clone()).build(model).run();
    diary.lines().into_iter().filter(|it| !it.starts_with("creates")).collect()
}

#[test]
fn the_log_has_each_spawn_wake_kill_and_warning_once_and_in_order() {
    let log = log_of(|| {
        let victim = spawn(hold(9)).named("a");
        spawn(async move {
            hold(1).await;
            spawn(async {}).named("c");
            victim.kill();
            holdup::extend::warn("gone");
        })
        .named("b");
    });
    let expected = [
        "spawns a@0",
        "spawns b@0",
        "a runs@0",
        "a holds until 9@0",
        "b runs@0",
        "b holds until 1@0",
        "the hold of b ends@1",
        "wakes b@1",
        "b runs@1",
        "b spawns c@1",
        "b kills a@1",
        "a is killed@1",
        "b warning: gone@1",
        "b ends@1",
        "c runs@1",
        "c ends@1",
    ];
    assert_eq!(log, expected);
}

#[test]
fn a_receiver_is_heard_to_run_only_when_its_predicate_passes_or_its_time_is_up() {
    let log = log_of(|| {
        let inbox = inbox_with(&[(1, 1), (2, 2), (3, 3)]);
        spawn(async move {
            inbox.select(|&it| it == 2).await;
            let _ = timeout(2, inbox.select(|&it| it == 9)).await;
        })
        .named("a");
    });
    let runs = log.iter().filter(|it| it.starts_with("a runs") || it.starts_with("wakes"));
    assert_eq!(runs.collect::<Vec<_>>(), ["a runs@0", "a runs@2", "wakes a@4", "a runs@4"]);
}

#[test]
fn a_receiver_that_is_woken_while_due_to_test_a_message_is_heard_to_run() {
    let log = log_of(|| {
        let inbox = inbox_with(&[]);
        let receiver = inbox.clone();
        let body = async move { interruptible(receiver.select(|_| false)).await.ok() };
        let process = spawn(body).named("a").id();
        schedule(2, move || {
            inbox.put_back(5);
            process.interrupt();
        });
    });
    assert!(log.contains(&"a runs@2".to_owned()), "{log:#?}");
}

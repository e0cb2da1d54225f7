//! State charts.

use holdup::prelude::*;
use holdup_tests::{diary_of, failure, inbox_with, run};

use crate::assert_blames;

fn start<D: 'static>(chart: Chart<D>) -> Process<D> {
    chart.spawn(Entity::new("machine"))
}

#[test]
fn actions_run_in_the_order_exit_message_transition_entry() {
    let diary = diary_of(|diary| {
        let mut chart = Chart::new(diary.clone(), ["a", "b"]);
        chart.on_entry("a", |diary| diary.note("+a"));
        chart.on_exit("a", |diary| diary.note("-a"));
        chart.on_entry("b", |diary| diary.note("+b"));
        chart
            .on_message("a", "b", &inbox_with(&[(2, 7)]), |diary, number| diary.note(number))
            .then(|diary| diary.note("then"));
        start(chart);
    });
    assert_eq!(diary, "+a@0 -a@2 7@2 then@2 +b@2");
}

#[test]
fn the_first_open_immediate_transition_beats_all_others() {
    let taken = run(async {
        let mut chart = Chart::new("", ["a", "b"]);
        chart.after("a", "b", 0).then(|taken| *taken = "delayed");
        chart.immediate("a", "b").when(|_| true).when(|_| false).then(|taken| *taken = "closed");
        chart.immediate("a", "b").then(|taken| *taken = "first");
        chart.immediate("a", "b").then(|taken| *taken = "second");
        start(chart).await
    });
    assert_eq!(taken, "first");
}

#[test]
fn a_transition_to_the_same_state_restarts_its_delay() {
    let model = || {
        let mut chart = Chart::new((), ["watching", "alarm"]);
        chart.on_message("watching", "watching", &inbox_with(&[(3, 0), (7, 0)]), |(), _| ());
        chart.after("watching", "alarm", 5);
        start(chart);
        spawn(hold(16));
    };
    assert_eq!(Sim::new(model).run().unwrap().figure("machine.watching"), Some(12.0 / 16.0));
}

#[test]
fn messages_that_no_transition_takes_stay_deferred() {
    let result = run(async {
        let inbox = inbox_with(&[(1, 9), (1, 2), (2, 1), (3, 0), (4, 8)]);
        let mut chart = Chart::new(Vec::new(), ["ordering", "done"]);
        let is_next = |seen: &Vec<u32>, number: &u32| *number as usize == seen.len();
        chart.on_matching("ordering", "ordering", &inbox, is_next, Vec::push);
        chart.on_matching("ordering", "done", &inbox, |_, &number| number == 8, Vec::push);
        (start(chart).await, inbox.len())
    });
    assert_eq!(result, (vec![0, 1, 2, 8], 1));
}

#[test]
fn a_delay_is_worked_out_at_each_entry() {
    let end = run(async {
        let mut chart = Chart::new(1, ["backing off", "done"]);
        chart.immediate("backing off", "done").when(|&delay| delay > 8);
        chart.after_with("backing off", "backing off", |&delay| delay).then(|delay| *delay *= 2);
        start(chart).await;
        now()
    });
    assert_eq!(end, 1 + 2 + 4 + 8);
}

#[test]
fn mermaid_keeps_names_and_labels_as_text() {
    let mut chart = Chart::new((), ["idle", "\"<b>\n", "Direction LR"]);
    chart.after("idle", "\"<b>\n", 1.5).when(|()| true);
    chart.immediate("\"<b>\n", "idle");
    chart.immediate("idle", "Direction LR").label("%%{a;#");
    let expected = r##"stateDiagram-v2
    state "idle" as s0
    state "#34;#60;b#62;#10;" as s1
    state "Direction#32;LR" as s2
    [*] --> s0
    s0 --> s1: after 1.5 [guarded]
    s0 --> s2: #37;#37;#123;a#59;#35;
    s1 --> s0
    s2 --> [*]
"##;
    assert_eq!(chart.mermaid(), expected);
}

#[test]
fn mistakes_in_a_description_are_errors_at_their_lines() {
    let chart = || Chart::new((), ["a", "b"]);
    let (error, line) = (failure(async move { _ = chart().immediate("a", "c") }), line!());
    assert_blames(&error, "no state `c`; its states are: a, b", line);
    let (error, line) = (failure(async move { chart().on_exit("z", |()| ()) }), line!());
    assert_blames(&error, "no state `z`", line);
    let (error, line) = (failure(async move { _ = chart().after("a", "b", -1) }), line!());
    assert_blames(&error, "negative", line);
    for (states, text) in [(&["a", "a"][..], "two states"), (&[], "at least one"), (&[""], "name")]
    {
        let (error, line) = (failure(async move { Chart::new((), states) }), line!());
        assert_blames(&error, text, line);
    }
}

#[test]
fn a_chart_that_cannot_go_on_is_an_error_at_the_transition() {
    let check = |text, (add, line): (fn(&mut Chart<()>), u32)| {
        let mut chart = Chart::new((), ["a", "b"]);
        add(&mut chart);
        assert_blames(&failure(async { start(chart).await }), text, line);
    };
    check("never leave `a`", (|it| _ = it.immediate("a", "b").when(|()| false), line!()));
    check("immediate transitions in a row", (|it| _ = it.immediate("a", "a"), line!()));
    check("NaN as a delay", (|it| _ = it.after_with("a", "b", |()| f64::NAN), line!()));
}

#[test]
fn a_waiting_chart_is_shown_at_the_lines_of_its_transitions() {
    let first = line!() + 3;
    let mut sim = Sim::new(|| {
        let mut chart = Chart::new((), ["a", "b"]);
        chart.on_message("a", "b", &inbox_with(&[]), |(), _| ());
        chart.after("a", "b", 5);
        start(chart);
    });
    sim.run_until(1).unwrap();
    let waits = sim.view(|view| view.processes().remove(0).waits);
    let places: Vec<_> = waits.iter().map(|it| (it.location.file(), it.location.line())).collect();
    assert_eq!(places, [(file!(), first), (file!(), first + 1)]);
}

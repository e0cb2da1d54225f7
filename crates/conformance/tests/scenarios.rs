//! The player, on scenarios worked by hand.

use std::process::Command;

use serde_json::{Value, json};

/// Whether the player accepts a file with this text, and what it prints.
fn play(text: impl ToString) -> (bool, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text.to_string()).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_conformance")).arg(file.path()).output().unwrap();
    (output.status.success(), String::from_utf8(output.stdout).unwrap())
}

fn scenario(ordered: bool, a: Value, b: Value, expect: Value) -> Value {
    let processes = json!([{ "name": "a", "steps": a }, { "name": "b", "steps": b }]);
    json!({ "name": "trial", "ordered": ordered, "processes": processes, "expect": expect })
}

#[track_caller]
fn assert_passes(scenario: Value) {
    assert_eq!(play(scenario), (true, "1/1 passed\n".into()));
}

#[track_caller]
fn assert_fails(text: impl ToString, why: &str, count: &str) {
    let (passed, output) = play(text);
    assert!(!passed && output.contains(why), "{output}");
    assert!(output.ends_with(&format!("\n{count} passed\n")), "{output}");
}

#[test]
fn each_way_to_receive_takes_its_own_message() {
    // By time 4, the messages 3, 4 and 6 have been deferred.
    let messages = [(1, 3), (2, 4), (3, 6), (5, 7), (6, 9), (7, 10)];
    let sends = messages.map(|(delay, message)| json!(["send", "b", delay, message]));
    let (steps, lines): (Vec<_>, Vec<_>) = [
        (json!(["hold", 4]), json!([4, "b", "ok"])),
        (json!(["waiting", 2]), json!([4, "b", 2])),
        (json!(["select", 2]), json!([4, "b", 4])),
        (json!(["try_select", 5]), json!([4, "b", null])),
        (json!(["wait"]), json!([5, "b", 7])),
        (json!(["wait_for", 2]), json!([7, "b", 10])),
        (json!(["try_select", 9]), json!([7, "b", 9])),
    ]
    .into_iter()
    .unzip();
    let expect = [vec![json!([0, "a", "ok"]); 6], lines].concat();
    assert_passes(scenario(true, json!(sends), json!(steps), json!(expect)));
}

#[test]
fn a_tie_goes_by_priority_and_then_by_fifo_or_lifo() {
    for (priority, order, [first, second]) in [
        (0, "fifo", ["a", "b"]),
        (0, "lifo", ["b", "a"]),
        (-1, "fifo", ["b", "a"]),
        (1, "lifo", ["a", "b"]),
    ] {
        let expect = json!([[2, first, "ok"], [2, second, "ok"]]);
        let b = json!([["hold", 2, priority, order]]);
        assert_passes(scenario(true, json!([["hold", 2]]), b, expect));
    }
}

#[test]
fn the_order_between_processes_counts_only_if_ordered() {
    let (hold, expect) = (json!([["hold", 1]]), json!([[1, "b", "ok"], [1, "a", "ok"]]));
    let swapped = |ordered| scenario(ordered, hold.clone(), hold.clone(), expect.clone());
    assert_passes(swapped(false));
    assert_fails(swapped(true), r#"expected "ok" from b at 1, got "ok" from a at 1"#, "0/1");
}

#[test]
fn a_mismatch_names_the_scenario_and_the_first_step_that_differs() {
    let steps = json!([["hold", 1], ["hold", 2], ["wait"]]);
    let (first, second) = (json!([1, "a", "ok"]), json!([3, "a", "ok"]));
    for (expect, why) in [
        (json!([first, [4, "a", "ok"]]), r#":1: trial: step 2 of a, ["hold",2]: expected "ok""#),
        (json!([first, [3, "a", 5]]), "expected 5 from a at 3"),
        (json!([first]), "expected nothing"),
        (json!([first, second, [3, "a", 5]]), "got nothing"),
        (json!([first, second, [3, "c", 5]]), "expected 5 from c"),
    ] {
        assert_fails(scenario(false, steps.clone(), json!([]), expect), why, "0/1");
    }
}

#[test]
fn a_bad_step_fails_even_if_it_is_never_reached() {
    for (step, why) in [
        (json!(["juggle"]), r#"step 2 of a, ["juggle"]: unknown step"#),
        (json!(["send", "c", 1, 1]), "no process is named c"),
        (json!(["hold", 1, 0, "random"]), "expected `fifo` or `lifo`"),
    ] {
        assert_fails(scenario(false, json!([["wait"], step]), json!([]), json!([])), why, "0/1");
    }
}

#[test]
fn a_broken_line_fails_and_the_rest_are_played() {
    let good = scenario(true, json!([["hold", 1]]), json!([]), json!([[1, "a", "ok"]]));
    assert_fails(format!("{good}\n{{\n{good}\n"), ":2: not a scenario", "2/3");
}

#[test]
fn an_empty_file_does_not_pass() {
    assert_fails("\n", "has no scenarios", "0/1");
}

#[test]
fn priorities_count_only_where_the_resource_is_ordered_by_them() {
    for (order, result, ends) in [("priority", "preempted", [1, 3]), ("fifo", "ok", [5, 7])] {
        let (a, b) = (json!([["use", "r", 2, 5]]), json!([["hold", 1], ["use", "r", 1, 2]]));
        let expect = json!([[ends[0], "a", result], [1, "b", "ok"], [ends[1], "b", "ok"]]);
        let mut trial = scenario(false, a, b, expect);
        trial["resources"] = json!({ "r": { "capacity": 1, "order": order, "preemptive": true } });
        assert_passes(trial);
    }
}

//! Exit codes, flags, JSON keys, reports and fingerprints. Each line of `commands.jsonl` is one
//! command and what it gave. A later release may add flags and keys, but may change none.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};

use crate::{is_recording, recording, run};

/// Their values are prose, or depend on source lines or the wall clock. Only the keys are promised.
const UNPROMISED: [&str; 9] = [
    "place",
    "message",
    "hint",
    "notes",
    "warnings",
    "seconds",
    "busy_seconds",
    "waiting_seconds",
    "held_back_by",
];

/// The recordings took the last digits of these from the system's maths library.
const ROUNDED: [&str; 3] = ["/half_width", "/low", "/high"];

/// The flags and subcommands that a help text lists.
fn listed(help: &str) -> BTreeSet<&str> {
    let flags = help.split([' ', ',', '\n']).filter(|word| word.starts_with("--"));
    let flags = flags.map(|flag| flag.trim_end_matches(|it: char| !it.is_alphanumeric()));
    let commands = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    flags.chain(commands.map_while(|line| line.split_whitespace().next())).collect()
}

fn observe(command: &str) -> Value {
    let output = run(command);
    let text = String::from_utf8(output.stdout).unwrap();
    let printed = match command.ends_with("--help") {
        true => listed(&text).into_iter().map(|word| (word.to_owned(), json!(true))).collect(),
        false => serde_json::from_str(&text).unwrap_or(Value::Null),
    };
    json!({ "command": command, "code": output.status.code(), "printed": printed })
}

/// Lists whatever `then` has that `now` has lost or changed.
fn compare(path: &str, then: &Value, now: &Value, changes: &mut Vec<String>) {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            for (key, then) in then {
                let path = format!("{path}/{key}");

                match now.get(key) {
                    None => changes.push(format!("{path} is gone")),
                    Some(_) if UNPROMISED.contains(&key.as_str()) => {}
                    Some(now) => compare(&path, then, now, changes),
                }
            }
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            for (index, (then, now)) in then.iter().zip(now).enumerate() {
                compare(&format!("{path}/{index}"), then, now, changes);
            }
        }
        (Value::Number(then), Value::Number(now))
            if ROUNDED.iter().any(|key| path.ends_with(key))
                && (then.as_f64().unwrap() - now.as_f64().unwrap()).abs() < 1e-9 => {}
        _ if then == now => {}
        _ => changes.push(format!("{path} was {then}, and is {now}")),
    }
}

#[test]
fn every_recorded_command_gives_what_it_gave() {
    let (path, mut changes, mut fresh) = (recording("commands.jsonl"), Vec::new(), String::new());
    for line in fs::read_to_string(&path).unwrap().lines() {
        let then: Value = serde_json::from_str(line).unwrap();
        let command = then["command"].as_str().unwrap();
        let now = observe(command);
        compare(&format!("`{command}`: "), &then, &now, &mut changes);
        fresh += &format!("{now}\n");
    }
    if is_recording() {
        return fs::write(path, fresh).unwrap();
    }
    assert!(changes.is_empty(), "{}", changes.join("\n"));
}

#[test]
fn a_lost_key_or_a_changed_value_is_noticed_and_a_new_key_is_not() {
    let then = json!({ "a": 1, "b": [{ "c": 0.5, "place": "x.rs:1" }], "d": null });
    let now = json!({ "b": [{ "c": 0.25, "place": "x.rs:2" }], "d": null, "e": 1 });
    let mut changes = Vec::new();
    compare("", &then, &now, &mut changes);
    assert_eq!(changes, ["/a is gone", "/b/0/c was 0.5, and is 0.25"]);
}

//! Traces that a release recorded. Each line of `traces.txt` names one, and then gives the program
//! that made it and the flags that kept it short.

use std::fs;

use crate::{is_recording, recording, run};

#[test]
fn every_recorded_trace_passes_verify() {
    let mut failures = Vec::new();
    for line in fs::read_to_string(recording("traces.txt")).unwrap().lines() {
        let [name, program, flags] = line.split('|').map(str::trim).collect::<Vec<_>>()[..] else {
            panic!("{line} is not NAME | PROGRAM | FLAGS");
        };
        let path = recording(&format!("traces/{name}.jsonl"));
        let path = shell_words::quote(path.to_str().unwrap());
        if is_recording() {
            run(&format!("{program} {flags} --trace {path}"));
        }
        let said = String::from_utf8(run(&format!("{program} --verify {path}")).stderr).unwrap();
        if !said.lines().any(|it| it.starts_with("the run matches") && it.contains(" in all ")) {
            failures.push(format!("{name}: {said}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

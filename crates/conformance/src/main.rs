//! `conformance FILE...` plays scenarios through Holdup's public API and compares their logs with
//! those that other simulators gave. A file has one scenario a line, as JSON.

mod scenario;
mod stage;
mod step;

use std::path::PathBuf;
use std::process::ExitCode;

use scenario::Scenario;

fn main() -> ExitCode {
    let files: Vec<_> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if files.is_empty() {
        eprintln!("usage: conformance FILE...");
        return ExitCode::from(2);
    }
    let (mut passed, mut total) = (0, 0);
    for file in &files {
        for verdict in play_file(file) {
            total += 1;
            match verdict {
                Ok(()) => passed += 1,
                Err(why) => println!("{}:{why}", file.display()),
            }
        }
    }
    println!("{passed}/{total} passed");
    if passed == total { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// A verdict for each scenario. A file that gives none counts as one failure.
fn play_file(file: &std::path::Path) -> Vec<Result<(), String>> {
    match std::fs::read_to_string(file) {
        Err(error) => vec![Err(format!(" cannot be read: {error}"))],
        Ok(text) if text.trim().is_empty() => vec![Err(" has no scenarios".into())],
        Ok(text) => (1..)
            .zip(text.lines())
            .filter(|(_, line)| !line.trim().is_empty())
            .map(|(number, line)| play_line(line).map_err(|why| format!("{number}: {why}")))
            .collect(),
    }
}

fn play_line(line: &str) -> Result<(), String> {
    let scenario: Scenario =
        serde_json::from_str(line).map_err(|error| format!("not a scenario: {error}"))?;
    let verdict = stage::play(&scenario).and_then(|log| scenario.check(&log));
    verdict.map_err(|why| format!("{}: {why}", scenario.name))
}

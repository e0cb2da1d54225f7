//! Holds today's code to what the last release did. The recordings are Holdup's own output, so they
//! show only that nothing has changed, and not that it is right.
//!
//! With `HOLDUP_RECORD` set, the tests write the recordings instead. Do that only at a release.

mod commands;
mod mix;
mod mixes;
mod traces;

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

fn recording(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/recordings").join(name)
}

fn is_recording() -> bool {
    std::env::var_os("HOLDUP_RECORD").is_some()
}

/// Runs `holdup` or an example from the top of the checkout.
fn run(command: &str) -> Output {
    let words = shell_words::split(command).unwrap();
    let program = match words[0].as_str() {
        "holdup" => env!("CARGO_BIN_EXE_holdup").into(),
        example => holdup_harness::example(example),
    };
    let mut command = Command::new(program);
    command.current_dir(holdup_harness::root()).env_remove("RUST_BACKTRACE").stdin(Stdio::null());
    command.args(&words[1..]).output().unwrap()
}

//! `holdup fit`.

use std::fs;
use std::process::Command;

/// The waits have a mean of 2.
const TILL: &str = "Till;Wait (min)\n1;0,1\n1;0,3\n2;0,6\n2;1\n1;\n1;1,4\n2;2,1\n1;3\n2;7,5\n";

fn fit(code: i32, text: &str, flags: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_holdup"));
    let output = command.arg("fit").arg(file.path()).args(flags.split_whitespace()).output();
    let output = output.unwrap();
    assert_eq!(output.status.code(), Some(code), "{output:?}");
    String::from_utf8(if code == 0 { output.stdout } else { output.stderr }).unwrap()
}

#[test]
fn the_best_is_printed_ready_for_set_with_a_warning_about_p_values() {
    let output = fit(0, TILL, "--column 2");
    assert!(output.ends_with("--set 'wait_min=exponential(mean=2)'\n"), "{output}");
    assert!(output.contains("p-values are optimistic"));
}

#[test]
fn json_gives_the_likelihood_and_what_was_missing() {
    let object = jzon::parse(&fit(0, TILL, "--column 2 --json")).unwrap();
    assert_eq!((object["values"].as_u8(), object["missing"].as_u8()), (Some(8), Some(1)));
    let likelihood = object["candidates"][0]["log_likelihood"].as_f64().unwrap();
    assert!((likelihood + 8.0 * (2f64.ln() + 1.0)).abs() < 1e-9);
}

#[test]
fn the_flag_that_an_error_names_settles_it() {
    assert!(fit(2, TILL, "").contains("--column with one of `Till`, `Wait (min)`"));
    assert!(fit(2, "a;b\nx;1,250\n", "").contains("--decimal point or comma"));
    assert!(fit(0, "a;b\nx;1,250\n", "--decimal comma").contains("'b=1.25'"));
}

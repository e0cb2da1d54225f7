//! `holdup fit`.

use std::fs;
use std::process::Command;

use holdup_flow::unit::{Measure, Unit, Units};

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
    assert!(output.ends_with("--set 'wait_min=exponential(mean=2 min)'\n"), "{output}");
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

/// The value in the flag on the last line.
fn value(text: &str, flags: &str) -> String {
    let output = fit(0, text, flags);
    output.lines().last().unwrap().split_once('=').unwrap().1.trim_end_matches('\'').into()
}

#[test]
fn the_flag_has_the_unit_of_the_name_unless_another_is_given() {
    assert_eq!(value(TILL, "--column 2 --unit hours"), "exponential(mean=2 h)");
    assert_eq!(value(TILL, "--column 2 --unit km/h"), "exponential(mean=2 km/h)");
    assert_eq!(value(TILL, "--column 2 --unit none"), "exponential(mean=2)");
    assert_eq!(value("talkSeconds\n3\n5\n", ""), "empirical(values=[3 s, 5 s])");
    for rate in ["calls per hour", "calls/h", "speed (km/h)"] {
        assert_eq!(value(&format!("{rate}\n3\n3\n"), ""), "3");
    }
    assert!(fit(2, TILL, "--column 2 --unit furlong").contains("not a unit of time"));
}

#[test]
fn a_lognormal_is_given_by_parameters_that_have_a_unit() {
    // The logarithms to base 2 are 6 + (-3, -1, -1, 0, 0, 0, 0, 1, 1, 3), with a variance of 2.2.
    let rows = "8\n32\n32\n64\n64\n64\n64\n128\n128\n512\n".repeat(5);
    let mean = 64.0 * (2.2 * 2f64.ln().powi(2) / 2.0).exp();
    let value = value(&format!("Talk (s)\n{rows}"), "");
    assert!(value.starts_with("lognormal(mean="), "{value}");
    let minutes = Units::new(Some(Unit::Minute)).variate(&value, Measure::Duration).unwrap();
    assert!((minutes.mean().unwrap() * 60.0 / mean - 1.0).abs() < 1e-4, "{value}");
    // With no unit known, a model file that has one asks for it.
    let bare = self::value(&format!("Talk\n{rows}"), "--as continuous");
    let refusal = Units::new(Some(Unit::Minute)).variate(&bare, Measure::Duration).unwrap_err();
    assert!(refusal.contains("has no unit"), "{refusal}");
}

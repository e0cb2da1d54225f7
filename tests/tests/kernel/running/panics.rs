//! Who hears of a failure, inside a run and outside.

use std::panic::{Location, catch_unwind};
use std::process::Command;

use holdup::prelude::*;

#[test]
fn a_panic_is_an_error_only_inside_a_run() {
    let error = Sim::builder().seed(7).block_on(async { panic!("indoors") }).unwrap_err();
    assert_eq!((error.message(), error.repeat_flags()), ("indoors", "--seed 7"));
    assert_eq!(format!("{error:?}"), error.to_string());
    assert!(catch_unwind(|| panic!("outdoors")).is_err());
}

#[test]
fn a_panic_in_a_run_is_not_printed_unless_a_backtrace_is_wanted() {
    for (backtrace, printed) in [("0", false), ("1", true)] {
        let output = Command::new(std::env::current_exe().unwrap())
            .args(["a_panic_is_an_error_only_inside_a_run", "--nocapture"])
            .env("RUST_BACKTRACE", backtrace)
            .output()
            .unwrap();
        let text = String::from_utf8_lossy(&output.stderr);
        assert_eq!(
            (text.contains("indoors"), text.contains("outdoors")),
            (printed, true),
            "{text}"
        );
    }
}

#[test]
fn misuse_outside_a_run_panics_with_the_line_at_fault() {
    let noted = Location::caller();
    let panic = catch_unwind(|| holdup::extend::fail_at(noted, "too late")).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&format!("too late   {}:{}", file!(), noted.line())));
}

#[test]
fn nobody_is_running_in_a_simulation_that_has_failed() {
    let mut sim = Sim::new(|| drop(spawn(async { panic!("clumsy") })));
    assert_eq!(sim.run().unwrap_err().message(), "clumsy");
    assert_eq!(sim.view(|_| ProcessId::running()), None);
}

#[test]
fn a_mistyped_parameter_is_shown_the_only_one_that_there_is() {
    let error = Sim::builder().param("dsks", 1).build(|| _ = param("desks", 2)).run().unwrap_err();
    assert_eq!(error.message(), "unknown parameter `dsks`; did you mean `desks`?");
}

#[test]
fn a_panic_is_printed_only_outside_a_run_or_when_a_backtrace_is_wanted() {
    if std::env::var_os("PANICKING").is_some() {
        assert!(Sim::block_on(async { panic!("{}side", "in") }).is_err());
        panic!("{}side", "out");
    }
    for (backtrace, is_printed) in [("0", false), ("1", true)] {
        let mut copy = std::process::Command::new(std::env::current_exe().unwrap());
        copy.args(["--nocapture", "--exact", std::thread::current().name().unwrap()]);
        let output = copy.env("PANICKING", "1").env("RUST_BACKTRACE", backtrace).output().unwrap();
        let text = String::from_utf8_lossy(&output.stderr);
        assert_eq!((text.contains("inside"), text.contains("outside")), (is_printed, true));
    }
}

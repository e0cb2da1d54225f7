//! Printers, `sim time`, `sim ps` and `sim locals`.

use std::fs;

use crate::session::{at, debug};

#[test]
fn times_and_handles_print_by_name() {
    let stop = format!("break {}", at("built"));
    let Some([.., locals]) = debug([&stop, "run", "info locals"]) else { return };
    for expected in [
        "times = [-0.25, 0.000000001, forever]",
        "depot = depot",
        "id = worker#7",
        "first = early bird",
        "address = shop.orders",
        "port = depot.out -> shop.orders (delay 2)",
        "stream = Stream \"arrivals\"",
        "till = Resource \"till\" (0 of 1 busy)",
        "tally = Tally \"waits\"",
        "store = Store \"shelf\"",
    ] {
        assert!(locals.lines().any(|line| line == expected), "no `{expected}` in\n{locals}");
    }
}

#[test]
fn ps_says_what_each_process_waits_for() {
    // Worker 99 wakes first, at time 1.
    let stop = format!("break {}", at("wakes"));
    let Some([.., time, all]) = debug([&stop, "run", "sim time", "sim ps"]) else { return };
    assert_eq!(time, "time 1, event 1, in worker#99");
    let rows: Vec<_> =
        all.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(rows.len(), 1 + 100 + 30 + 2);
    assert_eq!(rows.iter().filter(|row| row.starts_with("sleeper-")).count(), 30);
    for expected in [
        format!("worker#0 - 0 hold at {}", at("holds")),
        "worker#99 - 1 running".to_owned(),
        format!("impatient#1 depot 0 wait for till at {}", at("queues")),
        format!(
            "early bird shop 0 receive shop.orders at {}, hold at {}",
            at("listens"),
            at("limits")
        ),
    ] {
        assert!(rows.contains(&expected), "no `{expected}` in\n{all}");
    }
}

#[test]
fn locals_reach_through_timeouts_and_boxed_futures() {
    let stop = format!("break {}", at("wakes"));
    let Some([.., locals]) = debug([&stop, "run", "sim locals early bird"]) else { return };
    let inner = "in gdb_subject::listener\n  inbox = shop.orders\n  patience = 1.25";
    assert!(locals.contains("in gdb_subject::impatient\n") && locals.ends_with(inner), "{locals}");
}

#[test]
fn a_core_dump_shows_running_and_suspended_bodies() {
    let core = format!("{}/gdb_subject.core", env!("CARGO_TARGET_TMPDIR"));
    let stop = format!("sim break {} process worker#98", at("delivers"));
    let Some(_) = debug([&stop, "run", &format!("gcore {core}")]) else { return };
    let [_, time, running, suspended] =
        debug([&format!("core-file {core}"), "sim time", "sim locals", "sim locals worker#3"])
            .unwrap();
    fs::remove_file(core).unwrap();
    assert_eq!(time, "time 2.5, event 4, in worker#98");
    assert!(running.contains("total = 981\nin gdb_subject::errand\n"), "{running}");
    assert!(running.ends_with("parcel = 1098"), "{running}");
    assert!(suspended.ends_with("in gdb_subject::worker\n  id = 3\n  total = 30"), "{suspended}");
}

#[test]
fn a_paused_simulation_can_be_read_but_not_stepped() {
    let stop = format!("break {}", at("paused"));
    let Some([.., time, next]) = debug([&stop, "run", "sim time", "sim next"]) else { return };
    assert_eq!(time, "time 2, event 3");
    assert!(next.starts_with("no process is running"), "{next}");
}

#[test]
fn commands_outside_a_simulation_say_so() {
    let stop = format!("break {}", at("outside"));
    let Some([before, .., outside]) = debug(["sim ps", &stop, "run", "sim time"]) else { return };
    assert!(before.starts_with("the program is not running"), "{before}");
    assert!(outside.starts_with("no simulation is running"), "{outside}");
}

#[test]
fn mistakes_are_named() {
    let Some([_, _, errors @ ..]) = debug([
        &format!("break {}", at("wakes")),
        "run",
        "sim locals early brid",
        "sim locals worker",
        "sim next twice",
        "sim break 12 from noon",
        "sim break 12 from 3 until 2",
        "sim break 12 process",
        "sim break nowhere.rs:1",
    ]) else {
        return;
    };
    let causes = [
        "did you mean early bird?",
        "fits 100 processes",
        "`twice` is not a count",
        "`noon` is not a time",
        "would never stop",
        "usage: sim break",
        "No source file named nowhere.rs",
    ];
    for (error, cause) in errors.iter().zip(causes) {
        assert!(error.contains(cause), "no `{cause}` in `{error}`");
    }
}

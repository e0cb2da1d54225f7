//! Deadlocks, errors and warnings of model files, in each way of running.

use super::folder::{Folder, figure, has};

/// The two servers soon block each other, while breakdowns go on.
const JAMMED: &str = r#"version = 1
nodes.door = { kind = "source", every = 1 }
nodes.a = { kind = "server", service = 1, blocking = true, up_time = 500, repair_time = 1 }
nodes.b = { kind = "server", service = 1, blocking = true }
links = [{ from = "door", to = "a" }, { from = "a", to = "b" }, { from = "b", to = "a" }]
"#;

#[test]
fn a_deadlock_behind_pending_events_is_told_with_the_files_own_lines() {
    let folder = Folder::of(JAMMED);
    let ways = [
        "",
        "--replications 3",
        "--steady-state",
        "--workers 2",
        "--replications 3 --db d",
        "--replications 3 --db d",
    ];
    for way in ways {
        let said = folder.expect(
            0,
            &format!("run m.toml --until 50 {way} --report r.html")
                .replace("--workers 2 --report r.html", "--workers 2"),
        );
        let json = folder.report(&format!("m.toml --until 50 {way}")).to_string();
        for text in [said.out + said.err.as_str(), json, folder.text("r.html")] {
            has(&text, "likely deadlock at time");
            has(&text, "waits for room in a   m.toml:3");
            has(&text, "waits for room in b   m.toml:4");
            has(&text, "repeat with --seed 1");
        }
    }
    has(
        &folder.expect(0, "run m.toml --until 50 --replications 3").out,
        "3 of 3 replications ended",
    );
}

#[test]
fn a_run_that_is_given_an_end_is_not_told_to_give_one() {
    let folder = Folder::of(JAMMED);
    has(&folder.expect(0, "check m.toml").err, "run it with --until");
    for flag in ["--until 1", "--until=1"] {
        assert_eq!(folder.expect(0, &format!("run m.toml {flag}")).err, "");
    }
}

/// A model in which one key of a facility, or of its source, is drawn so.
fn desk(source: &str, facility: &str) -> Folder {
    Folder::of(&format!(
        r#"version = 1
run.until = 10.5
nodes.door = {{ kind = "source", {source} }}
nodes.desk = {{ kind = "facility", {facility} }}
nodes.exit = {{ kind = "sink" }}
links = [{{ from = "door", to = "desk" }}, {{ from = "desk", to = "exit" }}]
"#
    ))
}

#[test]
fn whatever_is_drawn_past_the_end_of_time_never_happens() {
    let far = "'uniform(low=1e10, high=2e10)'";
    for (source, facility, departed) in [
        ("every = 1".into(), format!("service = 0.25, up_time = {far}, repair_time = 1"), 10.0),
        ("every = 1".into(), format!("service = 0.25, up_time = 2.5, repair_time = {far}"), 2.0),
        ("every = 1".into(), format!("service = 2, patience = {far}"), 4.0),
        ("every = 1".into(), format!("service = {far}, up_time = 2, repair_time = 1"), 0.0),
        (format!("every = {far}"), "service = 1".into(), 0.0),
        ("rates = 'arrivals(times=[0], rates=[1e-30])'".into(), "service = 1".into(), 0.0),
    ] {
        let report = desk(&source, &facility).report("m.toml");
        assert_eq!(figure(&report, "desk.departed"), departed, "{source} {facility}");
    }
}

#[test]
fn a_bad_draw_is_blamed_on_its_node() {
    let said = desk("every = 1", "service = 'uniform(low=-2, high=-1)'").expect(1, "run m.toml");
    has(&said.err, "it must be a duration of 0 or more   m.toml:4");
}

#[test]
fn an_older_trace_may_differ_in_the_last_digits_of_its_draws_and_a_newer_one_may_not() {
    let folder = desk("every = 1, attributes = { w = 0.3 }", "service = 1");
    folder.expect(0, "run m.toml --trace t");
    let (trace, mark) = (folder.text("t"), r#""portable_maths":true,"#);
    has(&trace, "0.3");
    for (draw, mark_left, code) in
        [("0.30000000000000004", "", 0), ("0.30000000000000004", mark, 1), ("0.30001", "", 1)]
    {
        folder.write("t", &trace.replace(mark, mark_left).replace("0.3", draw));
        folder.expect(code, "run m.toml --verify t");
    }
}

//! `show`, `stats` and `diff`.

use std::fs;

use crate::workbench::{Workbench, exchange, record};

#[test]
fn show_keeps_only_the_entities_and_times_asked_for() {
    let bench = Workbench::new(|| exchange(2));
    let (shown, _) = bench.expect(0, "show run --entity cli* --from 1.5 --to 3.5");
    assert_eq!(shown.lines().count(), 1, "{shown}");
    assert!(shown.starts_with("    #2  1.5  ") && shown.ends_with("receives 7 from client\n"));
    let (shown, _) = bench.expect(0, "show run --from 3.5 --to 3.5");
    assert!(shown.contains("server.served = 1") && shown.lines().all(|it| it.contains("#3  3.5 ")));
    assert!(bench.expect(0, "show run --entity nobody").1.contains("no record matches"));
}

#[test]
fn stats_counts_messages_and_time_in_each_state() {
    let (text, _) = Workbench::new(|| exchange(3)).expect(0, "stats run");
    let rows: Vec<_> =
        text.lines().map(|it| it.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    for row in ["event 4", "enters 3", "client 1 0 0", "server 0 1 0 busy 3, idle 2"] {
        assert!(rows.iter().any(|it| it == row), "{row} is not in {text}");
    }
}

#[test]
fn diff_gives_the_first_differing_event_with_its_context() {
    let bench = Workbench::new(|| exchange(2));
    fs::write(bench.path("slow"), record(|| exchange(3))).unwrap();
    let (text, _) = bench.expect(1, "diff run slow --context 1");
    let lines: Vec<_> = text.lines().collect();
    assert_eq!((lines[0], lines.len()), ("the traces first differ in event 2, at time 1.5", 8));
    assert!(lines[1].ends_with("sets server to busy"), "{text}");
    assert!(lines[3].starts_with('<') && lines[3].contains("3.5"), "{text}");
    assert!(lines[6].starts_with('>') && lines[6].contains("4.5"), "{text}");
}

#[test]
fn moving_the_source_makes_no_difference() {
    let bench = Workbench::new(|| exchange(2));
    let moved = bench.text("run").replace("workbench.rs", "elsewhere.rs");
    assert_ne!(moved, bench.text("run"));
    fs::write(bench.path("moved"), moved).unwrap();
    assert_eq!(bench.expect(0, "diff run moved").0, "the records are the same\n");
}

#[test]
fn a_trace_that_is_cut_short_is_read_with_a_warning_and_differs_from_the_whole() {
    let bench = Workbench::new(|| exchange(2));
    let whole = bench.text("run");
    fs::write(bench.path("cut"), &whole[..whole.len() - 5]).unwrap();
    for words in ["show cut", "stats cut", "export cut out.csv"] {
        assert!(bench.expect(0, words).1.contains("cut short"), "{words}");
    }
    assert!(bench.expect(1, "diff run cut").0.ends_with("> the trace ends here\n"));
}

//! Bad traces, and the care of output files.

use std::fs;
use std::process::Stdio;

use crate::workbench::{Workbench, blinker, exchange};

#[test]
fn every_subcommand_names_the_line_of_a_bad_trace_and_keeps_the_old_output() {
    let bench = Workbench::new(|| exchange(2));
    let good = bench.text("run");
    let mut damaged: Vec<_> = good.lines().collect();
    damaged[4] = "{\"time\":";
    fs::write(bench.path("old"), "precious").unwrap();
    for (text, error) in [
        (damaged.join("\n"), "bad:5: the trace is damaged"),
        (String::new(), "bad:1: the file is empty"),
        ("time,event\n".into(), "bad:1: this is not a Holdup trace"),
        (good.replace("\"version\":1", "\"version\":99"), "bad:1: the trace has version 99"),
    ] {
        fs::write(bench.path("bad"), text).unwrap();
        let exports = ["perfetto", "vcd", "csv", "mermaid", "midi"]
            .map(|format| format!("export bad old --format {format}"));
        let others = ["show bad", "stats bad", "view bad old", "diff bad run", "diff run bad"];
        for words in exports.iter().map(String::as_str).chain(others) {
            let (_, complaint) = bench.expect(2, words);
            assert!(complaint.starts_with(&format!("error: {error}")), "{words}: {complaint}");
        }
    }
    assert_eq!(bench.text("old"), "precious");
    assert_eq!(fs::read_dir(bench.path("")).unwrap().count(), 3);
}

#[test]
fn an_export_never_replaces_its_trace() {
    let bench = Workbench::new(|| exchange(2));
    let before = bench.text("run");
    assert!(bench.expect(2, "export run ./run --format csv").1.contains("the trace itself"));
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("run", bench.path("link.csv")).unwrap();
        assert!(bench.expect(2, "export run link.csv").1.contains("the trace itself"));
    }
    assert_eq!(bench.text("run"), before);
}

#[test]
fn a_page_is_named_after_its_trace_and_never_replaces_it() {
    let bench = Workbench::new(|| exchange(2));
    assert_eq!(bench.expect(0, "view run").0, "run.html\n");
    assert!(bench.text("run.html").contains("id=\"holdup-run\">"));
    assert!(bench.expect(0, "view run -").0 == bench.text("run.html"));
    fs::rename(bench.path("run"), bench.path("run.html")).unwrap();
    assert!(bench.expect(2, "view run.html").1.contains("the trace itself"));
}

#[test]
fn a_closed_pipe_is_no_error_and_hides_no_difference() {
    let bench = Workbench::new(|| blinker(500));
    fs::write(bench.path("other"), crate::workbench::record(|| blinker(1))).unwrap();
    let exports = ["perfetto", "vcd", "csv", "mermaid", "midi"]
        .map(|format| (format!("export run - --format {format}"), 0));
    let others = [("show run", 0), ("stats run", 0), ("diff run other", 1)];
    for (words, code) in exports.into_iter().chain(others.map(|(it, code)| (it.into(), code))) {
        let (reader, closed) = std::io::pipe().unwrap();
        drop(reader);
        let output = bench.command(&words).stdout(Stdio::from(closed)).output().unwrap();
        assert_eq!((output.status.code(), &*output.stderr), (Some(code), &b""[..]), "{words}");
    }
}

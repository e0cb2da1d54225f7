//! The flags that record a run and check it.

use std::fs;
use std::path::PathBuf;

use holdup::trace::{Ending, Happening, Reader};
use tempfile::TempDir;

use crate::example::{Run, command, report, run};

/// A folder of its own, in which examples run and `t` is the trace.
struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    fn run(&self, line: &str) -> Run {
        command(line).current_dir(&self.0).output().unwrap().into()
    }

    fn trace(&self) -> PathBuf {
        self.0.path().join("t")
    }

    fn count(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }
}

#[test]
fn a_trace_leaves_the_report_alone_and_verifies_with_its_own_settings() {
    let (folder, line) = (Folder::new(), "mm1 --seed 7 --set arrival_rate=0.5 --until 50");
    assert_eq!(folder.run(&format!("{line} --trace t")), run(line));
    let verified = folder.run("mm1 --verify t").exits(0).complains("matches t in all");
    assert_eq!(verified.stdout, run(line).stdout);
    folder.run("mm1 --verify t --seed 8").exits(1).complains("differs from t:");
    folder.run("mm1 --verify t --set arrival_rate=0.6").exits(1).complains("expected");
    folder.run("mm1 --verify missing").exits(1).complains("missing: cannot read");
}

#[test]
fn the_limits_reach_the_trace() {
    let folder = Folder::new();
    folder
        .run("sender_receiver --trace t --trace-entity rec* --trace-from 5 --trace-to 30")
        .exits(0);
    let records = Reader::open(folder.trace()).unwrap().map(Result::unwrap);
    let runs: Vec<_> = records.filter(|it| it.what == Happening::Resumes).collect();
    assert!(!runs.is_empty());
    assert!(
        runs.iter()
            .all(|it| it.owner.as_deref() == Some("receiver") && it.time >= 5 && it.time <= 30)
    );
}

#[test]
fn a_failed_run_keeps_its_trace_and_says_how_it_ended() {
    let folder = Folder::new();
    for (mishap, ending, words) in
        [("panic", Ending::Failed, "cannot pick 5"), ("deadlock", Ending::Deadlocked, "child#0")]
    {
        folder.run(&format!("mishaps --set mishap={mishap} --trace t")).exits(1);
        let last = Reader::open(folder.trace()).unwrap().last().unwrap().unwrap();
        let Happening::Closes(closing) = last.what else { panic!("{last}") };
        assert_eq!((last.time, closing.ending, folder.count()), (3.into(), ending, 1));
        assert!(closing.error.unwrap().message.contains(words));
    }
}

#[test]
fn a_bad_command_line_leaves_an_existing_trace_alone() {
    let folder = Folder::new();
    folder.run("token_ring --trace t").exits(0);
    let before = fs::read(folder.trace()).unwrap();
    for (flags, code) in [
        ("--sede 2", 2),
        ("--set nodez=3", 2),
        ("--set nodes=many", 2),
        ("--trace-from 3 --trace-to 2", 2),
        ("--verify ./t --seed 2", 2),
        ("--verify missing", 1),
        ("--help", 0),
    ] {
        folder.run(&format!("token_ring --trace t {flags}")).exits(code);
        assert!(fs::read(folder.trace()).unwrap() == before && folder.count() == 1, "{flags}");
    }
}

#[test]
fn a_killed_run_leaves_a_trace_that_reads_and_verifies() {
    let folder = Folder::new();
    let mut endless = command("mm1 --set customers=4000000000 --trace t");
    let mut child = endless.current_dir(&folder.0).spawn().unwrap();
    while !fs::metadata(folder.trace()).is_ok_and(|it| it.len() > 100_000) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let mut reader = Reader::open(folder.trace()).unwrap();
    let count = reader.by_ref().map(Result::unwrap).count();
    assert!(count > 100 && reader.warning().is_some());
    folder.run("mm1 --verify t").exits(0).complains(&format!("for {count} records"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    run("mm1 --trace /dev/full").exits(1).complains("cannot write the trace /dev/full");
}

#[test]
fn the_fingerprint_follows_the_seed_and_is_the_same_in_both_reports() {
    let line = "mm1 --until 50 --fingerprint";
    let fingerprint = report(line)["fingerprint"].as_str().unwrap().to_owned();
    run(line).exits(0).prints(&format!("fingerprint {fingerprint}\n"));
    assert_ne!(report(&format!("{line} --seed 2"))["fingerprint"], fingerprint);
}

#[test]
fn a_model_in_hash_order_is_found_not_to_repeat() {
    let found = run("mishaps --set mishap=disorder --check-repeatable").exits(1);
    found.complains("not repeatable").complains("delivers to").complains("HashMap");
    run("bank --check-repeatable").exits(0).complains("matches the first run in all");
}

#[test]
fn verifying_stops_at_the_event_where_a_run_of_regions_was_cut_short() {
    let folder = Folder::new();
    folder.run("supply_regions --until 6 --trace t").exits(0);
    let whole = fs::read_to_string(folder.trace()).unwrap();
    let records: Vec<_> = Reader::open(folder.trace()).unwrap().map(Result::unwrap).collect();
    // These include the ends of the slices in which a run is taken, paced or not.
    for event in 0..=17 {
        let count = records.iter().take_while(|it| it.event <= event).count();
        let (time, lines) = (records[count - 1].time.ticks(), whole.lines().take(1 + count));
        let kept: String = lines.map(|it| format!("{it}\n")).collect();
        let ending = r#""kind":"closes","ending":"paused","parameters":{}"#;
        let closing = format!(r#"{{"time":{time},"event":{event},{ending}}}"#);
        fs::write(folder.trace(), format!("{kept}{closing}\n")).unwrap();
        for pace in ["", " --realtime 1e9"] {
            let verified = folder.run(&format!("supply_regions --verify t{pace}"));
            verified.exits(0).prints(&format!(" after {event} event"));
        }
    }
}

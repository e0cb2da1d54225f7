//! What is run, and what is answered from the file.

use std::fs;
use std::process::Command;

use crate::folder::{Folder, MODEL, Said};

#[test]
fn asking_again_runs_only_what_is_missing_and_gives_the_fresh_answer() {
    let folder = Folder::new();
    for (question, recalled, run) in [
        ("--replications 3 --sweep size=1,2", 0, 6),
        ("--replications 3 --sweep size=1,2", 6, 0),
        ("--replications 5 --sweep size=1,2", 6, 4),
        ("--replications 5 --sweep size=1,2,3", 10, 5),
        ("--replications 4 --set size=2", 4, 0),
    ] {
        let stored = folder.run(&format!("{question} --db db")).ran(run);
        let stored = stored.says(&format!("{recalled} from db, {run} run"));
        assert_eq!(stored.report(), folder.run(question).report());
    }
    assert_eq!(folder.files().len(), 1, "the log is folded back in");
}

#[test]
fn every_setting_is_part_of_the_key() {
    let folder = Folder::new();
    for setting in
        ["--seed 1", "--seed 18446744073709551615", "--until 50", "--warmup 2", "--set size=3"]
    {
        folder.run(&format!("--db db --replications 1 {setting}")).ran(1);
        folder.run(&format!("--db db --replications 1 {setting}")).ran(0);
    }
}

#[test]
fn a_changed_program_gets_no_stale_answer() {
    let folder = Folder::new();
    let copy = folder.path(MODEL.file_name().unwrap().to_str().unwrap());
    let run =
        || Said::from(Command::new(&copy).arg("--db").arg(folder.path("db")).output().unwrap());
    // Another process writes the copy, lest a sibling test's child inherit the open file.
    let shell = |script| Command::new("sh").args(["-c", script]).args([&*MODEL, &copy]).status();
    folder.run("--db db").ran(10);
    assert!(shell(r#"cp "$0" "$1""#).unwrap().success());
    run().ran(0);
    assert!(shell(r#"echo >> "$1""#).unwrap().success());
    run().ran(10);
    assert_eq!(folder.ask("SELECT count(*), count(DISTINCT model) FROM versions"), "2,1");
}

#[test]
fn a_changed_data_file_gets_no_stale_answer() {
    let folder = Folder::new();
    for (value, runs) in [(3, 2), (3, 0), (4, 2), (3, 0)] {
        fs::write(folder.path("data.csv"), format!("x\n{value}\n")).unwrap();
        folder.run("--db db --replications 2 --set file=data.csv").ran(runs);
    }
    let means = "SELECT mean FROM summary WHERE figure = 'data.mean' ORDER BY version";
    assert_eq!(folder.ask(means), "3.0\n4.0");
}

//! Files and queries that are refused, and leave everything as it was.

use std::fs;

use rusqlite::Connection;

use crate::folder::Folder;
use crate::reading::sample;

#[track_caller]
fn refused_untouched(folder: &Folder, reason: &str) {
    let before = folder.files();
    folder.run("--db db").exits(1).says(reason);
    folder.results(&[]).exits(2).says(reason);
    assert!(folder.files() == before);
}

#[test]
fn a_file_that_is_not_ours_is_refused_untouched() {
    let folder = Folder::new();
    for text in ["x", &"notes\n".repeat(500)] {
        fs::write(folder.path("db"), text).unwrap();
        refused_untouched(&folder, "not a Holdup results database");
    }
    for journal in ["DELETE", "WAL"] {
        let folder = Folder::new();
        let theirs = Connection::open(folder.path("db")).unwrap();
        theirs.pragma_update(None, "journal_mode", journal).unwrap();
        theirs.execute_batch("PRAGMA user_version = 1; CREATE TABLE runs (x)").unwrap();
        refused_untouched(&folder, "not a Holdup results database");
    }
}

#[test]
fn a_newer_file_is_refused_untouched() {
    let folder = sample();
    Connection::open(folder.path("db")).unwrap().pragma_update(None, "user_version", 2).unwrap();
    refused_untouched(&folder, "its schema is version 2");
}

#[test]
fn reading_makes_no_file() {
    let folder = Folder::new();
    folder.results(&[]).exits(2).says("db: ");
    folder.run("--db nowhere/db").exits(1).says("its folder does not exist");
    assert!(folder.files().is_empty());
}

#[test]
fn nothing_that_the_program_is_asked_can_write() {
    let folder = sample();
    let before = folder.files();
    for sql in [
        "DELETE FROM runs RETURNING run",
        "DROP VIEW summary",
        "CREATE TEMP TABLE mine (x)",
        "ATTACH 'other' AS other",
        "VACUUM INTO 'copy'",
        "PRAGMA user_version = 9",
        "SELECT 1; DELETE FROM runs",
        "SELECT 1; SELECT 2",
    ] {
        folder.results(&["--sql", sql]).exits(2).says("must be one SELECT");
    }
    folder.results(&["--output", "./db"]).exits(2).says("would replace the database");
    assert!(folder.files() == before);
}

#[test]
fn an_endless_query_is_stopped_and_its_output_is_not_published() {
    let folder = sample();
    let endless = "WITH RECURSIVE n AS (SELECT 1 UNION ALL SELECT 1 FROM n) SELECT count(*) FROM n";
    folder
        .results(&["--sql", endless, "--timeout", "0.05", "--output", "n.csv"])
        .exits(2)
        .says("time limit");
    assert_eq!(folder.files().len(), 1);
}

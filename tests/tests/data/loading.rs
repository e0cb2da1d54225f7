//! Models load data with one call, and the files that they read can be found out.

use std::fs;

use holdup::lab::data::{self, Source, sources_of};
use holdup::prelude::*;

fn file(text: &str) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, text).unwrap();
    file
}

#[test]
fn a_column_becomes_a_variate_or_a_list_of_times() {
    let file = file("At;Minutes\n0,5;1\n0,5;2\n7;6\n");
    assert_eq!(data::empirical(&file, "minutes"), Variate::empirical(&[1.0, 2.0, 6.0]));
    assert_eq!(data::interpolated(&file, "minutes"), Variate::interpolated(&[1.0, 2.0, 6.0]));
    assert_eq!(data::arrival_times(&file, "at"), [0.5, 0.5, 7.0]);
}

#[test]
fn a_bad_arrival_list_ends_the_run_with_its_line() {
    for (text, problem) in [("at\n3\n2\n", "2 follows 3"), ("at,b\n1,1\n,2\n", "missing")] {
        let file = file(text);
        let error = Sim::new(|| drop(data::arrival_times(&file, "at"))).run().unwrap_err();
        assert!(error.message().contains("line 3") && error.message().contains(problem), "{error}");
    }
}

#[test]
fn a_file_that_a_run_read_is_listed_once_and_its_hash_follows_its_content() {
    let file = file("x\n1\n");
    let load = || data::empirical(&file, "x");
    let ((_, inner), outer) = sources_of(|| sources_of(|| [load(), load()]));
    assert_eq!(inner, [Source::of(&file).unwrap()]);
    assert_eq!(inner, outer);
    fs::write(&file, "x\n2\n").unwrap();
    assert_ne!(Source::of(&file).unwrap().hash, inner[0].hash);
    assert_eq!(sources_of(|| ()).1, []);
}

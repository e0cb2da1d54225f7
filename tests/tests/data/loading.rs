//! Models load data with one call.

use std::fs;

use holdup::lab::data;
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
fn missing_numbers_get_one_warning_however_often_they_are_loaded() {
    let file = file("x,y\n1,1\nNA,2\n,3\n4,4\n");
    let report = Sim::new(|| (0..2).for_each(|_| drop(data::empirical(&file, "x")))).run().unwrap();
    let [warning] = report.warnings() else { panic!("{:?}", report.warnings()) };
    assert!(warning.contains("line 3") && warning.contains("(2 in all)"), "{warning}");
}

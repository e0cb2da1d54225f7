//! Models load data with one call.

use std::fs;

use holdup::Calendar;
use holdup::lab::data::{self, Csv, TimeFormat, Unit};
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

/// Runs `load` in a model of minutes that starts at 06:00, and gives the warnings or the error.
fn in_minutes(load: impl Fn()) -> Result<Vec<String>, String> {
    let model = || {
        Calendar::new("2027-03-01 06:00", 60.0).unwrap().install();
        load();
    };
    Sim::new(model).run().map(|it| it.warnings().to_vec()).map_err(|it| it.message().into())
}

#[test]
fn arrival_times_are_put_on_the_runs_calendar() {
    let file = file("stamp,packed,seconds_since_open\n2027-03-01 08:00:30,080030,7230\n");
    let loaded = in_minutes(|| {
        assert_eq!(data::arrival_times(&file, "stamp"), [120.5]);
        let packed = Csv::new(&file).format(TimeFormat::TimeOfDay);
        assert_eq!(data::arrival_times(packed, "packed"), [120.5]);
        assert_eq!(data::arrival_times(Csv::new(&file).unit(Unit::Second), "3"), [120.5]);
    });
    assert_eq!(loaded, Ok(Vec::new()));
    for (column, method) in [("packed", "Csv::format"), ("seconds_since_open", "Csv::unit")] {
        let error = in_minutes(|| drop(data::arrival_times(&file, column))).unwrap_err();
        assert!(error.contains("line 2") && error.contains(method), "{error}");
    }
}

#[test]
fn with_no_calendar_plain_numbers_stand_and_unix_times_are_asked_about() {
    let file = file("seconds,ns,stamp\n60,1000000000,1803888000\n90,2000000000,1803888030\n");
    assert_eq!(data::arrival_times(&file, "seconds"), [60.0, 90.0]);
    assert_eq!(data::arrival_times(&file, "ns"), [1e9, 2e9]);
    let error = Sim::new(|| drop(data::arrival_times(&file, "stamp"))).run().unwrap_err();
    assert!(error.message().contains("may be a Unix time"), "{error}");
}

#[test]
fn durations_in_another_unit_than_the_calendars_are_converted_or_get_a_warning() {
    let file = file("Talk (s)\n30\n90\n");
    let stated = || data::empirical(Csv::new(&file).unit(Unit::Second), "1");
    assert_eq!(in_minutes(|| assert_eq!(stated(), Variate::empirical(&[0.5, 1.5]))), Ok(vec![]));
    let warnings = in_minutes(|| drop(data::empirical(&file, "1"))).unwrap();
    assert!(warnings[0].contains("suggests the unit s"), "{warnings:?}");
}

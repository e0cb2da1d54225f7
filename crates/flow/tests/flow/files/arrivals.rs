//! Arrivals from a CSV file.

use holdup_flow::internal::blueprint::{Value, setting};

use super::*;

/// A bank whose door has these `times`, in a folder with this CSV file.
fn with_times(times: &str, csv: impl AsRef<[u8]>) -> Result<ModelFile, Mistakes> {
    let folder = Folder::new();
    folder.write("data/day.csv", csv);
    folder.load(bank_with("every = \"2 min\"", &format!("times = {times}")))
}

#[test]
fn times_are_read_from_beside_the_model_in_the_unit_given() {
    for (times, csv) in [
        ("'data/day.csv'", "arrival\n1\n30\n"),
        ("'data/day.csv'", "\u{feff}Who;Time\r\nAda;1,5\r\nBob;30\r\n"),
        ("{ file = 'data/day.csv', column = 'came', unit = 'h' }", "id,came\n1,0.25\n2,0.5\n"),
        ("{ file = 'data/day.csv', column = 2, header = 0, footer = 1 }", "7,1\n8,30\nsum,31\n"),
    ] {
        let report = run(&with_times(times, csv).unwrap());
        assert_eq!((figure(&report, "exit.arrived"), report.end_time().into()), (2.0, 33.0));
    }
}

#[test]
fn a_fault_in_the_data_gives_its_line_and_the_way_out() {
    for (csv, words) in [
        ("time\n5\n3\n", ["day.csv, line 3", "must rise"]),
        ("time\n5\nsoon\n7\n", ["day.csv, line 3", "soon"]),
        ("time\n5\n6\nTotal\n", ["line 4", "footer = "]),
        ("a,b\n1,2\n", ["no column `time`", "column = "]),
        ("Time (hours)\n1\n", ["suggests the unit h", "unit = \"h\""]),
    ] {
        let mistake = only(with_times("'data/day.csv'", csv));
        assert_eq!(mistake.keys, ["nodes", "door", "times"]);
        assert_says(mistake, &words);
    }
}

#[test]
fn the_fingerprint_follows_the_data_and_not_the_folder() {
    let fingerprint = |csv| with_times("'data/day.csv'", csv).unwrap().fingerprint().to_owned();
    assert_eq!(fingerprint("time\n1\n"), fingerprint("time\n1\n"));
    assert_ne!(fingerprint("time\n1\n"), fingerprint("time\n2\n"));
}

/// The times, in minutes, that a source reads from a CSV file with these keys, in a run with these.
fn read(run: &str, keys: &str, csv: &str) -> Result<Vec<f64>, String> {
    let folder = Folder::new();
    folder.write("day.csv", csv);
    let text = bank_with("every = \"2 min\"", &format!("times = {{ file = 'day.csv', {keys} }}"));
    let file = folder.load(text.replace("[run]", &format!("[run]\n{run}")));
    let file = file.map_err(|mistakes| mistakes.to_string())?;
    assert!(file.warnings().is_empty(), "{}", file.warnings());
    match setting(&file.blueprint().things[0].settings, "times") {
        Some(Value::Times(times)) => Ok(times.iter().map(|it| (it * 1e6).round() / 1e6).collect()),
        other => panic!("{other:?}"),
    }
}

/// This day is 46447 to a spreadsheet, and its midnight is 1803859200 to Unix.
const AT_SIX: &str = "start = '2027-03-01 06:00'";

#[test]
fn dates_and_times_of_day_are_counted_from_the_start() {
    for (keys, csv) in [
        ("", "time\n2027-03-01 08:00:00\n2027-03-01T09:30\n"),
        ("", "time\n1 March 2027 8:00 am\n1 March 2027 9:30 am\n"),
        ("", "time\n08:00\n9:30:00\n"),
        ("", "time_of_day\n8:00 AM\n9:30 AM\n"),
        ("dates = 'day_first'", "time\n1/3/2027 8:00\n1/3/2027 9:30\n"),
        ("column = 'date', clock = 'time'", "date,time\n2027-03-01,0800\n,0930\n"),
        ("format = 'time_of_day'", "time\n800\n930\n"),
        ("format = 'time_of_day'", "time\n80000\n93000\n"),
        ("format = 'time_of_day'", "time\n8.00\n9.30\n"),
        ("format = 'dates'", "time\n202703010800\n202703010930\n"),
        ("format = 'spreadsheet'", "time\n46447.333333\n46447.395833\n"),
        ("format = 'spreadsheet'", "time\n0.333333\n0.395833\n"),
        ("format = 'spreadsheet'", "time\n4.6447333333E+04\n4.6447395833E+04\n"),
        ("format = 'unix'", "time\n1803888000\n1803893400\n"),
        ("format = 'unix'", "time\n1803888000000\n1803893400000\n"),
        ("format = 'elapsed'", "time\n2:00:00\n3:30:00\n"),
        ("format = 'elapsed', unit = 'min'", "time\n120:00\n210:00\n"),
        ("format = 'elapsed'", "time\n0120\n0210\n"),
        ("unit = 's'", "seconds_since_open\n7200\n12600\n"),
    ] {
        assert_eq!(read(AT_SIX, keys, csv), Ok(vec![120.0, 210.0]), "{csv}");
    }
    assert_eq!(read("", "", "time\n08:00\n"), Ok(vec![480.0]));
}

#[test]
fn numbers_that_may_be_dates_or_times_of_day_are_asked_about() {
    let unpadded: String =
        (0..20).map(|it| format!("{}{:02}\n", 8 + it / 4, it % 4 * 13 + 7)).collect();
    for run in [AT_SIX, ""] {
        for (rows, format) in [
            ("0800\n0859\n1700\n", "time_of_day"),
            ("080000\n170030\n", "time_of_day"),
            (&unpadded, "time_of_day"),
            ("00:45\n12:30\n", "time_of_day"),
            ("46447.333333\n46447.708333\n", "spreadsheet"),
            ("0.333333\n0.335208\n0.708333\n", "spreadsheet"),
            ("1803888000\n1803893400\n", "unix"),
            ("1803888000000\n1803893400000\n", "unix"),
            ("20270301\n20270302\n", "dates"),
        ] {
            let said = read(run, "", &format!("time\n{rows}")).unwrap_err();
            let first = rows.lines().next().unwrap();
            assert_says(said, &["day.csv, line 2", first, "format = ", format, "elapsed"]);
        }
    }
}

#[test]
fn elapsed_times_draw_no_question() {
    let steps = |step: usize| (1..40).map(|it| format!("{}\n", it * step)).collect::<String>();
    for run in [AT_SIX, ""] {
        for rows in [
            "100\n200\n300\n",
            "120\n240\n330\n",
            "0010\n0075\n0130\n",
            "0.25\n0.5\n0.75\n",
            "0.166667\n0.333333\n0.666667\n",
            "28800\n46447\n61200\n",
            &steps(1),
            &steps(7),
            &steps(50),
        ] {
            let plain = rows.lines().map(|it| it.parse().unwrap()).collect();
            assert_eq!(read(run, "", &format!("time\n{rows}")), Ok(plain), "{rows}");
        }
    }
}

#[test]
fn a_unit_anywhere_in_the_columns_name_is_not_passed_over() {
    for name in ["seconds_since_open", "arrivalSecs", "s from start", "Time (s) of call", "t/s"] {
        let said = read("", "", &format!("{name}\n60\n")).unwrap_err();
        assert_says(said, &["line 2", "`60`", "suggests the unit s", "unit = \"s\""]);
    }
    for name in ["minutes_since_open", "minute_of_day", "second_shift", "day_1_arrivals"] {
        assert_eq!(read("", "", &format!("{name}\n60\n")), Ok(vec![60.0]), "{name}");
    }
}

#[test]
fn a_time_that_cannot_be_placed_in_the_run_is_refused() {
    for (run, csv, words) in [
        ("", "time\n2027-03-01 08:00\n", "`start`"),
        (AT_SIX, "time\n2027-03-01 05:59\n", "before the run starts"),
        (AT_SIX, "time\n23:50\n00:10\n", "00:10 follows 23:50"),
        (AT_SIX, "date,time\n2027-03-02,08:00\n", "`clock`"),
        (AT_SIX, "March 1 2027 08:00\nMarch 1 2027 09:00\n", "header = "),
    ] {
        assert_says(read(run, "", csv).unwrap_err(), &[words]);
    }
}

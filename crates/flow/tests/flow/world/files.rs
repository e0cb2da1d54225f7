use holdup::lab::data::{Csv, Unit};
use holdup_flow::prelude::*;

fn read(file: SeriesFile, text: &str) -> Result<Vec<(f64, f64)>, String> {
    let calendar = Calendar::new("2027-03-01", 3600.0).ok();
    let table = Csv::new("tide.csv").parse(text.as_bytes());
    table.and_then(|table| file.points(&table, calendar)).map_err(|error| error.to_string())
}

#[test]
fn files_as_people_save_them_give_the_same_points() {
    for text in [
        "time,height\n2027-03-01 06:00,1.5\n2027-03-13 18:30,2\n",
        "Tides (invented)\r\n\r\nZeit;Höhe\r\n01.03.2027 06:00;1,5\r\n13.03.2027 18:30;2\r\n",
        "time,height\n3/1/27 6:00 AM,1.5\n3/2/27 6:00 AM,NA\n3/13/27 6:30 PM,2\n",
        "time,height\n\"March 13, 2027 18:30\",2\n\"March 1, 2027 06:00\",1.5\n",
        "time,height\n2027-03-01T06:00-05:00,1.5\n2027-03-13T19:30-04:00,2\n",
        "time,height\n202703010600,1.5\n202703131830,2\n",
        "height,time\n1.5,2027-03-01 06:00\n2,2027-03-13 18:30\n",
        "hours,height\n6,1.5\n306.5,2\n",
    ] {
        // 12 days and 18.5 hours.
        assert_eq!(read(SeriesFile::new(), text), Ok(vec![(6.0, 1.5), (306.5, 2.0)]), "{text}");
    }
}

#[test]
fn a_tide_table_may_give_each_date_once_and_its_times_apart() {
    let text = "date,time,height\n1 Mar 2027,0600,1.5\n,1215,0.2\n2 Mar 2027,30,1.7\n";
    let file = || SeriesFile::new().clock("time");
    assert!(read(file(), text).unwrap_err().contains("line 4"));
    let points = read(file(), &text.replace(",30,", ",0030,"));
    assert_eq!(points, Ok(vec![(6.0, 1.5), (12.25, 0.2), (24.5, 1.7)]));
}

#[test]
fn an_ambiguous_day_and_month_is_an_error_that_says_how_to_settle_it() {
    let text = "day,wind\n03/03/2027,5\n04/03/2027,7\n";
    assert_eq!(
        read(SeriesFile::new(), text).unwrap_err(),
        "tide.csv, line 3: in column `day`, the day and month of `04/03/2027` are ambiguous: it \
         may be 4 March 2027 or 3 April 2027; set `dates` to day_first or month_first"
    );
    let last = |order| read(SeriesFile::new().dates(order), text).unwrap()[1].0;
    assert_eq!([DateOrder::DayFirst, DateOrder::MonthFirst].map(last), [3.0 * 24.0, 33.0 * 24.0]);
}

#[test]
fn what_cannot_be_read_for_certain_is_refused_at_its_line() {
    for (rows, words) in [
        (
            "13/3/2027,1\n3/14/2027,2",
            "line 3: in column `t`, `3/14/2027` is no day of the calendar when",
        ),
        ("2027-02-28,1\n2027-02-29,2", "line 3: in column `t`, `2027-02-29` is no day"),
        ("2027-03-01,1\n2027-03-01,2", "the same as that on line 2"),
        ("2027-03-01,1\n2027-03-03,2\n2027-03-02,2", "out of order with that on line 3"),
        ("2027-03-01,1\n,2\n2027-03-02,2", "line 3: in column `t`, the time is missing"),
        ("2027-03-01 06:00 EST,1\n2027-04-01 06:00 EDT,2", "not in the time zone of line 2"),
        ("0600,1\n1830,2", "may be a time of day"),
        ("46447.25,1\n46447.5,2", "a date as a spreadsheet"),
    ] {
        let message = read(SeriesFile::new(), &format!("t,v\n{rows}\n")).unwrap_err();
        assert!(message.contains(words), "{message}");
    }
    let two = read(SeriesFile::new(), "t,wind,waves\n0,1,2\n").unwrap_err();
    assert!(two.contains("among `wind`, `waves`"), "{two}");
    let table = Csv::new("tide.csv").parse(b"t,v\n2027-03-01,1\n").unwrap();
    assert!(SeriesFile::new().points(&table, None).unwrap_err().problem().contains("`start`"));
}

#[test]
fn a_unit_in_the_name_of_the_times_is_asked_about_and_then_converted() {
    let text = "minutes,height\n0,1\n90,2\n";
    assert!(read(SeriesFile::new(), text).unwrap_err().contains("suggests the unit min"));
    let table = Csv::new("tide.csv").unit(Unit::Minute).parse(text.as_bytes()).unwrap();
    let hours = Calendar::new("2027-03-01", 3600.0).ok();
    assert_eq!(SeriesFile::new().points(&table, hours), Ok(vec![(0.0, 1.0), (1.5, 2.0)]));
}

use holdup::DateError;
use holdup::debug::{Console, Debugger};
use holdup_flow::internal::read_date;
use holdup_flow::prelude::*;
use jiff::SignedDuration;

fn hours() -> Calendar {
    Calendar::new("2027-03-01 06:00", 3600.0).unwrap()
}

fn nap() {
    hours().install();
    spawn(async {
        hold(18).await;
        hold(24.5).await;
        hold(-1).await;
    })
    .named("nap");
}

#[test]
fn the_calendar_agrees_with_jiff_from_year_1_to_9999() {
    let (start, calendar) = (jiff::civil::date(2027, 3, 1).at(6, 0, 0, 0), hours());
    let (near, far) = ((-40_000..40_000).step_by(23), (-17_700_000..69_800_000).step_by(9_973));
    for hours in near.chain(far) {
        let date = start + SignedDuration::from_hours(hours);
        assert_eq!(calendar.date(hours.into()), date.to_string()[..16].replace('T', " "));
        assert_eq!(calendar.time(&date.to_string()), Ok(hours.into()));
    }
}

#[test]
fn a_date_shows_its_nearest_second_and_an_impossible_one_is_refused() {
    assert_eq!(hours().date((1.0 / 3.0).into()), "2027-03-01 06:20");
    assert_eq!(hours().date(0.01.into()), "2027-03-01 06:00:36");
    assert_eq!(hours().time("2100-02-29"), Err(DateError::NoSuchDate));
    assert_eq!(hours().time("01-03-27"), Err(DateError::Form));
    assert_eq!(
        Calendar::new("2027-03-01", 1e-6).unwrap().time("2027-03-02"),
        Err(DateError::OutOfRange)
    );
    assert_eq!(Calendar::new("2027-03-01", 0.0), Err(DateError::Unit));
}

#[test]
fn reports_and_errors_show_dates() {
    let mut sim = Sim::new(nap);
    let report = sim.run_until(18).unwrap().to_string();
    assert!(report.starts_with("ended at time 18 (2027-03-02 00:00)"), "{report}");
    assert!(sim.run().unwrap_err().to_string().contains("at time 42.5 (2027-03-03 00:30)"));
}

#[test]
fn the_debugger_shows_and_takes_dates() {
    let mut console = Console::new(Debugger::new(|builder| builder.build(nap)));
    for (command, words) in [
        ("break time 2027-03-02", "from time 18 (2027-03-02 00:00)"),
        ("continue", "nap holds until 2027-03-03 00:30"),
        ("until 2027-03-02 12:00", "time 30 (2027-03-02 12:00)"),
        ("queue", "2027-03-03 00:30  the hold of nap ends"),
        ("ps", "2027-03-02 00:00  holds until 2027-03-03 00:30"),
        ("until 2027-02-01", "before the start, 2027-03-01 06:00"),
        ("until 2/3/2027", "write a date as 2027-03-01"),
        ("until 2", "time 2 (2027-03-01 08:00)"),
    ] {
        let reply = console.execute(command).text;
        assert!(reply.contains(words), "{command}: {reply}");
    }
}

#[test]
fn dates_are_read_as_people_write_them() {
    for text in [
        "2027-03-13T18:00:00.000Z",
        "2027-03-13 18:00+10:00",
        "2027/3/13 18:00",
        "202703131800",
        "20270313T180000",
        "13/3/2027 6pm",
        "3/13/27 6:00:00 PM",
        "13.03.2027 18.00",
        "13-Mar-27 1800",
        "13MAR2027 18h00",
        "Saturday, March 13th, 2027 at 6 p.m.",
        "Sat Mar 13 18:00:00 UTC 2027",
        "Sat, 13 Mar 2027 18:00:00 -0500",
        "18:00 13-03-2027",
        "2027年3月13日 18:00",
    ] {
        assert_eq!(read_date(text, None).as_deref(), Ok("2027-03-13 18:00"), "{text}");
    }
    for text in ["2027-03-12 24:00", "13 March 2027 12am", "13 March 2027"] {
        assert_eq!(read_date(text, None).as_deref(), Ok("2027-03-13 00:00"), "{text}");
    }
}

#[test]
fn a_date_that_could_be_two_or_none_is_refused() {
    let doubt = read_date("1/3/2027", None).unwrap_err();
    assert!(doubt.contains("ambiguous: it may be 1 March 2027 or 3 January 2027"), "{doubt}");
    assert_eq!(
        read_date("1/3/2027", Some(DateOrder::MonthFirst.into())).unwrap(),
        "2027-01-03 00:00"
    );
    assert_eq!(read_date("3/3/2027", None).unwrap(), "2027-03-03 00:00");
    for text in [
        "",
        "13/3/27",
        "31/4/2027",
        "March 2027",
        "2027-03-13 25:00",
        "2027-03-13 13pm",
        "2027-03-13 6.5",
        "2027-03-13 6:00+",
    ] {
        assert!(read_date(text, None).is_err(), "{text}");
    }
}

//! Traces that are limited by entity or by time.

use holdup::Time;
use holdup_trace::{Header, Pattern};

use crate::models::{office, read, record};

fn lines(header: &Header) -> Vec<String> {
    read(&record(header, || office(10))).iter().map(ToString::to_string).collect()
}

#[test]
fn a_limit_by_entity_keeps_all_that_involves_it() {
    let mut header = Header::default();
    header.filter.entities = vec![Pattern::new("c?o*")];
    let expected = [
        "0  creates clock",
        "0  spawns alarm",
        "0  alarm (clock)  runs",
        "0  alarm (clock)  holds until 5",
        "5  the hold of alarm ends",
        "5  wakes alarm",
        "5  alarm (clock)  runs",
        "5  alarm (clock)  ends",
        "30  the run ends with no events left",
    ];
    assert_eq!(lines(&header), expected);
}

#[test]
fn a_message_that_is_kept_is_followed_to_its_end() {
    let mut header = Header::default();
    header.filter.entities = vec![Pattern::new("source")];
    let lines = lines(&header);
    assert!(lines.contains(&"11  a message arrives in desk.jobs".into()), "{lines:#?}");
    assert!(!lines.iter().any(|line| line.contains("shows")));
}

#[test]
fn a_late_start_opens_with_the_scene_as_it_stood() {
    let mut header = Header::default();
    (header.filter.from, header.filter.to) = (Some(Time::from(21)), Some(Time::from(21)));
    let expected = [
        "0  creates door",
        "0  creates desk",
        "0  creates clock",
        "0  links door.out to desk.jobs with delay 1",
        "0  spawns source",
        "0  spawns server",
        "11  server (desk)  shows desk.job = 1",
        "20  source (door)  sends 2 to desk.jobs, due at 21",
        "21  a message arrives in desk.jobs",
        "21  wakes server",
        "21  server (desk)  runs",
        "21  server (desk)  receives 2 from door",
        "21  server (desk)  shows desk.job = 2",
        "21  server (desk)  waits for a message in desk.jobs",
        "30  the run ends with no events left",
    ];
    assert_eq!(lines(&header), expected);
}

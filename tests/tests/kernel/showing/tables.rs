//! How a report is laid out in print.

use holdup::prelude::*;
use holdup::report::{Bin, Statistics};
use holdup_support::statistics::tables;

/// The number of words in each line of a table of one row, whose figures have names this long.
fn shape(name: usize, figures: &[usize]) -> Vec<usize> {
    let add = |row: Statistics, &width: &usize| row.with("f".repeat(width), 1.0);
    let text = tables(&[figures.iter().fold(Statistics::new("n".repeat(name), "k"), add)]);
    text.lines().map(|line| line.split_whitespace().count()).collect()
}

#[test]
fn a_table_wider_than_a_hundred_characters_is_turned_or_else_cut() {
    // Columns are two apart: 10 + 3 × (2 + 28) = 100.
    assert_eq!(shape(10, &[28, 28, 28]), [4, 4]);
    assert_eq!(shape(11, &[28, 28, 28]), [2, 2, 2, 2]);
    // Turned, it would be 60 + 2 + 50 wide.
    assert_eq!(shape(50, &[20, 20, 60, 20]), [3, 3, 0, 2, 2, 0, 2, 2]);
    assert_eq!(shape(50, &[60, 20, 20]), [2, 2, 0, 3, 3]);
}

#[test]
fn a_table_stops_at_forty_rows_and_says_how_many_more_there_are() {
    for (count, last) in [(40, "39"), (42, "and 2 more, which --json lists")] {
        let rows: Vec<_> = (0..count).map(|it| Statistics::new(it.to_string(), "no")).collect();
        assert_eq!(tables(&rows).lines().last(), Some(last));
    }
}

#[test]
fn a_histogram_shows_its_open_ends_only_if_they_have_something_in_them() {
    let bars = |below, above| {
        let edges = [f64::NEG_INFINITY, -1.0, 0.0, 1.0, f64::INFINITY];
        let bin = |(edge, count): (&[f64], u64)| Bin { from: edge[0], to: edge[1], count };
        let bins = edges.windows(2).zip([below, 8, 0, above]).map(bin);
        let text = tables(&[Statistics::new("size", "histogram").with_bins(bins)]);
        text.split_once("\n\n").unwrap().1.lines().skip(1).map(str::to_owned).collect::<Vec<_>>()
    };
    let full = "#".repeat(40);
    assert_eq!(bars(0, 0), [&format!("-1 to 0      8  {full}"), "0 to 1       0"]);
    let all = [
        "below -1      1  #####",
        &format!("-1 to 0       8  {full}"),
        "0 to 1        0",
        "1 and up      2  ##########",
    ];
    assert_eq!(bars(1, 2), all);
}

#[test]
fn three_blocked_at_one_line_are_each_named_and_set_apart_from_the_tables() {
    let model = || {
        Entity::new("van").set_state("idle");
        (0..3).for_each(|_| drop(spawn(hold(Time::FOREVER))));
    };
    let text = Sim::new(model).run().unwrap().to_string();
    let blocked = text.rsplit_once("\n\n").unwrap().1;
    assert!(blocked.lines().map(|it| it.starts_with("since 0, ")).eq([true; 3]), "{text}");
}

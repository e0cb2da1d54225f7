//! The named handles that a model measures with.

use holdup::prelude::*;
use holdup_tests::{Diary, failure, run};

use crate::assert_near;

#[test]
fn a_large_offset_does_not_spoil_a_tally() {
    let tally = run(async {
        let tally = Tally::new("far");
        (1..=3).for_each(|it| tally.record(1e9 + f64::from(it)));
        tally
    });
    assert_eq!((tally.variance(), tally.quantile(0.5)), (Some(1.0), Some(1e9 + 2.0)));
}

#[test]
fn a_tally_takes_times_lengths_and_truths() {
    run(async {
        let tally = Tally::new("mixed");
        tally.record(now() + 2.5);
        tally.record("four".len());
        tally.record(true);
        tally.record(-1);
        assert_eq!((tally.count(), tally.min(), tally.max()), (4, Some(-1.0), Some(4.0)));
        assert_near(tally.mean(), 1.625, 1e-15);
    });
}

#[test]
fn empty_collectors_have_no_figures() {
    run(async {
        let (tally, batches) = (Tally::new("a"), BatchMeans::new("b"));
        assert_eq!([tally.mean(), tally.min(), tally.rms(), tally.quantile(0.5)], [None; 4]);
        assert_eq!([Level::new("c").mean(), Counter::new("d").rate(), batches.mean()], [None; 3]);
        tally.record(1);
        batches.record(1);
        assert_eq!((tally.variance(), batches.interval(0.95)), (None, None));
    });
}

#[test]
fn a_level_carries_its_value_over_the_warm_up() {
    let model = || {
        let level = Level::new("stock");
        level.set(4);
        schedule(15, move || level.set(0));
    };
    let report = Sim::builder().warmup(10).build(model).run_until(20).unwrap();
    assert_eq!([report.figure("stock.mean"), report.figure("stock.max")], [Some(2.0), Some(4.0)]);
}

#[test]
fn a_value_that_lasts_no_time_counts_towards_no_figure_of_a_level() {
    run(async {
        let level = Level::new("stock");
        hold(1).await;
        level.add(9);
        level.subtract(12);
        level.set(0);
        hold(1).await;
        assert_eq!((level.mean(), level.min(), level.max()), (Some(0.0), 0.0, 0.0));
    });
}

#[test]
fn levels_and_counters_are_measured_from_their_making_to_the_end_of_a_dropped_simulation() {
    let (level, counter) = run(async {
        hold(100).await;
        let (level, counter) = (Level::new("stock"), Counter::new("sales"));
        level.set(2);
        hold(1).await;
        level.set(6);
        counter.add("sold".len());
        counter.increment();
        hold(3).await;
        (level, counter)
    });
    assert_eq!((level.mean(), level.min(), level.max()), (Some(5.0), 2.0, 6.0));
    assert_eq!((counter.count(), counter.rate()), (5, Some(1.25)));
}

#[test]
fn misuse_is_an_error_at_the_callers_line() {
    let misuses: [(fn(), u32, &str); 9] = [
        (|| Tally::new("a").record(f64::NAN), line!(), "tally `a` takes only finite numbers"),
        (|| Tally::new("a").record(Time::FOREVER), line!(), "not inf"),
        (|| Level::new("a").subtract(f64::INFINITY), line!(), "level `a`"),
        (|| Histogram::new("a", 0, 1, 2).record(f64::NAN), line!(), "histogram `a`"),
        (|| BatchMeans::new("a").record(f64::NAN), line!(), "not NaN"),
        (|| Counter::new("a").add(-1), line!(), "cannot add -1"),
        (|| _ = Histogram::with_edges("a", [2, 1]), line!(), "1 follows 2"),
        (|| _ = BatchMeans::with_batch_size("a", 0), line!(), "at least one"),
        (|| _ = Tally::new("a").quantile(95.0), line!(), "this is 95"),
    ];
    for (misuse, line, reason) in misuses {
        let error = failure(async move { misuse() });
        assert!(error.message().contains(reason), "{error}");
        assert_eq!(error.place().unwrap().to_string(), format!("{}:{line}", file!()));
    }
}

#[test]
fn a_collector_cannot_be_written_from_another_simulation() {
    let tally = run(async { Tally::new("wait") });
    let error = failure(async move { tally.record(1) });
    assert!(error.message().contains("a tally was used outside the simulation"), "{error}");
}

#[test]
fn observers_hear_each_value() {
    let diary = Diary::default();
    let model = || {
        Tally::new("wait").record(1.5);
        Level::new("stock").add(40);
        Counter::new("sales").add(2);
    };
    Sim::builder().observer(diary.clone()).build(model).run().unwrap();
    let heard = ["wait.observation is 1.5@0", "stock.value is 40@0", "sales.count is 2@0"];
    assert_eq!(diary.lines(), heard);
}

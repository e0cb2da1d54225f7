//! One long run: its means, its warm-up and its drift.

use holdup::lab::{Experiment, Point};
use holdup::prelude::*;

use crate::queue;

fn long_run(plan: Experiment<'_>, until: u32) -> Point {
    plan.steady_state().until(until).run().unwrap().points.remove(0)
}

#[test]
fn levels_are_weighted_by_time_and_counters_give_rates() {
    let model = || {
        let (level, ticks) = (Level::new("level"), Counter::new("ticks"));
        let oven = Resource::new("oven", 1);
        spawn(async move {
            loop {
                let shelf = oven.acquire().await;
                level.set(8);
                ticks.add(2);
                hold(1).await;
                drop(shelf);
                level.set(0);
                hold(3).await;
            }
        });
    };
    let point = long_run(Experiment::new(model).warmup(1000), 20_000);
    for (name, mean) in [("level.mean", 2.0), ("ticks.rate", 0.5), ("oven.mean_in_use", 0.25)] {
        let found = point.interval(name).unwrap().mean;
        assert!((found / mean - 1.0).abs() < 0.01, "{name}: {found}");
    }
}

#[test]
fn the_warm_up_ends_where_the_transient_does() {
    let model = || {
        let (values, noise) = (Tally::new("x"), Stream::new("x"));
        spawn(async move {
            loop {
                values.record(noise.uniform(0, 1) + if now() < 500 { 10.0 } else { 0.0 });
                hold(1).await;
            }
        });
    };
    let point = long_run(Experiment::new(model), 10_000);
    assert!((499.0..700.0).contains(&point.suggested_warmup().unwrap()), "{point:?}");
    assert!((point.interval("x.mean").unwrap().mean - 0.5).abs() < 0.015);
    assert_eq!(point.warnings, [""; 0]);
}

#[test]
fn an_overloaded_queue_is_said_to_drift() {
    let point = long_run(Experiment::new(queue).param("load", 1.2), 10_000);
    assert!(point.warnings[0].starts_with("wait.mean is still drifting"), "{point:?}");
    assert_eq!(point.suggested_warmup(), None);
}

#[test]
fn a_busier_queue_needs_longer_batches() {
    let count =
        |load| long_run(Experiment::new(queue).param("load", load), 40_000).estimates[0].count;
    assert!(count(0.95) < count(0.1));
}

#[test]
fn a_short_run_gets_a_warning_and_no_interval() {
    let point = long_run(Experiment::new(queue), 50);
    assert_eq!(point.interval("wait.mean"), None);
    assert!(point.warnings[0].contains("too little data"));
}

//! What the report gives unasked, and how it reads.

use holdup::prelude::*;
use holdup::report::Statistics;
use holdup_support::statistics::tables;

fn assert_figures(report: &Report, figures: &[(&str, f64)]) {
    for &(name, value) in figures {
        assert_eq!(report.figure(name), Some(value), "{name} in\n{report}");
    }
}

#[test]
fn the_warm_up_resets_every_kind_of_figure() {
    let model = || {
        let (tally, counter) = (Tally::new("tally"), Counter::new("counter"));
        let (bars, batches) = (Histogram::new("bars", 0, 10, 2), BatchMeans::new("batches"));
        let (desk, shelf) = (Resource::new("desk", 1), Store::new("shelf"));
        let clerk = Entity::new("clerk");
        clerk.spawn(async move {
            for work in [8, 1] {
                tally.record(work);
                bars.record(work);
                batches.record(work);
                counter.increment();
                shelf.put(work).await;
                let turn = desk.acquire().await;
                clerk.set_state("busy");
                hold(work).await;
                drop(turn);
                clerk.set_state("idle");
                hold(10 - work).await;
            }
        });
    };
    let report = Sim::builder().warmup(10).build(model).run().unwrap();
    assert_figures(&report, &[("tally.count", 1.0), ("tally.p99", 1.0), ("counter.rate", 0.1)]);
    assert_figures(&report, &[("bars.max", 1.0), ("batches.mean", 1.0), ("clerk.idle", 0.9)]);
    assert_figures(&report, &[("desk.utilisation", 0.1), ("shelf.mean_items", 2.0)]);
    let bars = report.statistics().iter().find(|it| it.name() == "bars").unwrap();
    assert_eq!(bars.bins().iter().map(|bin| bin.count).collect::<Vec<_>>(), [0, 1, 0, 0]);
}

#[test]
fn a_unit_still_held_when_the_run_is_cut_counts_as_in_use() {
    let model = || {
        let desk = Resource::new("desk", 1);
        spawn(async move {
            hold(2).await;
            let _turn = desk.acquire().await;
            hold(100).await;
        });
    };
    assert_figures(&Sim::new(model).run_until(10).unwrap(), &[("desk.utilisation", 0.8)]);
}

#[test]
fn waits_are_of_those_served_and_the_unfinished_are_counted_apart() {
    let model = || {
        let desk = Resource::new("desk", 1);
        for desk in std::iter::repeat_n(desk, 5) {
            spawn(async move {
                let _turn = desk.acquire().await;
                hold(4).await;
            });
        }
    };
    let report = Sim::new(model).run_until(10).unwrap();
    let figures = [("desk.served", 3.0), ("desk.mean_wait", 4.0), ("desk.waiting", 2.0)];
    assert_figures(&report, &figures);
}

#[test]
fn an_empty_tally_prints_no_data() {
    let text = Sim::new(|| _ = Tally::new("wait")).run().unwrap().to_string();
    assert_eq!(text.matches("no data").count(), 8, "{text}");
}

#[test]
fn wide_tables_fit_the_page_and_keep_every_figure_under_its_name() {
    for things in [1, 3, 30] {
        let value = |thing: usize, figure: usize| 100 * thing + figure;
        let row = |thing| {
            let add =
                |row: Statistics, it| row.with(format!("figure_{it}"), value(thing, it) as f64);
            (0..18).fold(Statistics::new(format!("shelf-{thing}"), "store"), add)
        };
        let text = tables(&(0..things).map(row).collect::<Vec<_>>());
        assert!(text.lines().all(|line| line.len() <= 100), "{text}");
        let mut cells = std::collections::BTreeMap::new();
        for table in text.split("\n\n") {
            let rows: Vec<Vec<_>> =
                table.lines().map(|it| it.split_whitespace().collect()).collect();
            for row in &rows[1..] {
                for (&heading, &cell) in rows[0].iter().zip(row).skip(1) {
                    cells.insert((heading.min(row[0]), heading.max(row[0])), cell);
                }
            }
        }
        assert_eq!(cells.len(), 18 * things);
        for ((figure, thing), cell) in cells {
            let expected = value(thing[6..].parse().unwrap(), figure[7..].parse().unwrap());
            assert_eq!(cell, expected.to_string());
        }
    }
}

#[test]
fn narrow_bins_far_from_zero_are_told_apart() {
    let report = Sim::new(|| Histogram::new("far", 5000, 5000.3, 3).record(5000.15)).run().unwrap();
    assert!(report.to_string().contains("\n5000.1 to 5000.2      1  ####"), "{report}");
}

//! Regions that take turns in one simulation.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use holdup::Ending;
use holdup::observe::{Awaited, Happening, Observer, Record};
use holdup::prelude::*;
use holdup_parallel::{Regions, Workers};
use holdup_tests::Diary;

/// A model of two regions, `east` and `west`, that are built alike.
fn twins(build: fn()) -> impl Fn() + Copy + Send + Sync {
    move || {
        let regions = Regions::new();
        [regions.add("east"), regions.add("west")].into_iter().for_each(|it| it.build(build));
    }
}

/// The names of the parts that are used or waited for.
#[derive(Default)]
struct PartNames(Vec<String>);

impl Observer for PartNames {
    fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
        match &record.what {
            Happening::Uses { part, .. } => self.0.push(format!("uses {part}")),
            Happening::Waits { on: Awaited::Part { name, .. }, .. } => self.0.push(name.clone()),
            _ => {}
        }
        ControlFlow::Continue(())
    }
}

#[test]
fn observers_hear_a_part_by_its_regions_name() {
    let model = twins(|| {
        let quay = Resource::new("quay", 1);
        spawn(async move { (quay.acquire().await, quay.acquire().await) });
    });
    let names = Rc::new(RefCell::new(PartNames::default()));
    Sim::builder().observer(names.clone()).build(model).run().unwrap();
    assert_eq!(names.borrow().0, ["uses east.quay", "east.quay", "uses west.quay", "west.quay"]);
}

#[test]
fn what_the_regions_have_in_common_is_listed_once() {
    let mut sim = Sim::new(twins(|| {
        holdup::extend::warn("mind the gap");
        Live::new("tide", 1);
        Live::new("wind", 2);
    }));
    let report = sim.run().unwrap();
    assert_eq!(report.warnings(), ["mind the gap"]);
    assert!(report.parameters().iter().map(|it| &it.name).eq(["tide", "wind"]));
    let values = sim.view(|view| view.live_values());
    assert_eq!(values, [("tide".into(), "1".into()), ("wind".into(), "2".into())]);
}

#[test]
fn only_a_name_that_several_regions_have_gets_a_row_for_the_whole() {
    let model = twins(|| {
        Tally::new("shared").record(1);
        Tally::new(format!("own{}", Entity::new("quay").region())).record(1);
    });
    let report = Sim::new(model).run().unwrap();
    let names: Vec<_> = report.statistics().iter().map(|it| it.name()).collect();
    assert_eq!(names, ["shared", "east.shared", "east.own1", "west.shared", "west.own2"]);
}

#[test]
fn three_regions_that_share_a_name_have_one_row_for_the_whole() {
    let model = || {
        let regions = Regions::new();
        for name in ["a", "b", "c"] {
            regions.add(name).build(|| Tally::new("wait").record(1));
        }
    };
    let report = Sim::new(model).run().unwrap();
    let names: Vec<_> = report.statistics().iter().map(|it| it.name()).collect();
    assert_eq!(names, ["wait", "a.wait", "b.wait", "c.wait"]);
}

#[test]
fn a_run_of_regions_takes_in_its_last_instant_and_ignores_cancelled_events() {
    let model = twins(|| {
        schedule(5, || ());
        schedule(9, || ()).cancel();
    });
    let report = Sim::new(model).run_until(5).unwrap();
    assert_eq!((report.events(), report.ending()), (2, Ending::Drained));
}

#[test]
fn regions_on_workers_warn_of_the_warm_up_only_if_they_end_inside_it() {
    for (warmup, warnings) in [(4, 0), (5, 0), (6, 1)] {
        let model = twins(|| _ = schedule(5, || ()));
        let run = Workers::new(1).run(|builder| builder.warmup(warmup).build(model)).unwrap();
        assert_eq!(run.report.warnings().len(), warnings, "{}", run.report);
    }
}

#[test]
fn a_process_outside_the_regions_is_refused() {
    let model = || {
        twins(|| ())();
        spawn(hold(1));
    };
    let error = Sim::new(model).run().unwrap_err();
    assert!(error.message().starts_with("a process is in no region"), "{error}");
}

#[test]
fn observers_hear_of_a_link_between_regions() {
    let model = || {
        let regions = Regions::new();
        let (east, west) = (regions.add("east"), regions.add("west"));
        let (exit, entrance) = east.link::<u32>(&west, 2);
        east.build(|| drop(exit.port(Entity::new("van"), "out")));
        west.build(|| entrance.connect(&Entity::new("dock").inbox("in")));
    };
    let diary = Diary::default();
    Sim::builder().observer(diary.clone()).build(model).run().unwrap();
    let link = "links east.van.out to west.dock.in with delay 2@0".to_owned();
    assert!(diary.lines().contains(&link), "{:?}", diary.lines());
}

#[test]
fn processes_are_ordered_by_region_first() {
    let ids = std::sync::Mutex::new(Vec::new());
    let _sim = Sim::new(|| {
        let regions = Regions::new();
        for region in [regions.add("east"), regions.add("west")] {
            region.build(|| ids.lock().unwrap().extend([(), ()].map(|()| spawn(async {}).id())));
        }
    });
    assert!(ids.lock().unwrap().is_sorted_by(|one, next| one < next));
}

//! What regions mean, on one `Sim`, and how the tools see them.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::rc::Rc;

use holdup::observe::{Observer, Record};
use holdup::{Change, Ending, ErrorKind};
use holdup_parallel::prelude::*;

/// Two regions, with a link of lookahead 2 from north to south.
fn pair(north: fn(RemotePort<u32>), south: fn(Inbox<u32>)) -> impl Fn() + Copy {
    move || {
        let regions = Regions::new();
        let (from, to) = (regions.add("north"), regions.add("south"));
        let (exit, entrance) = from.link(&to, 2);
        from.build(move || north(exit.port(Entity::new("quay"), "sea")));
        to.build(move || {
            let ships = Entity::new("quay").inbox("ships");
            entrance.connect(&ships);
            south(ships);
        });
    }
}

/// Reports the digits that arrive as one number, `south.digits.value`.
fn write_down(ships: Inbox<u32>) {
    ships.entity().spawn(async move {
        let (digits, mut number) = (Level::new("digits"), 0);
        loop {
            number = number * 10 + ships.recv().await;
            digits.set(number);
        }
    });
}

fn failure(model: impl FnOnce()) -> SimError {
    Sim::new(model).run().unwrap_err()
}

#[derive(Default)]
struct Diary(Vec<(Time, u64, String)>);

impl Observer for Diary {
    fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
        let who = record.process.map(|it| format!("{it} ")).unwrap_or_default();
        self.0.push((record.time, record.event, format!("{who}{}", record.what)));
        ControlFlow::Continue(())
    }
}

#[test]
fn arrivals_come_first_at_their_instant_by_link_and_then_as_sent() {
    let report = Sim::new(|| {
        let regions = Regions::new();
        let [east, west, south] = ["east", "west", "south"].map(|name| regions.add(name));
        let (west_exit, from_west) = west.link(&south, 1);
        let (east_exit, from_east) = east.link(&south, 1);
        east.build(move || {
            let out = east_exit.port(Entity::new("quay"), "sea");
            out.send_after(5, 3);
            out.send_after(5, 4);
        });
        west.build(move || {
            let out = west_exit.port(Entity::new("quay"), "sea");
            schedule(4, move || [1, 2].into_iter().for_each(|digit| out.send(digit)));
        });
        south.build(move || {
            let ships = Entity::new("quay").inbox("ships");
            from_west.connect(&ships);
            from_east.connect(&ships);
            ships.address().send_after(5, 5);
            write_down(ships);
        });
    })
    .run();
    assert_eq!(report.unwrap().figure("south.digits.value"), Some(12345.0));
}

#[test]
fn a_lane_chooses_the_inbox() {
    let model = |lane| {
        let regions = Regions::new();
        let (north, south) = (regions.add("north"), regions.add("south"));
        let (exit, entrance) = north.link_many(&south, 1, 2);
        south.build(move || {
            let inboxes = ["first", "second"].map(|name| Entity::new(name).inbox("in"));
            entrance.connect_all(&inboxes);
            let [_, second] = inboxes;
            write_down(second);
        });
        north.build(move || exit.port(Entity::new("quay"), "sea").send_to(lane, 1, 7));
    };
    let digits = |lane| Sim::new(|| model(lane)).run().unwrap().figure("south.digits.value");
    assert_eq!([digits(0), digits(1)], [Some(0.0), Some(7.0)]);
    assert!(failure(|| model(2)).message().contains("north.quay.sea has no lane 2; the last is 1"));
}

#[test]
fn a_send_below_the_lookahead_names_its_line() {
    let (model, line) = (pair(|out| out.send_after(1.5, 1), write_down), line!());
    let error = failure(model);
    assert!(error.message().contains("1.5 is below the lookahead of 2 from north to south"));
    assert_eq!(error.place().map(|it| (&*it.file, it.line)), Some((file!(), line)));
}

#[test]
fn a_panic_names_its_region_and_time() {
    async fn crane(ships: Inbox<u32>) {
        assert_eq!(ships.recv().await, 0, "overloaded");
    }
    let error = failure(pair(|out| out.send(1), |ships| _ = spawn(crane(ships))));
    assert_eq!((error.kind(), error.process()), (ErrorKind::Panic, Some("south.crane#0")));
    assert_eq!(error.time(), 2);
}

#[test]
fn each_misuse_says_what_to_do() {
    fn two() -> (Region, Region) {
        let regions = Regions::new();
        (regions.add("a"), regions.add("b"))
    }
    let cases: [(fn(), &str); 9] = [
        (|| pair(|_| stop(), drop)(), "in north: `stop` was called in a region"),
        (|| _ = two(), "the region a is never built"),
        (|| _ = (Regions::new(), Entity::new("dock")), "the entity `dock` is in no region"),
        (|| _ = (Regions::new(), Regions::new()), "a model has one set of regions"),
        (|| _ = Regions::new().add("a.b"), "give it a name with no dot"),
        (
            || {
                let (a, b) = two();
                _ = a.link::<u8>(&b, 0);
            },
            "cannot link a to b: the lookahead must be finite and above zero",
        ),
        (
            || {
                let (a, b) = two();
                _ = a.link::<u8>(&b, 1);
                b.build(|| ());
            },
            "the link from a to b leads to no inbox",
        ),
        (
            || {
                let (a, b) = two();
                let (exit, _) = a.link::<u8>(&b, 1);
                b.build(move || _ = exit.port(Entity::new("quay"), "out"));
            },
            "this end of the link from a to b is in a, not in b",
        ),
        (
            || {
                let regions = Regions::new();
                _ = (regions.add("a"), regions.add("a"));
            },
            "there are two regions named a",
        ),
    ];
    for (model, expected) in cases {
        let error = failure(model);
        assert!(error.message().contains(expected), "{error}");
    }
}

#[test]
fn collectors_of_one_name_merge_as_if_they_were_one() {
    fn measure(values: &[u32], level: u32, until: u32) {
        let (tally, counter) = (Tally::new("wait"), Counter::new("calls"));
        for &value in values {
            tally.record(value);
            counter.add(1);
        }
        Level::new("stock").set(level);
        spawn(hold(until));
    }
    let model = pair(|_| measure(&[2, 4, 4], 10, 1), |_| measure(&[4, 5, 5, 7, 9], 5, 4));
    let report = Sim::new(model).run().unwrap();
    let figure = |name| report.figure(name).unwrap();
    // The eight values have mean 5, and their squared deviations add up to 32.
    assert_eq!(
        ["wait.count", "wait.mean", "wait.min", "wait.max"].map(figure),
        [8.0, 5.0, 2.0, 9.0]
    );
    assert!((figure("wait.std_dev") - (32.0f64 / 7.0).sqrt()).abs() < 1e-12);
    assert!((figure("wait.rms") - 29.0f64.sqrt()).abs() < 1e-12);
    assert_eq!(report.figure("wait.median"), None);
    // North's last event is at 1, but its figures run to the end, at 4.
    assert_eq!(["calls.rate", "north.calls.rate", "stock.mean"].map(figure), [2.0, 0.75, 15.0]);
}

#[test]
fn a_warm_up_resets_a_region_that_is_idle() {
    let model = pair(|_| Counter::new("calls").add(3), |_| _ = spawn(hold(9)));
    let report = Sim::builder().warmup(5).build(model).run().unwrap();
    assert_eq!((report.figure("north.calls.count"), report.warnings()), (Some(0.0), &[][..]));
}

#[test]
fn streams_of_one_name_differ_between_regions() {
    fn draw() {
        Tally::new("draw").record(Stream::new("luck").uniform(0, 1));
    }
    let report = Sim::new(pair(|_| draw(), |_| draw())).run().unwrap();
    assert!(report.figure("draw.min").unwrap() < report.figure("draw.max").unwrap());
}

#[test]
fn a_parameter_may_be_read_in_any_region() {
    let model = pair(|out| out.send(param("digit", 1)), write_down);
    let run = |name| Sim::builder().param(name, 8).build(model).run();
    assert_eq!(run("digit").unwrap().figure("south.digits.value"), Some(8.0));
    assert!(run("digits").unwrap_err().message().contains("did you mean `digit`?"));
}

#[test]
fn observers_hear_all_regions_in_order_of_time() {
    fn ticks(gap: f64) {
        // Enough, and far enough apart, to be kept in the wheel.
        (0..300).rev().for_each(|count| _ = schedule(f64::from(count) * gap, || ()));
    }
    let diary = Rc::new(RefCell::new(Diary::default()));
    let mut sim =
        Sim::builder().observer(diary.clone()).build(pair(|_| ticks(3.0), |_| ticks(7.1)));
    assert_eq!(sim.advance(Time::FOREVER, 2), Ok(Ending::Paused));
    assert_eq!((sim.now(), sim.view(|view| view.pending())), (Time::ZERO, 598));
    assert_eq!(sim.run().unwrap().events(), 600);
    let heard: Vec<_> = diary.borrow().0.iter().map(|it| (it.0, it.1)).collect();
    assert!(heard.is_sorted());
    assert_eq!(heard.last(), Some(&(Time::from(2122.9), 600)));
}

#[test]
fn observers_hear_a_message_cross() {
    let diary = Rc::new(RefCell::new(Diary::default()));
    let model = pair(|out| _ = spawn(async move { out.send(7) }).named("pilot"), write_down);
    Sim::builder().observer(diary.clone()).build(model).run().unwrap();
    let has = |words: [&str; 2]| {
        diary.borrow().0.iter().any(|it| words.iter().all(|word| it.2.contains(word)))
    };
    assert!(has(["north.pilot sends 7", "south.quay.ships"]), "{:?}", diary.borrow().0);
    assert!(has(["south.write_down#0", "receives 7"]));
    assert!(has(["south.digits", "7"]));
}

#[test]
fn a_view_shows_every_region() {
    let mut sim = Sim::new(pair(|out| _ = schedule(3, move || out.send(1)), write_down));
    sim.step().unwrap();
    sim.view(|view| {
        let names: Vec<_> = view.entities().map(|it| it.name()).collect();
        assert_eq!(names, ["north.quay", "south.quay"]);
        assert!(view.entity("north.quay") < view.entity("south.quay"));
        let coming: Vec<_> = view.coming(9).into_iter().map(|it| (it.time, it.content)).collect();
        assert_eq!(coming, [(Time::from(5), "1".into())]);
        assert_eq!(view.inboxes(view.entity("north.quay"), 1).len(), 0);
        assert_eq!(view.inboxes(view.entity("south.quay"), 1)[0].waiting.len(), 1);
        assert_eq!(view.parts()[0].name(), "south.digits");
    });
    let report = sim.run().unwrap();
    assert_eq!(report.blocked()[0].waits, "waits for a message in south.quay.ships");
}

#[test]
fn a_live_value_changes_in_every_region() {
    fn await_signal() {
        let go = Live::new("go", false);
        spawn(async move {
            wait_until(|| go.get()).await;
            Tally::new("went").record(now());
        });
    }
    let mut sim = Sim::new(pair(|_| await_signal(), |_| await_signal()));
    sim.run_until(6).unwrap();
    sim.intervene(Change::Value { name: "go".into(), value: "true".into() }).unwrap();
    let report = sim.run().unwrap();
    assert_eq!(["went.count", "went.mean"].map(|it| report.figure(it)), [Some(2.0), Some(6.0)]);
}

#[test]
fn a_deadlock_inside_a_region_is_reported() {
    fn dine(_: Inbox<u32>) {
        let forks = [Resource::new("left", 1), Resource::new("right", 1)];
        for [first, second] in [forks.clone(), [forks[1].clone(), forks[0].clone()]] {
            spawn(async move {
                let _first = first.acquire().await;
                hold(1).await;
                let _second = second.acquire().await;
            });
        }
    }
    let report = Sim::new(pair(drop, dine)).run().unwrap();
    assert_eq!(report.deadlock().unwrap().processes(), ["south.dine#0", "south.dine#1"]);
}

#[test]
fn dropping_the_simulation_drops_each_body_in_its_own_region() {
    thread_local!(static DROPPED: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });
    struct Witness(Entity);
    impl Drop for Witness {
        fn drop(&mut self) {
            self.0.set_state("gone");
            DROPPED.with_borrow_mut(|all| all.push(self.0.name()));
        }
    }
    fn linger() {
        let witness = Witness(Entity::new("witness"));
        spawn(async move {
            hold(9).await;
            drop(witness);
        });
    }
    Sim::new(pair(|_| linger(), |_| linger())).run_until(1).unwrap();
    assert_eq!(DROPPED.take(), ["north.witness", "south.witness"]);
}

#[test]
fn an_experiment_merges_a_collector_that_any_number_of_regions_have() {
    // In the four runs, the regions that have a fault are both, north, south and neither.
    let runs = std::sync::atomic::AtomicUsize::new(0);
    let model = || {
        let run = runs.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        let regions = Regions::new();
        for (name, faults) in [("north", [1, 2, 0, 0]), ("south", [3, 0, 4, 0])] {
            regions.add(name).build(move || {
                if faults[run] > 0 {
                    Counter::new("line.faults").add(faults[run]);
                    Tally::new("loss").record(faults[run] as f64);
                }
                spawn(hold(10));
            });
        }
    };
    let results = holdup::lab::Experiment::new(model).replications(4).jobs(1).run().unwrap();
    let point = &results.points[0];
    let is = |name, mean: f64| (point.estimate(name).unwrap().mean.unwrap() - mean).abs() < 1e-12;
    assert!(is("line.faults.count", (4.0 + 2.0 + 4.0) / 4.0) && is("line.faults.rate", 0.25));
    assert!(is("loss.count", 1.0) && is("loss.mean", (2.0 + 2.0 + 4.0) / 3.0));
    assert!(is("north.line.faults.count", 0.75) && point.estimate("faults.count").is_none());
    assert!(point.warnings.iter().all(|it| !it.contains("faults")), "{:?}", point.warnings);
}

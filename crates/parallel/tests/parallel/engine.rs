//! Running regions on threads: how far they run apart, how they end, and what the spread says.

use std::sync::atomic::{AtomicBool, AtomicI64, AtomicUsize, Ordering::SeqCst};
use std::thread::sleep;
use std::time::Duration;

use holdup::{Ending, ErrorKind};
use holdup_parallel::{Message, Run, Workers, prelude::*};

/// North and south, with a link of this lookahead each way.
fn pair(
    lookahead: impl Into<Time>,
    north: impl FnOnce(RemotePort<u32>, Inbox<u32>) + Send,
    south: impl FnOnce(RemotePort<u32>, Inbox<u32>) + Send,
) {
    let (regions, lookahead) = (Regions::new(), lookahead.into());
    let (top, bottom) = (regions.add("north"), regions.add("south"));
    let ((down, from_top), (up, from_bottom)) =
        (top.link(&bottom, lookahead), bottom.link(&top, lookahead));
    top.build(move || north(port(down), inbox(from_bottom)));
    bottom.build(move || south(port(up), inbox(from_top)));
}

fn port<M: Message>(exit: Exit<M>) -> RemotePort<M> {
    exit.port(Entity::new("crane"), "sea")
}

fn inbox<M: Message>(entrance: Entrance<M>) -> Inbox<M> {
    let ships = Entity::new("quay").inbox("ships");
    entrance.connect(&ships);
    ships
}

fn tick_for_ever() {
    spawn(async {
        loop {
            hold(1).await;
        }
    });
}

fn on(count: usize, model: impl Fn() + Sync) -> Result<Run, SimError> {
    Workers::new(count).run(|builder| builder.build(&model))
}

/// The error of one `Sim`, which any number of workers must give too.
fn error_anywhere(model: impl Fn() + Sync) -> SimError {
    let alone = Sim::new(&model).run().unwrap_err();
    (1..=3).for_each(|count| assert_eq!(on(count, &model).unwrap_err(), alone));
    alone
}

#[test]
fn idle_stretches_are_jumped() {
    // Steps of one lookahead would number 10¹⁸.
    let bounce = |out: RemotePort<u32>, ships: Inbox<u32>| {
        out.send(5);
        spawn(async move {
            while let left @ 1.. = ships.recv().await {
                hold(200_000_000).await;
                out.send(left - 1);
            }
        });
    };
    let run = on(2, || pair(Time::TICK, bounce, bounce)).unwrap();
    assert_eq!(run.report.end_time(), Time::from(1_000_000_000) + Time::TICK * 6);
}

#[test]
fn a_short_link_elsewhere_does_not_hold_a_region_back() {
    // East stays at time 1 until west has reached 90, which only their own link's 100 allows.
    static WEST_IS_AHEAD: AtomicBool = AtomicBool::new(false);
    let wait = || {
        let is_ahead = |_| {
            sleep(Duration::from_millis(2));
            WEST_IS_AHEAD.load(SeqCst)
        };
        assert!((0..5000).any(is_ahead), "west was held back");
    };
    let model = || {
        let regions = Regions::new();
        let [east, west, sink] = ["east", "west", "sink"].map(|name| regions.add(name));
        let (_, from_east) = east.link::<u32>(&west, 100);
        let (_, from_west) = west.link::<u32>(&sink, 0.001);
        east.build(move || _ = schedule(1, wait));
        west.build(move || {
            inbox(from_east);
            schedule(90, || WEST_IS_AHEAD.store(true, SeqCst));
        });
        sink.build(move || drop(inbox(from_west)));
    };
    assert_eq!(on(2, model).unwrap().report.end_time(), 90);
}

#[test]
fn a_fast_region_keeps_only_so_far_ahead_of_a_slow_one() {
    const CRATES: i64 = 150;
    static AHEAD: AtomicI64 = AtomicI64::new(0);
    static MOST_AHEAD: AtomicI64 = AtomicI64::new(0);
    let model = || {
        let regions = Regions::new();
        let (fast, slow) = (regions.add("fast"), regions.add("slow"));
        let (exit, entrance) = fast.link::<String>(&slow, 1);
        fast.build(move || {
            let out = port(exit);
            spawn(async move {
                for _ in 0..CRATES {
                    out.send("x".repeat(100_000));
                    MOST_AHEAD.fetch_max(AHEAD.fetch_add(1, SeqCst), SeqCst);
                    hold(1).await;
                }
            });
        });
        slow.build(move || {
            let crates = inbox(entrance);
            spawn(async move {
                loop {
                    crates.recv().await;
                    if now() == 1 {
                        sleep(Duration::from_millis(600));
                    }
                    AHEAD.fetch_sub(1, SeqCst);
                }
            });
        });
    };
    let run = on(2, model).unwrap();
    assert_eq!((AHEAD.load(SeqCst), run.spread.regions[1].received), (0, CRATES as u64));
    // 2 MiB is 21 crates, and one slice may add a few more.
    assert!(MOST_AHEAD.load(SeqCst) < 75, "{MOST_AHEAD:?}");
    let hindrance = run.spread.regions[0].held_back_by.as_ref().unwrap();
    assert_eq!(hindrance.to_string(), "fast to slow, backlog");
}

#[test]
fn regions_that_flood_each_other_do_not_deadlock() {
    let model = || {
        let regions = Regions::new();
        let (east, west) = (regions.add("east"), regions.add("west"));
        let (there, back) = (east.link(&west, 1000), west.link(&east, 1000));
        for (region, exit, entrance) in [(east, there.0, back.1), (west, back.0, there.1)] {
            region.build(move || {
                let (out, crates) = (port(exit), inbox::<String>(entrance));
                spawn(async move {
                    for _ in 0..3 {
                        hold(1).await;
                        out.send("x".repeat(2 << 20));
                    }
                    for _ in 0..3 {
                        crates.recv().await;
                    }
                });
            });
        }
    };
    for count in [1, 2] {
        assert_eq!(on(count, model).unwrap().report.end_time(), 1003);
    }
}

#[test]
fn the_earliest_failure_wins_even_if_it_happens_last_and_ends_endless_regions() {
    let error = error_anywhere(|| {
        let regions = Regions::new();
        regions.add("quick").build(|| _ = schedule(9, || panic!("later")));
        regions.add("slow").build(|| {
            schedule(1, || sleep(Duration::from_millis(20)));
            schedule(5, || panic!("sooner"));
        });
        regions.add("tied").build(|| _ = schedule(5, || panic!("as soon")));
        regions.add("endless").build(tick_for_ever);
    });
    assert_eq!((error.time(), error.message()), (Time::from(5), "in slow: sooner"));
}

#[test]
fn the_first_region_to_fail_in_building_wins() {
    let error = error_anywhere(|| {
        let regions = Regions::new();
        let (north, south) = (regions.add("north"), regions.add("south"));
        south.build(|| Err("no quay"));
        north.build(|| Err("no crane"));
    });
    assert_eq!(error.message(), "in south: no quay");
}

#[test]
fn a_send_below_the_lookahead_names_its_line_on_any_workers() {
    let hurry = |out: RemotePort<u32>, _| _ = schedule(3, move || out.send_after(1, 0));
    let line = line!() - 1;
    let error = error_anywhere(|| pair(2, |_, _| tick_for_ever(), hurry));
    assert_eq!((error.kind(), error.place().unwrap().line), (ErrorKind::Misuse, line));
}

#[test]
fn a_type_that_cannot_be_read_back_fails_at_its_send_on_any_workers() {
    let error = error_anywhere(|| {
        let regions = Regions::new();
        let (north, south) = (regions.add("north"), regions.add("south"));
        let (exit, entrance) = north.link::<serde_json::Value>(&south, 1);
        north.build(move || {
            let out = port(exit);
            schedule(4, move || out.send(7.into()));
        });
        south.build(move || drop(inbox(entrance)));
    });
    assert!(error.time() == 4 && error.message().contains("cannot be read back"), "{error}");
}

#[test]
fn a_parameter_is_known_if_any_region_reads_it() {
    let model = || pair(1, |_, _| (), |_, _| _ = param("berths", 1));
    let given = |name| Workers::new(2).run(|builder| builder.param(name, 3).build(model));
    assert_eq!(given("berths").unwrap().report.parameters()[0].value, "3");
    assert_eq!(given("births").unwrap_err().kind(), ErrorKind::Parameter);
}

#[test]
fn workers_that_make_different_links_are_refused() {
    let calls = AtomicUsize::new(1);
    let error = on(2, || pair(calls.fetch_add(1, SeqCst) as u32, |_, _| (), |_, _| ()));
    assert!(error.unwrap_err().message().contains("different regions or links"));
}

#[test]
fn an_interruption_pauses_an_endless_run() {
    static FLAG: AtomicBool = AtomicBool::new(false);
    let south = |_, _| _ = schedule(50, || FLAG.store(true, SeqCst));
    let model = || pair(1, |_, _| tick_for_ever(), south);
    let run = Workers::new(3).interrupted_by(&FLAG).run(|builder| builder.build(model)).unwrap();
    assert_eq!(run.report.ending(), Ending::Paused);
    assert!(run.report.end_time() >= 50);
}

#[test]
#[should_panic = "outside the model"]
fn a_panic_on_one_thread_reaches_the_caller() {
    let calls = AtomicUsize::new(0);
    let _ = Workers::new(3).run(|builder| {
        assert!(calls.fetch_add(1, SeqCst) != 1, "outside the model");
        builder.build(|| pair(1, |_, _| (), |_, _| ()))
    });
}

#[test]
fn a_model_with_no_regions_runs_once() {
    let run = |count| {
        Workers::new(count).until(5000).fingerprint().run(|it| it.build(tick_for_ever)).unwrap()
    };
    assert_eq!(run(3).report, Sim::new(tick_for_ever).run_until(5000).unwrap());
    assert_eq!(run(3).fingerprint, run(1).fingerprint);
}

#[test]
fn the_spread_counts_events_and_messages_and_names_the_link_waited_on() {
    let north = |out: RemotePort<u32>, _| {
        spawn(async move {
            for ship in 0..3 {
                hold(10).await;
                sleep(Duration::from_millis(10));
                out.send(ship);
            }
        });
    };
    let south = |_, ships: Inbox<u32>| {
        spawn(async move {
            loop {
                ships.recv().await;
            }
        });
    };
    let spread = on(2, || pair(2, north, south)).unwrap().spread;
    let counts: Vec<_> =
        spread.regions.iter().map(|it| (it.worker, it.events, it.sent, it.received)).collect();
    assert_eq!(counts, [(0, 3, 3, 0), (1, 3, 0, 3)]);
    assert!(spread.regions[0].busy_seconds >= 0.03 && spread.regions[1].waiting_seconds > 0.0);
    assert!(spread.to_string().ends_with("  north to south, lookahead 2"), "{spread}");
}

#[test]
fn a_message_that_is_due_after_the_end_of_time_never_arrives() {
    let send = |out: RemotePort<u32>, _| {
        schedule(5e9, move || {
            // The second delay is in range, but the time of its arrival is not.
            [1e11, 5e9, 3.0].into_iter().for_each(|delay| out.send_after(delay, 0));
            out.send_after(Time::FOREVER, 0);
        });
    };
    let model = || pair(1, send, |_, _| ());
    let report = Sim::new(model).run().unwrap();
    assert_eq!((report.events(), report.end_time()), (2, Time::from(5e9) + Time::from(3)));
    assert_eq!(on(2, model).unwrap().report, report);
    for delay in [-1e11, f64::NAN] {
        let error = error_anywhere(|| pair(1, move |out, _| out.send_after(delay, 0), |_, _| ()));
        assert!(error.message().contains("as a delay"), "{error}");
    }
}

#[test]
fn a_run_with_nothing_left_but_a_hold_past_the_end_of_time_fails_on_any_workers() {
    let overlong = |start: u32| {
        spawn(async move {
            hold(start).await;
            hold(1e11).await;
        });
    };
    let model = || pair(1, |_, _| overlong(7), |_, _| overlong(2));
    let error = error_anywhere(model);
    assert!(error.time() == 7 && error.message().contains("passes the end of time"), "{error}");
    assert!(Workers::new(2).until(50).run(|builder| builder.build(model)).is_ok());

    // A region that nothing leads to runs out of events first, but the other's failure comes first.
    let error = error_anywhere(|| {
        let regions = Regions::new();
        regions.add("north").build(|| overlong(2));
        regions.add("south").build(|| _ = schedule(9, || panic!("worn out")));
    });
    assert!(error.time() == 9 && error.message().contains("worn out"), "{error}");
}

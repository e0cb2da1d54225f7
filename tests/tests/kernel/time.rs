//! Exact time, and running up to a time.

use std::time::Duration;

use holdup::prelude::*;
use holdup::{Ending, TimeError, ToTime};
use holdup_tests::{Diary, diary_of, run};

#[test]
fn thirty_tenths_tie_with_three() {
    let ends = diary_of(|diary| {
        let tenths = async {
            for _ in 0..30 {
                hold(0.1).await;
            }
        };
        diary.after(tenths, "a");
        diary.after(hold(3), "b");
    });
    assert_eq!(ends, "b@3 a@3");
}

#[test]
fn times_print_and_parse_exactly() {
    for (text, ticks) in [
        ("0", 0),
        ("100", 100_000_000_000),
        ("1173.4", 1_173_400_000_000),
        ("-0.000000001", -1),
        ("9223372036.854775806", i64::MAX - 1),
        ("forever", i64::MAX),
    ] {
        assert_eq!(Time::from_ticks(ticks).to_string(), text);
        assert_eq!(text.parse(), Ok(Time::from_ticks(ticks)));
    }
    assert_eq!("1.5e3".parse(), Ok(Time::from(1500)));
    assert_eq!("soon".parse::<Time>(), Err(TimeError::NotANumber));
    assert_eq!("1e10".parse::<Time>(), Err(TimeError::OutOfRange));
}

#[test]
fn conversions_take_the_nearest_tick() {
    assert_eq!([1.4e-9, 1.6e-9, -1.6e-9].map(|it| Time::from(it).ticks()), [1, 2, -2]);
    assert_eq!(Time::from(9e9 + 0.25).ticks(), 9_000_000_000_250_000_000);
    assert_eq!(Time::from(Duration::from_millis(1500)), 1.5);
    assert_eq!((Time::from(0.1) + 0.2).as_f64(), 0.3);
    assert_eq!(u64::MAX.to_time(), Err(TimeError::OutOfRange));
}

#[test]
fn for_ever_never_comes() {
    let mut sim = Sim::new(|| drop(spawn(hold(Time::FOREVER))));
    let report = sim.run().unwrap();
    assert_eq!((report.end_time(), report.events()), (Time::ZERO, 0));
    assert_eq!(report.blocked()[0].waits, "holds for ever");
    assert_eq!(run(async { timeout(Time::FOREVER, hold(9e9)).await }), Ok(()));
}

#[test]
fn a_delay_that_rounds_to_zero_warns_once() {
    let line = line!() + 1;
    let report = Sim::new(|| (0..3).for_each(|_| drop(spawn(hold(1e-12))))).run().unwrap();
    let expected = format!(
        "the delay 1e-12 at {}:{line} rounds to zero, since a tick is 1e-9; if such delays \
         matter, measure time in a smaller unit",
        file!()
    );
    assert_eq!(report.warnings(), [expected]);
}

#[test]
fn run_until_takes_in_its_own_instant_and_refuses_the_past() {
    let diary = Diary::default();
    let mut sim = Sim::new(|| drop([10, 10, 10, 11].map(|at| diary.after(hold(at), "x"))));
    assert_eq!(sim.run_until(10).unwrap().ending(), Ending::Reached);
    assert_eq!(diary.lines(), ["x@10"; 3]);
    assert_eq!(sim.run_until(5).unwrap_err().message(), "cannot run until 5: it is in the past");
    assert_eq!(sim.now(), 10);
    assert_eq!(sim.run_until(20).unwrap().end_time(), 20);
    assert_eq!(sim.events(), 4);
}

#[test]
fn a_stopped_run_can_be_resumed() {
    let mut sim = Sim::new(|| {
        schedule(2, stop);
        spawn(hold(5));
    });
    let report = sim.run_until(9).unwrap();
    assert_eq!((report.ending(), report.end_time()), (Ending::Stopped, Time::from(2)));
    assert_eq!(sim.run().unwrap().end_time(), 5);
    assert_eq!(sim.step(), Ok(false));
}

#[test]
fn a_spent_timer_does_not_cancel_the_action_that_took_its_place() {
    let ring = |delay: Time| schedule(delay, || ());
    run(async move {
        let (ran, endless) = (ring(Time::from(1)), ring(Time::FOREVER).priority(1));
        assert!(endless.cancel());
        hold(1).await;
        let successors = [ring(Time::ZERO), ring(Time::FOREVER), ring(Time::from(5))];
        assert!(!ran.cancel() && !endless.cancel());
        assert!(successors.iter().all(|timer| timer.cancel()));
    });
}

#[test]
fn a_spent_receipt_does_not_cancel_the_message_that_took_its_place() {
    run(async {
        let inbox = Entity::new("desk").inbox("in");
        let send = |delay: Time| inbox.address().send_after(delay, ());
        let (received, endless) = (send(Time::from(1)), send(Time::FOREVER));
        assert!(endless.cancel());
        inbox.recv().await;
        let successors = [send(Time::ZERO), send(Time::FOREVER), send(Time::from(5))];
        assert!(!received.cancel() && !endless.cancel());
        assert!(successors.iter().all(|sent| sent.cancel()));
    });
}

#[test]
fn what_is_due_after_the_end_of_time_never_happens() {
    let diary = holdup_tests::Diary::default();
    let mut sim = Sim::new(|| {
        diary.after(hold(1e12), "breakdown");
        diary.after(async { (hold(5).await, hold(9_223_372_035_i64).await) }, "wear");
        diary.after(timeout(1e300, hold(2)), "served");
        diary.after(async { holdup_tests::inbox_with(&[]).address().send_after(1e10, 1) }, "sent");
        schedule(1e10, || unreachable!());
    });
    sim.run_until(480).unwrap();
    assert_eq!(diary.lines(), ["sent@0", "served@2"]);
    assert_eq!(run(async { timeout(1e300, hold(2)).await }), Ok(()));
}

#[test]
fn an_overlong_hold_is_blamed_even_if_another_came_first_and_was_cancelled() {
    let mut sim = Sim::new(|| {
        spawn(async { timeout(1, hold(1e11)).await });
        spawn(async { hold(2e11).await });
    });
    let error = sim.run().unwrap_err();
    assert_eq!(error.place().unwrap().to_string(), format!("{}:{}", file!(), line!() - 3));
}

#[test]
fn an_owner_has_a_clock_between_runs_until_its_simulation_is_dropped() {
    let mut sim = Sim::new(|| ());
    let owner = sim.enter(|| holdup::extend::Owner::current("test")).unwrap();
    sim.run_until(7).unwrap();
    assert_eq!(owner.now(), Some(7.into()));
    drop(sim);
    assert_eq!(owner.now(), None);
}

//! Containers: strict lines, and sums that do not drift.

use holdup::prelude::*;
use holdup_tests::{Diary, diary_of, run};

use crate::{assert_figures, at};

/// Fills by a positive amount or drains by a negative one, and writes it down.
fn shift(time: i32, tank: &Container, amount: i32, diary: &Diary) {
    let (tank, diary) = (tank.clone(), diary.clone());
    at(time, async move {
        if amount > 0 {
            tank.fill(amount).await
        } else {
            tank.drain(-amount).await
        }
        diary.note(amount);
    });
}

#[test]
fn one_behind_a_drainer_that_gives_up_is_served_though_nothing_was_added() {
    let diary = diary_of(|diary| {
        let tank = Container::new("tank").initial(5);
        shift(1, &tank, -3, diary);
        spawn(async move { timeout(2, tank.drain(8)).await.unwrap_err() });
    });
    assert_eq!(diary, "-3@2");
}

#[test]
fn a_small_fill_does_not_pass_a_large_one() {
    let diary = Diary::default();
    let mut sim = Sim::new(|| {
        let tank = Container::new("tank").capacity(10).initial(8);
        [(0, 5), (1, 1), (4, -6)].into_iter().for_each(|(time, by)| shift(time, &tank, by, &diary));
        schedule(2, move || assert!(!tank.try_fill(1)));
    });
    let expected = [("level", 8.0), ("fill_mean_wait", 3.5), ("drain_served", 1.0)];
    assert_figures(&sim.run().unwrap(), "tank", &expected);
    assert_eq!(diary.lines(), ["-6@4", "5@4", "1@4"]);
}

#[test]
fn equal_parts_make_a_whole_and_leave_nothing_over() {
    for (parts, whole) in [(10, 1.0), (3, 1.0), (7, 0.3), (49, 1e-6), (10_000, 1e12)] {
        run(async move {
            let (tank, part) = (Container::new("tank").capacity(whole), whole / f64::from(parts));
            assert!((0..parts).all(|_| tank.try_fill(part)) && tank.room() == 0.0);
            assert!(tank.try_drain(whole) && tank.level() == 0.0);
            assert!(tank.try_fill(whole));
            assert!((0..parts).all(|_| tank.try_drain(part)) && tank.level() == 0.0);
        });
    }
}

#[test]
fn a_real_shortfall_is_not_taken_for_rounding() {
    run(async {
        let tank = Container::new("tank").initial(1e12);
        assert!(!tank.try_drain(1e12 + 0.01));
        assert!(tank.try_fill(0.1) && tank.try_drain(1e12));
        assert_eq!(tank.level(), 0.1);
        assert!(tank.try_drain(0.1) && !tank.try_drain(1e-12));
    });
}

#[test]
fn an_amount_set_aside_for_the_loser_of_a_race_goes_back() {
    run(async {
        let tanks = ["left", "right"].map(Container::new);
        let same = tanks.clone();
        schedule(1, move || assert!(same.iter().all(|tank| tank.try_fill(0.7))));
        race! { () = tanks[0].drain(0.7) => (), () = tanks[1].drain(0.3) => () }
        assert_eq!(tanks.map(|tank| tank.level()), [0.0, 0.7]);
    });
}

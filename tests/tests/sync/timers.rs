//! Periodic timers.

use holdup::Ticker;
use holdup::prelude::*;
use holdup_tests::{diary_of, run};

#[test]
fn a_period_that_the_clock_cannot_show_does_not_drift() {
    let end = run(async {
        let mut ticker = every(1.0 / 3.0);
        for _ in 0..3000 {
            ticker.tick().await;
            hold(0.1).await;
        }
        now()
    });
    assert_eq!(end, 1000.1);
}

#[test]
fn missed_ticks_come_at_once_unless_skipped() {
    let after_a_pause = |pause: u32, ticker: fn() -> Ticker| {
        diary_of(|diary| {
            let (mut ticker, diary) = (ticker(), diary.clone());
            spawn(async move {
                hold(pause).await;
                for _ in 0..3 {
                    diary.note(ticker.tick().await);
                }
            });
        })
    };
    assert_eq!(after_a_pause(25, || every(10)), "10@25 20@25 30@30");
    assert_eq!(after_a_pause(25, || every(10).skip_missed()), "30@30 40@40 50@50");
    assert_eq!(after_a_pause(30, || every(10).skip_missed()), "30@30 40@40 50@50");
    assert_eq!(after_a_pause(0, || every(10).starting_at(3)), "3@3 13@13 23@23");
}

#[test]
fn a_cancelled_wait_does_not_use_up_the_tick() {
    let due = run(async {
        let mut ticker = every(10);
        assert!(timeout(4, ticker.tick()).await.is_err());
        ticker.tick().await
    });
    assert_eq!(due, 10);
}

#[test]
fn an_action_repeats_until_its_process_is_killed() {
    let diary = diary_of(|diary| {
        let diary = diary.clone();
        let ticking = every(2).run(move || diary.note("tick"));
        schedule(5, move || _ = ticking.kill());
    });
    assert_eq!(diary, "tick@2 tick@4");
}

#[test]
fn a_period_beyond_the_end_of_time_never_ticks_again() {
    let ticks = holdup_tests::diary_of(|diary| {
        let (first, second) = (diary.clone(), diary.clone());
        every(1e11).run(move || first.note("never"));
        every(1e11).starting_at(3).run(move || second.note("once"));
    });
    assert_eq!(ticks, "once@3");
}

//! A resource's line, its capacity and its figures.

use holdup::prelude::*;
use holdup_tests::{Diary, diary_of, run};

use crate::{assert_figures, at, user};

fn resize(time: i32, resource: &Resource, capacity: usize) {
    let resource = resource.clone();
    schedule(time, move || resource.set_capacity(capacity));
}

#[test]
fn the_line_goes_by_priority_and_then_by_fifo_or_lifo() {
    for (lifo, expected) in [(false, "a@0 d@10 b@11 e@12 c@13"), (true, "a@0 d@10 e@11 b@12 c@13")]
    {
        let diary = diary_of(|diary| {
            let desk = Resource::new("desk", 1);
            let desk = if lifo { desk.lifo() } else { desk };
            user("a", 0, 10).visits(&desk, diary);
            for (name, arrives, priority) in [("b", 1, 0), ("c", 2, 1), ("d", 3, -1), ("e", 4, 0)] {
                user(name, arrives, 1).priority(priority).visits(&desk, diary);
            }
        });
        assert_eq!(diary, expected);
    }
}

#[test]
fn a_small_request_does_not_pass_a_large_one() {
    let diary = diary_of(|diary| {
        let (crew, notes) = (Resource::new("crew", 6), diary.clone());
        user("a", 0, 9).units(4).visits(&crew, diary);
        user("b", 1, 1).units(4).visits(&crew, diary);
        user("c", 2, 1).visits(&crew, diary);
        schedule(2, move || notes.note(crew.try_acquire().is_some()));
    });
    assert_eq!(diary, "a@0 false@2 b@9 c@9");
}

#[test]
fn those_behind_a_head_that_gives_up_are_served() {
    let diary = diary_of(|diary| {
        let crew = Resource::new("crew", 2);
        user("a", 0, 9).visits(&crew, diary);
        user("c", 2, 1).visits(&crew, diary);
        at(1, async move { timeout(3, crew.acquire_many(2)).await });
    });
    assert_eq!(diary, "a@0 c@4");
}

#[test]
fn a_killed_process_releases_each_unit_once_and_leaves_its_line() {
    run(async {
        let all = ["a", "b", "c", "d"].map(|name| Resource::new(name, 2));
        let _ours = (all.each_ref().map(Resource::try_acquire), all[3].acquire().await);
        let theirs = all.clone();
        let victim = spawn(async move {
            let mut held = Vec::new();
            for resource in &theirs {
                held.push(resource.acquire().await);
            }
        });
        let state = || all.each_ref().map(|it| (it.in_use(), it.waiting()));
        hold(1).await;
        assert_eq!(state(), [(2, 0), (2, 0), (2, 0), (2, 1)]);
        victim.kill();
        assert_eq!(state(), [(1, 0), (1, 0), (1, 0), (2, 0)]);
    });
}

#[test]
fn a_unit_given_to_a_process_that_is_killed_before_it_runs_goes_to_the_next() {
    let diary = diary_of(|diary| {
        let desk = Resource::new("desk", 1);
        let (permit, first) = (desk.try_acquire(), user("a", 1, 1).visits(&desk, diary));
        user("b", 2, 1).visits(&desk, diary);
        schedule(5, move || {
            drop(permit);
            first.kill();
        });
    });
    assert_eq!(diary, "b@5");
}

#[test]
fn a_cut_in_capacity_takes_effect_as_units_come_back() {
    let diary = Diary::default();
    let mut sim = Sim::new(|| {
        let crew = Resource::new("crew", 3);
        for (name, stays) in [("a", 5), ("b", 6), ("c", 7), ("waiter", 1)] {
            user(name, 0, stays).visits(&crew, &diary);
        }
        resize(2, &crew, 1);
    });
    assert_figures(
        &sim.run().unwrap(),
        "crew",
        &[("utilisation", 1.0), ("mean_in_use", 19.0 / 8.0)],
    );
    assert_eq!(diary.lines(), ["a@0", "b@0", "c@0", "waiter@7"]);
}

#[test]
fn requests_wait_while_there_is_no_capacity() {
    let diary = diary_of(|diary| {
        let crew = Resource::new("crew", 1);
        user("a", 1, 1).visits(&crew, diary);
        user("b", 6, 1).visits(&crew, diary);
        resize(10, &crew, 2);
        spawn(async move {
            let _own = crew.acquire().await;
            crew.set_capacity(0);
            hold(5).await;
        });
    });
    assert_eq!(diary, "a@10 b@10");
}

#[test]
fn a_request_may_wait_for_capacity_that_was_promised() {
    let diary = diary_of(|diary| {
        let crew = Resource::new("crew", 1).grows_to(3);
        user("a", 0, 1).units(3).visits(&crew, diary);
        resize(4, &crew, 3);
    });
    assert_eq!(diary, "a@4");
}

#[test]
fn a_line_with_no_room_turns_away_only_those_who_would_wait() {
    let mut sim = Sim::new(|| {
        spawn(async {
            let desk = Resource::new("desk", 1).line_limit(0);
            let _first = desk.acquire().or_turned_away().await.unwrap();
            assert_eq!(desk.acquire().or_turned_away().await.unwrap_err(), TurnedAway);
        });
    });
    assert_figures(&sim.run().unwrap(), "desk", &[("served", 1.0), ("turned_away", 1.0)]);
}

#[test]
fn a_unit_still_held_counts_and_carries_over_the_warm_up() {
    let model = || drop(user("a", 2, 99).visits(&Resource::new("desk", 1), &Diary::default()));
    assert_figures(&Sim::new(model).run_until(10).unwrap(), "desk", &[("utilisation", 0.8)]);
    let report = Sim::builder().warmup(5).build(model).run_until(10).unwrap();
    assert_figures(&report, "desk", &[("utilisation", 1.0), ("served", 0.0)]);
    assert_eq!(report.figure("desk.mean_wait"), None);
}

#[test]
fn unfinished_waits_are_counted_apart_from_the_mean() {
    let mut sim = Sim::new(|| {
        let desk = Resource::new("desk", 1);
        (0..5).for_each(|_| drop(user("any", 0, 4).visits(&desk, &Diary::default())));
    });
    // Three start at 0, 4 and 8. The line is 4 long for 4, 3 for 4 and 2 for 2.
    let expected = [
        ("served", 3.0),
        ("mean_wait", 4.0),
        ("max_wait", 8.0),
        ("waiting", 2.0),
        ("mean_line", 3.2),
    ];
    assert_figures(&sim.run_until(10).unwrap(), "desk", &expected);
}

//! All-or-nothing acquisition.

use holdup::prelude::*;
use holdup_tests::{Diary, diary_of, run};

use crate::{assert_figures, at, user};

/// Takes one unit of each for 1.
fn gang(name: &'static str, arrives: i32, of: [&Resource; 2], diary: &Diary) -> Process<()> {
    let (resources, diary) = (of.map(Resource::clone), diary.clone());
    at(arrives, async move {
        let _all = acquire_all(&resources).await;
        diary.note(name);
        hold(1).await;
    })
}

#[test]
fn permits_come_in_the_order_asked() {
    run(async {
        let (x, y) = (Resource::new("x", 3), Resource::new("y", 3));
        let permits = acquire_all([(&y, 3), (&x, 2)]).await;
        assert_eq!(permits.iter().map(Permit::units).collect::<Vec<_>>(), [3, 2]);
        assert_eq!((x.in_use(), y.in_use()), (2, 3));
        assert!(acquire_all(&[] as &[Resource]).await.is_empty());
    });
}

#[test]
fn it_holds_nothing_and_blocks_no_holder_who_wants_a_second_resource() {
    let diary = diary_of(|diary| {
        let (x, y, notes) = (Resource::new("x", 1), Resource::new("y", 1), diary.clone());
        gang("both", 1, [&x, &y], diary);
        spawn(async move {
            let _x = x.acquire().await;
            hold(2).await;
            let _y = y.acquire().await;
            notes.note("second");
            hold(3).await;
        });
    });
    assert_eq!(diary, "second@2 both@5");
}

#[test]
fn the_resources_own_line_goes_first_and_then_the_oldest_of_any_set() {
    let diary = diary_of(|diary| {
        let [x, y, z] = ["x", "y", "z"].map(|name| Resource::new(name, 1));
        user("holder", 0, 9).visits(&x, diary);
        gang("xy", 1, [&x, &y], diary);
        gang("xz", 2, [&x, &z], diary);
        gang("yx", 3, [&y, &x], diary);
        user("plain", 4, 1).visits(&x, diary);
    });
    assert_eq!(diary, "holder@0 plain@9 xy@10 xz@11 yx@12");
}

#[test]
fn it_does_not_pass_a_line_and_is_served_when_that_gives_up() {
    let diary = diary_of(|diary| {
        let (x, y) = (Resource::new("x", 2), Resource::new("y", 1));
        user("holder", 0, 9).visits(&x, diary);
        gang("both", 2, [&x, &y], diary);
        at(1, async move { timeout(3, x.acquire_many(2)).await });
    });
    assert_eq!(diary, "holder@0 both@4");
}

#[test]
fn it_takes_what_a_preemption_leaves_over() {
    let diary = diary_of(|diary| {
        let (x, y) = (Resource::new("x", 2).preemptive(), Resource::new("y", 1));
        let same = x.clone();
        spawn(async move { (same.acquire_many(2).priority(1).await, hold(9).await) });
        gang("both", 1, [&x, &y], diary);
        user("boss", 2, 5).visits(&x, diary);
    });
    assert_eq!(diary, "boss@2 both@2");
}

#[test]
fn units_set_aside_for_one_that_is_killed_go_to_the_next() {
    let diary = diary_of(|diary| {
        let (x, y) = (Resource::new("x", 0), Resource::new("y", 1));
        let first = gang("first", 1, [&x, &y], diary);
        gang("second", 2, [&x, &y], diary);
        schedule(5, move || {
            x.set_capacity(1);
            first.kill();
        });
    });
    assert_eq!(diary, "second@5");
}

#[test]
fn its_waits_count_in_the_figures_of_each_resource() {
    let model = || {
        let (x, y, diary) = (Resource::new("x", 1), Resource::new("y", 1), Diary::default());
        user("holder", 0, 7).visits(&x, &diary);
        gang("both", 3, [&x, &y], &diary);
        at(4, async move { timeout(2, acquire_all([&x, &y])).await });
    };
    let expected = [
        ("joint_served", 1.0),
        ("joint_mean_wait", 4.0),
        ("joint_gave_up", 1.0),
        ("joint_mean_line", 0.75),
    ];
    let report = Sim::new(model).run().unwrap();
    ["x", "y"].into_iter().for_each(|name| assert_figures(&report, name, &expected));
    let report = Sim::builder().warmup(6).build(model).run().unwrap();
    assert_figures(&report, "y", &[("joint_mean_line", 0.5), ("utilisation", 0.5)]);
}

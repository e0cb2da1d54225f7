//! The examples in `sharing/`, against theory and results worked by hand.

use crate::example::{assert_near, figure, report, run};

#[test]
fn a_breakdown_loses_no_work() {
    let report = report("machine_shop");
    assert_eq!(report["end_time"], 40_320.0);
    let worked = |number| figure(&report, &format!("machine-{number}"), "working") * 40_320.0;
    let parts: f64 = (0..5).map(|number| (worked(number) / 40.0).floor()).sum();
    assert_eq!(figure(&report, "parts", "count"), parts);
    assert!(figure(&report, "spindle-0", "preempted") > 0.0);
}

#[test]
fn the_repairer_is_as_busy_as_the_machine_repair_formula_says() {
    // 1 / P(idle) is the sum over k of 5! / (5 - k)! × 0.1^k.
    let idle = 1.0 / (1.0 + 0.5 + 0.2 + 0.06 + 0.012 + 0.0012);
    let report = report("machine_shop --set minutes=300000");
    assert_near(figure(&report, "repairer", "utilisation"), 1.0 - idle, 0.025);
}

#[test]
fn philosophers_who_take_forks_in_order_all_eat() {
    let log = run("dining --log").exits(0);
    assert_eq!(log.times_of("eating").len(), 5 * 3);
}

#[test]
fn philosophers_who_all_start_on_the_left_deadlock() {
    run("dining --set left_first=true")
        .exits(1)
        .complains("deadlock at time 2.5")
        .complains("philosopher#4 holds fork-4 and waits for fork-0");
}

#[test]
fn a_shorter_run_of_the_machine_shop_spends_less_of_its_time_in_repair() {
    // Every machine starts out working, so the share rises from 0 towards its long-run value.
    let mut line =
        crate::example::command("machine_shop --sweep minutes=100,400 --replications 200");
    let said: crate::example::Run =
        line.args(["--compare", "machine-0.in repair"]).output().unwrap().into();
    said.exits(0).prints("over 200 pairs; minutes=100 is better");
}

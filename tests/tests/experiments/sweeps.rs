//! Grids, their text, what is refused, and paired comparisons.

use holdup::lab::{Experiment, Goal, Precision, Sweep, Verdict};
use holdup::prelude::*;

use crate::draw;

#[test]
fn ranges_and_lists_give_their_values() {
    for (text, values) in [
        ("n=1..3,10", "1|2|3|10"),
        ("n=-10..=10:10", "-10|0|10"),
        ("n=-0.1..0.35:0.1", "-0.1|0|0.1|0.2|0.3"),
        ("n=uniform(1, 2), exponential(3)", "uniform(1, 2)|exponential(3)"),
        ("n=../a,b", "../a|b"),
    ] {
        assert_eq!(text.parse::<Sweep>().unwrap().values().join("|"), values);
    }
}

#[test]
fn a_bad_sweep_says_what_is_wrong() {
    for (text, reason) in [
        ("n", "NAME=1..4"),
        ("n=1,,2", "missing"),
        ("n=4..1", "did you mean 1..4"),
        ("n=0.1..0.5", "needs a step"),
        ("n=1..5:0", "more than 0"),
        ("n=1..x", "`x`"),
        ("n=f(1,2", "not closed"),
        ("n=1..999999999999", "at most 10000"),
    ] {
        let error = text.parse::<Sweep>().unwrap_err().to_string();
        assert!(error.contains(reason), "{text}: {error}");
    }
}

#[test]
fn a_bad_plan_is_refused_with_its_reason() {
    let plan = || Experiment::new(draw);
    for (plan, reason) in [
        (plan().sweep("shift", 0_u64..), "more than 10000 points"),
        (plan().sweep("a", 0..200).sweep("b", 0..200), "more than 10000 points"),
        (plan().replications(u64::MAX), "too many"),
        (plan().sweep("shfit", 0..2), "did you mean `shift`?"),
        (plan().sweep("shift", ["1", "x"]), "cannot be `x`"),
        (plan().sweep("shift", [1, 1]), "twice"),
        (plan().sweep("shift", 0..2).param("shift", 1), "both set and swept"),
        (plan().precision("x", Precision::Percent(1.0)), "did you mean `x.mean`?"),
        (plan().compare("x.mean", Goal::Low), "at least two settings"),
        (plan().steady_state().replications(3), "one long run"),
        (plan().jobs(0), "from 1 to"),
    ] {
        let error = plan.run().unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn a_parameter_that_is_read_late_can_be_swept() {
    let late = || {
        schedule(50, draw);
    };
    assert!(Experiment::new(late).sweep("shift", 0..2).run().unwrap().is_complete());
}

#[test]
fn the_last_sweep_changes_fastest() {
    let model = || Tally::new("x").record(10 * param("a", 0) + param("b", 0));
    let results = Experiment::new(model).sweep("a", 1..=2).sweep("b", 3..=4).run().unwrap();
    let means = results.points.iter().map(|it| it.interval("x.mean").unwrap().mean);
    assert_eq!(means.collect::<Vec<_>>(), [13.0, 14.0, 23.0, 24.0]);
    assert_eq!(results.points[1].label(), "a=1 b=4");
}

#[test]
fn pairing_finds_a_difference_far_smaller_than_the_noise() {
    let plan = Experiment::new(draw).sweep("shift", [0.0, 0.001]);
    let plan = plan.compare("x.mean", Goal::Low).compare("x.mean", Goal::High);
    let found = plan.compare("x.count", Goal::Low).run().unwrap().comparisons;
    assert!((found[0].difference.unwrap().low() - 0.001).abs() < 1e-12);
    let verdicts: Vec<_> = found.iter().map(|it| it.verdict).collect();
    assert_eq!(verdicts, [Verdict::First, Verdict::Second, Verdict::CannotTell]);
}

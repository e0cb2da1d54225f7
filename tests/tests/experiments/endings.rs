//! What the end of each replication reveals: deadlocks, hints, failing destructors and overflow.

use holdup::lab::page::{Page, Recorder};
use holdup::lab::{Experiment, Key};
use holdup::prelude::*;
use holdup_tests::inbox_with;

fn heartbeat() {
    every(1).run(|| ());
}

#[test]
fn replications_that_deadlock_behind_a_heartbeat_are_counted_and_can_be_repeated() {
    let is_unlucky = || Stream::new("luck").chance(0.5);
    let model = || {
        let (pen, is_greedy) = (Resource::new("pen", 1), is_unlucky());
        heartbeat();
        spawn(async move { (pen.acquire().await, pen.acquire_many(is_greedy.into()).await) });
    };
    let unlucky =
        |&it: &u64| Sim::builder().replication(it).block_on(async move { is_unlucky() }).unwrap();
    let unlucky: Vec<_> = (0..12).filter(unlucky).collect();
    let results = Experiment::new(model).until(5).replications(12).run().unwrap();
    let warning = results.points[0].warnings.last().unwrap();
    assert!(
        warning.starts_with(&format!("{} of 12 replications ended in a likely", unlucky.len()))
    );
    assert!(warning.contains(&format!("holds pen and waits for pen   {}:", file!())), "{warning}");
    assert!(warning.ends_with(&format!("--seed 1 --replication {} --until 5", unlucky[0])));
    assert!(results.is_complete());
}

#[test]
fn the_hint_about_deferred_messages_reaches_an_experiment_with_or_without_a_heartbeat() {
    for has_heartbeat in [false, true] {
        let model = || {
            has_heartbeat.then(heartbeat);
            let inbox = inbox_with(&[(1, 7)]);
            spawn(async move { (hold(2).await, inbox.wait().await) });
        };
        for plan in [Experiment::new(model), Experiment::new(model).steady_state()] {
            let results = plan.until(50).run().unwrap();
            let hints =
                results.points[0].warnings.iter().filter(|it| it.contains("did you mean `recv`"));
            assert_eq!(hints.count(), 1);
        }
    }
}

#[test]
fn a_destructors_panic_fails_only_its_own_replication() {
    struct Fragile(bool);
    impl Drop for Fragile {
        fn drop(&mut self) {
            assert!(!self.0, "in a destructor");
        }
    }
    let model = || {
        let fragile = Fragile(param("fragile", false));
        spawn(async move { (std::future::pending::<()>().await, fragile) });
    };
    let results =
        Experiment::new(model).sweep("fragile", [true, false]).replications(2).run().unwrap();
    let counts: Vec<_> = results.points.iter().map(|it| (it.failed, it.replications)).collect();
    assert_eq!(counts, [(2, 0), (0, 2)]);
    assert!(results.points[0].failures[0].message.contains("in a destructor"));
}

#[test]
fn observations_near_the_largest_float_have_their_mean_and_a_warning_about_the_rest() {
    for (values, mean) in
        [([1e308, -1e308], 0.0), ([f64::MAX; 2], f64::MAX), ([f64::MIN, f64::MAX], 0.0)]
    {
        let model = || {
            let (tally, batches) = (Tally::new("x"), holdup::stats::BatchMeans::with_batch_size(2));
            let (level, mut batches) = (Level::new("level"), batches);
            for value in [values, values].concat() {
                tally.record(value);
                level.set(value);
                batches.record(value);
            }
            assert_eq!(batches.mean(), Some(mean));
            spawn(hold(1));
        };
        let recorder = std::rc::Rc::new(std::cell::RefCell::new(Recorder::new(None)));
        let report = Sim::builder().observer(recorder.clone()).build(model).run().unwrap();
        assert!((report.figure("x.mean").unwrap() - mean).abs() < 1e293);
        let page = Page::of_run("large", &Key::default(), &report, &recorder.borrow()).to_string();
        assert!(page.contains("the values of x are too large to work out its "));
        let results = Experiment::new(model).replications(2).run().unwrap();
        assert!(Page::of_experiment("large", &results, None).to_string().contains("too large"));
    }
}

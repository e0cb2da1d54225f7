//! 95% intervals hold the true mean about 95% of the time.

use holdup::lab::Experiment;

use crate::queue;

const EXPERIMENTS: u64 = 400;
const TRUE_WAIT: f64 = 1.0;

fn check(plan: impl Fn(Experiment<'_>) -> Experiment<'_>) {
    let covers = |&seed: &u64| {
        let results = plan(Experiment::new(queue).seed(seed).jobs(1)).run().unwrap();
        results.points[0].interval("wait.mean").unwrap().contains(TRUE_WAIT)
    };
    let covered = (1..=EXPERIMENTS).filter(covers).count();
    println!("{covered} of {EXPERIMENTS}");
    // Binomial: 380, with a standard deviation of 4.4. This allows three of them.
    assert!((367..=393).contains(&covered), "{covered} of {EXPERIMENTS}");
}

#[test]
fn intervals_from_replications_cover_the_true_wait() {
    check(|it| it.replications(10).warmup(50).until(1000));
}

#[test]
fn intervals_from_batch_means_cover_the_true_wait() {
    check(|it| it.steady_state().until(20_000));
}

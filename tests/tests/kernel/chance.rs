//! Random streams, and the same run from the same seed.

use holdup::prelude::*;
use holdup::rand_distr::Exp;
use holdup_tests::{Diary, inbox_with, run};

const DRAWS: usize = 10_000;

fn uniforms(seed: u64, replication: u64, name: &'static str) -> Vec<f64> {
    let draw = async move {
        let stream = Stream::new(name);
        (0..DRAWS).map(|_| stream.uniform(0, 1)).collect()
    };
    Sim::builder().seed(seed).replication(replication).block_on(draw).unwrap()
}

#[test]
fn names_seeds_and_replications_give_uncorrelated_streams() {
    let all = [(1, 0, "a1"), (1, 0, "a2"), (2, 0, "a1"), (1, 1, "a1")]
        .map(|(seed, replication, name)| uniforms(seed, replication, name));
    for (place, one) in all.iter().enumerate() {
        for other in &all[..place] {
            // The variance of a uniform is 1/12, and a correlation's standard error 1/√n.
            let sum: f64 = one.iter().zip(other).map(|(x, y)| (x - 0.5) * (y - 0.5)).sum();
            assert!((12.0 * sum / DRAWS as f64).abs() < 4.0 / (DRAWS as f64).sqrt());
        }
    }
}

#[test]
fn one_name_is_one_sequence_which_other_streams_do_not_shift() {
    let drawn = run(async {
        [(); 3].map(|()| {
            Stream::new("other").uniform(0, 1);
            Stream::new("a1").uniform(0, 1)
        })
    });
    assert_eq!(drawn, uniforms(1, 0, "a1")[..3]);
}

#[test]
fn draws_have_the_means_of_their_distributions() {
    run(async {
        let stream = Stream::new("dice");
        let check = |mean: f64, deviation: f64, draw: &dyn Fn() -> f64| {
            let seen = (0..DRAWS).map(|_| draw()).sum::<f64>() / DRAWS as f64;
            assert!((seen - mean).abs() < 4.0 * deviation / (DRAWS as f64).sqrt(), "{seen}");
        };
        check(2.0, 2.0, &|| stream.exponential(2));
        check(0.25, 0.25, &|| stream.sample(Exp::new(4.0).unwrap()));
        check(5.0, 3f64.sqrt(), &|| stream.uniform(2, 8));
        check(0.2, 0.4, &|| f64::from(stream.chance(0.2)));
        check(0.5, 0.5, &|| stream.index(2) as f64);
    });
}

#[test]
fn an_antithetic_stream_mirrors_its_namesake() {
    let sum = run(async { Stream::new("a").uniform(0, 1) + Stream::antithetic("a").uniform(0, 1) });
    assert!((sum - 1.0).abs() < 1e-15);
}

fn busy_desk(seed: u64) -> Vec<String> {
    let diary = Diary::default();
    let model = || {
        let inbox = inbox_with(&[]);
        for clerk in 0..30 {
            let (inbox, dice) = (inbox.clone(), Stream::new("dice"));
            spawn(async move {
                for _ in 0..30 {
                    inbox.address().send_after(dice.exponential(1), clerk);
                    let _ = timeout(dice.uniform(0, 2), inbox.select(|&it| it != clerk)).await;
                }
            });
        }
    };
    Sim::builder().seed(seed).observer(diary.clone()).build(model).run().unwrap();
    diary.lines()
}

#[test]
fn the_same_seed_gives_the_same_run_on_several_threads_at_once() {
    let (alone, start) = (busy_desk(7), std::sync::Barrier::new(4));
    assert!(alone != busy_desk(8));
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                start.wait();
                assert!(busy_desk(7) == alone);
            });
        }
    });
}

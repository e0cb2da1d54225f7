//! A seed's draws never change. Each line of `pinned.txt` has a variate, its first draw and a hash of
//! its first 2,000, as `rand_distr` 0.6.0 and `statrs` 0.19.1 give them in a build that uses `libm`.
//! These tests are built with `num-traits/std`, under which those two give other digits.

use holdup::rand::SeedableRng;
use holdup::rand::distr::Distribution;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::variate;

const PINNED: &str = include_str!("pinned.txt");

#[test]
fn every_variate_draws_its_known_values() {
    for line in PINNED.lines() {
        let text = line.split(" | ").next().unwrap();
        let draws = variate(text).sample_iter(Xoshiro256PlusPlus::seed_from_u64(1));
        let draws: Vec<f64> = draws.take(2000).collect();
        let hash = draws.iter().fold(0_u64, |hash, it| hash.rotate_left(5) ^ it.to_bits());
        assert_eq!(format!("{text} | {:?} | {hash:016x}", draws[0]), line);
    }
}

#[test]
fn every_variate_in_the_catalogue_is_pinned() {
    let catalogue = include_str!("../../../crates/stats/src/variate/catalogue.rs");
    let names: Vec<_> =
        catalogue.split(" = \"").skip(1).filter_map(|it| it.split_once("\"(")).collect();
    assert!(names.len() > 25);
    for (name, _) in names {
        assert!(PINNED.lines().any(|line| line.starts_with(&format!("{name}("))), "{name}");
    }
}

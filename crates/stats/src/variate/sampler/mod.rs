//! The methods that draw variates without inverting their distributions.
//!
//! A seed must give the same run in every build and every release. So these use only `libm` and
//! `rand`'s uniform numbers, and neither the numbers that each takes nor the order of the
//! arithmetic in its result may ever change. They draw what `rand_distr` 0.6.0 does with `libm`.

mod beta;
mod binomial;
mod gamma;
mod hypergeometric;
mod layers;
mod poisson;
mod ziggurat;

use rand::distr::{Distribution, Open01};
use rand::{Rng, RngExt};

pub(super) use beta::beta;
pub(super) use binomial::{binomial, geometric};
pub(super) use gamma::{chi_square, gamma};
pub(super) use hypergeometric::hypergeometric;
pub(super) use poisson::poisson;
pub(super) use ziggurat::{exponential, normal};

/// A way to make a draw.
pub(super) trait Sampler: Fn(&mut dyn Rng) -> f64 + Send + Sync + 'static {}

impl<F: Fn(&mut dyn Rng) -> f64 + Send + Sync + 'static> Sampler for F {}

/// A uniform number that may be 0 but not 1.
pub(super) fn half_open(rng: &mut dyn Rng) -> f64 {
    rng.random()
}

/// A uniform number that is neither 0 nor 1.
fn open(rng: &mut dyn Rng) -> f64 {
    Open01.sample(rng)
}

/// The top 52 bits, as a number from 1 up to 2.
fn one_to_two(bits: u64) -> f64 {
    f64::from_bits(1_f64.to_bits() | bits >> 12)
}

/// A uniform number from 0 up to `limit`.
fn below(limit: f64, rng: &mut dyn Rng) -> f64 {
    (one_to_two(rng.next_u64()) - 1.0) * limit
}

//! Standard normal and exponential draws, by the ziggurat method (Marsaglia and Tsang, 2000). One
//! word gives both the layer and the position in it, from different bits (Doornik, 2005).

use libm::{exp, log};
use rand::Rng;

use super::layers::{EXPONENTIAL, NORMAL};
use super::{half_open, one_to_two, open};

pub(in crate::variate) fn normal(rng: &mut dyn Rng) -> f64 {
    loop {
        let bits = rng.next_u64();
        let layer = usize::from(bits as u8);
        let x = (2.0 * one_to_two(bits) - 3.0) * NORMAL[layer];
        if x.abs() < NORMAL[layer + 1] {
            return x;
        } else if layer == 0 {
            return normal_tail(rng).copysign(x);
        } else if is_under(|x| exp(-x * x / 2.0), &NORMAL[layer..], x, rng) {
            return x;
        }
    }
}

pub(in crate::variate) fn exponential(rng: &mut dyn Rng) -> f64 {
    loop {
        let bits = rng.next_u64();
        let layer = usize::from(bits as u8);
        // Half a step above the grid, so that it is never 0.
        let x = (one_to_two(bits) - 1_f64.next_down()) * EXPONENTIAL[layer];
        if x < EXPONENTIAL[layer + 1] {
            return x;
        } else if layer == 0 {
            return EXPONENTIAL[1] - log(half_open(rng));
        } else if is_under(|x| exp(-x), &EXPONENTIAL[layer..], x, rng) {
            return x;
        }
    }
}

/// Whether a point at `x`, at a random height in the first of these layers, is under the curve.
#[cold]
fn is_under(density: fn(f64) -> f64, widths: &[f64], x: f64, rng: &mut dyn Rng) -> bool {
    let (bottom, top) = (density(widths[0]), density(widths[1]));
    top + (bottom - top) * half_open(rng) < density(x)
}

#[cold]
fn normal_tail(rng: &mut dyn Rng) -> f64 {
    loop {
        let excess = -log(open(rng)) / NORMAL[1];
        if -2.0 * log(open(rng)) >= excess * excess {
            return NORMAL[1] + excess;
        }
    }
}

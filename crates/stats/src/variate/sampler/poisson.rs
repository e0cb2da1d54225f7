//! Poisson draws: a product of uniform numbers for small means, and otherwise the corrected normal
//! draw of Ahrens and Dieter (1982, algorithm PD).

use std::f64::consts::TAU;

use libm::{exp, log1p, pow, tgamma};
use rand::Rng;

use super::{Sampler, exponential, half_open, normal};

pub(in crate::variate) fn poisson(mean: f64) -> impl Sampler {
    let of_none = exp(-mean);
    move |rng: &mut dyn Rng| {
        if mean >= 12.0 {
            return corrected_normal(mean, rng);
        }
        let (mut count, mut product) = (0.0, half_open(rng));
        while product > of_none {
            (count, product) = (count + 1.0, product * half_open(rng));
        }
        count
    }
}

fn corrected_normal(mean: f64, rng: &mut dyn Rng) -> f64 {
    let count = (mean + mean.sqrt() * normal(rng)).floor();
    if count >= (mean - 1.1484).floor() {
        return count;
    } else if count >= 0.0 {
        let (u, short) = (half_open(rng), mean - count);
        if 6.0 * (mean * mean) * u >= short * short * short
            || normal_mass(mean, count) * (1.0 - u) <= poisson_mass(mean, count)
        {
            return count;
        }
    }
    // What the normal draw leaves out is drawn by rejection from a double exponential.
    loop {
        let (size, u) = (exponential(rng), 2.0 * half_open(rng) - 1.0);
        let deviation = 1.8 + size.copysign(u);
        let count = (mean + mean.sqrt() * deviation).floor();
        let lacking = || poisson_mass(mean, count) - normal_mass(mean, count);
        if deviation > -0.6744 && 0.1069 / mean * u.abs() <= lacking() * exp(size) {
            return count;
        }
    }
}

fn poisson_mass(mean: f64, count: f64) -> f64 {
    if count < 10.0 {
        return exp(-mean) * pow(mean, count) / tgamma(count + 1.0);
    }
    let (gap, stirling) = (mean - count, 1.0 / (12.0 * count));
    let correction = stirling - 4.8 * stirling * stirling * stirling;
    exp(count * log1p(gap / count) - gap - correction) / (TAU * count).sqrt()
}

/// The chance that a normal draw rounds down to `count`, as a series in Hermite polynomials.
fn normal_mass(mean: f64, count: f64) -> f64 {
    let b1 = 1.0 / (24.0 * mean);
    let b2 = 0.3 * b1 * b1;
    let b3 = b1 * b2 / 7.0;
    let terms = [1.0 - b1 + 3.0 * b2 - 15.0 * b3, b1 - 6.0 * b2 + 45.0 * b3, b2 - 15.0 * b3, b3];
    let square = (count - mean + 0.5) * (count - mean + 0.5) / mean;
    let series = terms.iter().rfold(0.0, |sum, term| sum * square + term);
    series * exp(-square / 2.0) / (TAU * mean).sqrt()
}

//! Maximum-likelihood estimates for whole numbers from 0 up.

use libm::{lgamma, log, log1p};

use super::{Estimate, Family, Sample, require, root, shape};
use crate::special::digamma;

/// The most trials that a binomial variate takes.
const TRIALS: f64 = 1e5;

pub(super) const FAMILIES: &[Family] = &[
    ("bernoulli", bernoulli),
    ("poisson", poisson),
    ("geometric", geometric),
    ("negative_binomial", negative_binomial),
    ("binomial", binomial),
    ("uniform_integer", uniform),
];

fn total(frequencies: &[(f64, f64)], of: impl Fn(f64) -> f64) -> f64 {
    frequencies.iter().map(|(value, times)| times * of(*value)).sum()
}

fn bernoulli(sample: &Sample) -> Estimate {
    require(sample.high <= 1.0, "it has only 0 and 1")?;
    let p = sample.mean;
    Ok((vec![("p", p)], sample.size * (p * log(p) + (1.0 - p) * log1p(-p))))
}

fn poisson(sample: &Sample) -> Estimate {
    let mean = sample.mean;
    let likelihood = total(&sample.frequencies(), |x| x * log(mean) - mean - lgamma(x + 1.0));
    Ok((vec![("mean", mean)], likelihood))
}

fn geometric(sample: &Sample) -> Estimate {
    let p = 1.0 / (1.0 + sample.mean);
    Ok((vec![("p", p)], sample.size * (log(p) + sample.mean * log1p(-p))))
}

fn negative_binomial(sample: &Sample) -> Estimate {
    require(sample.variance > sample.mean, "it needs a variance above the mean")?;
    let seen = sample.frequencies();
    let r = shape(|r| total(&seen, |x| digamma(x + r) - digamma(r) - log1p(sample.mean / r)))?;
    let p = r / (r + sample.mean);
    let chance = |x: f64| lgamma(x + r) - lgamma(r) - lgamma(x + 1.0) + r * log(p) + x * log1p(-p);
    Ok((vec![("successes", r), ("p", p)], total(&seen, chance)))
}

fn binomial(sample: &Sample) -> Estimate {
    require(sample.variance < sample.mean, "it needs a variance below the mean")?;
    require(sample.high < TRIALS, "it would need too many trials")?;
    let seen = sample.frequencies();
    let likelihood = |n: f64| {
        let p = sample.mean / n;
        let ways = |x: f64| lgamma(n + 1.0) - lgamma(x + 1.0) - lgamma(n - x + 1.0);
        total(&seen, |x| ways(x) + x * log(p) + (n - x) * log1p(-p))
    };
    let slope = |n: f64| {
        total(&seen, |x| digamma(n + 1.0) - digamma(n - x + 1.0) + log1p(-sample.mean / n))
    };
    // The likelihood has one peak, so the best whole number is on one side of it or the other.
    let below = root((sample.high, TRIALS), slope).floor();
    let n = if likelihood(below + 1.0) > likelihood(below) { below + 1.0 } else { below };
    Ok((vec![("trials", n), ("p", sample.mean / n)], likelihood(n)))
}

fn uniform(sample: &Sample) -> Estimate {
    let each = -log(sample.high - sample.low + 1.0);
    Ok((vec![("low", sample.low), ("high", sample.high)], sample.size * each))
}

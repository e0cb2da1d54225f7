//! The laws of the discrete variates. Parameters arrive here already within their ranges.

use std::sync::Arc;

use libm::{exp, expm1, log1p};
use rand::distr::{Bernoulli, Distribution};

use super::argument::{in_order, paired};
use super::law::{Built, Law, Support, weighted_moments};
use super::sampler;
use crate::special::{beta_share, gamma_shares, ln_binomial};

const COUNTS: (f64, f64) = (0.0, f64::INFINITY);
/// This far past twice its mean a CDF rounds to 1, and much further the special functions overflow.
const TAIL: f64 = 100.0;

pub(super) fn table(values: &[f64], weights: &[f64]) -> Built {
    paired(("values", values), ("weights", weights))?;
    let mut points: Vec<_> = values.iter().copied().zip(weights.iter().copied()).collect();
    points.retain(|point| point.1 > 0.0);
    if points.is_empty() {
        return Err("`weights` must not all be 0".into());
    }
    points.sort_by(|one, other| one.0.total_cmp(&other.0));
    let values: Arc<[f64]> = points.iter().map(|point| point.0).collect();
    let total: f64 = points.iter().map(|point| point.1).sum();
    // Summed in the same order as the total, so the last share is exactly 1.
    let running = points.iter().scan(0.0, |sum, point| {
        *sum += point.1;
        Some(*sum / total)
    });
    let shares: Arc<[f64]> = running.collect();
    let cdf = {
        let (values, shares) = (values.clone(), shares.clone());
        move |x| shares[values.partition_point(|value| *value <= x) - 1]
    };
    Ok(Law::new((values[0], values[values.len() - 1]), weighted_moments(&points), cdf)
        .on(Support::Points(values.clone()))
        .inverse(move |p| values[shares.partition_point(|share| *share < p)]))
}

pub(super) fn bernoulli(p: f64) -> Built {
    let trial = Bernoulli::new(p).map_err(|error| error.to_string())?;
    Ok(table(&[0.0, 1.0], &[1.0 - p, p])?.drawn_by(move |rng| trial.sample(rng).into()))
}

pub(super) fn binomial(trials: f64, p: f64) -> Built {
    let mean = trials * p;
    if p == 0.0 || p == 1.0 {
        return Ok(Law::constant(mean));
    }
    Ok(Law::new((0.0, trials), (mean, mean * (1.0 - p)), move |k| {
        beta_share(trials - k, k + 1.0, 1.0 - p, p)
    })
    .on(Support::Whole)
    .drawn_by(sampler::binomial(trials, p)))
}

pub(super) fn geometric(p: f64) -> Built {
    if p == 1.0 {
        return Ok(Law::constant(0.0));
    }
    let mean = (1.0 - p) / p;
    Ok(Law::new(COUNTS, (mean, mean / p), move |k| -expm1((k + 1.0) * log1p(-p)))
        .on(Support::Whole)
        .drawn_by(sampler::geometric(p)))
}

pub(super) fn hypergeometric(population: f64, marked: f64, draws: f64) -> Built {
    in_order(("marked", marked), ("population", population))?;
    in_order(("draws", draws), ("population", population))?;
    let (plain, ways) = (population - marked, ln_binomial(population, draws));
    let chance = |k| exp(ln_binomial(marked, k) + ln_binomial(plain, draws - k) - ways);
    let possible = ((draws - plain).max(0.0) as u32..=draws.min(marked) as u32).map(f64::from);
    let (values, weights): (Vec<_>, Vec<_>) = possible.map(|k| (k, chance(k))).unzip();
    let law = table(&values, &weights)?;
    match sampler::hypergeometric(population, marked, draws) {
        Some(sampler) if values.len() > 1 => Ok(law.drawn_by(sampler)),
        _ => Ok(law),
    }
}

pub(super) fn negative_binomial(successes: f64, p: f64) -> Built {
    if p == 1.0 {
        return Ok(Law::constant(0.0));
    }
    let odds = (1.0 - p) / p;
    let mean = successes * odds;
    let tail_end = (2.0 * successes + TAIL) / p;
    // A Poisson count whose mean is a gamma draw.
    let means = sampler::gamma(successes, odds);
    Ok(Law::new(COUNTS, (mean, mean / p), move |k| {
        beta_share(successes, k.min(tail_end) + 1.0, p, 1.0 - p)
    })
    .on(Support::Whole)
    .drawn_by(move |rng| match means(rng) {
        0.0 => 0.0,
        mean => sampler::poisson(mean)(rng),
    }))
}

pub(super) fn poisson(mean: f64) -> Built {
    if mean == 0.0 {
        return Ok(Law::constant(0.0));
    }
    Ok(Law::new(COUNTS, (mean, mean), move |k| {
        gamma_shares(k.min(2.0 * mean + TAIL) + 1.0, mean).1
    })
    .on(Support::Whole)
    .drawn_by(sampler::poisson(mean)))
}

pub(super) fn uniform(low: f64, high: f64) -> Built {
    in_order(("low", low), ("high", high))?;
    let count = high - low + 1.0;
    let moments = (low.midpoint(high), (count * count - 1.0) / 12.0);
    Ok(Law::new((low, high), moments, move |k| (k - low + 1.0) / count)
        .on(Support::Whole)
        .inverse(move |p| low + (p * count).ceil() - 1.0))
}

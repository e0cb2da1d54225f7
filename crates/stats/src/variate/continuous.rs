//! The laws of the continuous variates. Parameters arrive here already within their ranges.

use std::f64::consts::PI;
use std::sync::Arc;

use libm::{atan2, exp, expm1, log, log1p, pow, tan, tgamma};
use rand::distr::{Distribution, OpenClosed01};

use super::argument::{in_order, paired};
use super::law::{Built, Law, weighted_moments};
use super::{discrete, sampler};
use crate::special::{beta_share, gamma_shares, normal_cdf, normal_quantile, student_tail};

const POSITIVE: (f64, f64) = (0.0, f64::INFINITY);
const REAL: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
const UNDEFINED: f64 = f64::NAN;

pub(super) fn beta(a: f64, b: f64) -> Built {
    let sum = a + b;
    let moments = (a / sum, a * b / (sum * sum * (sum + 1.0)));
    Ok(Law::new((0.0, 1.0), moments, move |x| beta_share(a, b, x.abs(), 1.0 - x))
        .drawn_by(sampler::beta(a, b)))
}

pub(super) fn cauchy(median: f64, scale: f64) -> Built {
    Ok(Law::new(REAL, (UNDEFINED, UNDEFINED), move |x| atan2(scale, median - x) / PI)
        .inverse(move |p| median - scale / tan(PI * p))
        .drawn_by(move |rng| median + scale * tan(PI * sampler::half_open(rng))))
}

pub(super) fn exponential(mean: f64) -> Law {
    if mean == 0.0 {
        return Law::constant(0.0);
    }
    Law::new(POSITIVE, (mean, mean * mean), move |x| -expm1(-x / mean))
        .inverse(move |p| -mean * log1p(-p))
        .drawn_by(move |rng| mean * sampler::exponential(rng))
}

pub(super) fn fisher(m: f64, n: f64) -> Built {
    let mean = if n > 2.0 { n / (n - 2.0) } else { UNDEFINED };
    let variance =
        if n > 4.0 { 2.0 * mean * mean * (m + n - 2.0) / (m * (n - 4.0)) } else { UNDEFINED };
    let (above, below) = (sampler::chi_square(m), sampler::chi_square(n));
    Ok(Law::new(POSITIVE, (mean, variance), move |x| beta_share(m / 2.0, n / 2.0, m * x, n))
        .drawn_by(move |rng| above(rng) / below(rng) * (n / m)))
}

pub(super) fn gamma(shape: f64, scale: f64) -> Built {
    let mean = shape * scale;
    Ok(Law::new(POSITIVE, (mean, mean * scale), move |x| gamma_shares(shape, x / scale).0)
        .drawn_by(sampler::gamma(shape, scale)))
}

pub(super) fn hyperexponential(means: &[f64], weights: &[f64]) -> Built {
    paired(("means", means), ("weights", weights))?;
    let branch = discrete::table(means, weights)?;
    let (mean, spread) = (branch.moments)();
    let total: f64 = weights.iter().sum();
    let branches: Vec<_> =
        means.iter().zip(weights).map(|(mean, it)| (*mean, it / total)).collect();
    let cdf = move |x: f64| branches.iter().map(|(mean, share)| -share * expm1(-x / mean)).sum();
    Ok(Law::new(POSITIVE, (mean, mean * mean + 2.0 * spread), cdf)
        .drawn_by(move |rng| branch.draw(rng) * sampler::exponential(rng)))
}

pub(super) fn interpolated(values: &[f64]) -> Law {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    let last = values.len() - 1;
    let (low, high, gaps) = (values[0], values[last], last as f64);
    if low == high {
        return Law::constant(low);
    }
    let middles: Vec<_> = values.windows(2).map(|gap| (gap[0].midpoint(gap[1]), 1.0)).collect();
    let (mean, between) = weighted_moments(&middles);
    let within: f64 = values.windows(2).map(|gap| (gap[1] - gap[0]) * (gap[1] - gap[0])).sum();
    let values = Arc::<[f64]>::from(values);
    let knots = values.clone();
    let cdf = move |x: f64| {
        let gap = knots.partition_point(|knot| *knot <= x) - 1;
        (gap as f64 + (x - knots[gap]) / (knots[gap + 1] - knots[gap])) / gaps
    };
    Law::new((low, high), (mean, between + within / (12.0 * gaps)), cdf).inverse(move |p| {
        let gap = ((p * gaps) as usize).min(last - 1);
        values[gap] + (p * gaps - gap as f64) * (values[gap + 1] - values[gap])
    })
}

pub(super) fn normal(mean: f64, sd: f64) -> Built {
    if sd == 0.0 {
        return Ok(Law::constant(mean));
    }
    Ok(Law::new(REAL, (mean, sd * sd), move |x| normal_cdf((x - mean) / sd))
        .inverse(move |p| mean + sd * normal_quantile(p))
        .drawn_by(move |rng| mean + sd * sampler::normal(rng)))
}

pub(super) fn lognormal_with(mean: f64, sd: f64) -> Built {
    in_order(("sd / mean", sd / mean), ("the limit", 1e20))?;
    let log_variance = log1p((sd / mean) * (sd / mean));
    if log_variance == 0.0 {
        return Ok(Law::constant(mean));
    }
    let mut law = lognormal(log(mean) - log_variance / 2.0, log_variance.sqrt())?;
    law.moments = Box::new(move || (mean, sd * sd));
    Ok(law)
}

pub(super) fn lognormal(mu: f64, sigma: f64) -> Built {
    let mean = exp(mu + sigma * sigma / 2.0);
    if sigma == 0.0 {
        return Ok(Law::constant(mean));
    }
    let moments = (mean, mean * mean * expm1(sigma * sigma));
    Ok(Law::new(POSITIVE, moments, move |x| normal_cdf((log(x) - mu) / sigma))
        .inverse(move |p| exp(mu + sigma * normal_quantile(p)))
        .drawn_by(move |rng| exp(mu + sigma * sampler::normal(rng))))
}

pub(super) fn student(df: f64) -> Built {
    let mean = if df > 1.0 { 0.0 } else { UNDEFINED };
    let variance = if df > 2.0 { df / (df - 2.0) } else { UNDEFINED };
    let cdf = move |x: f64| {
        let tail = student_tail(df, x);
        if x < 0.0 { tail } else { 1.0 - tail }
    };
    let squares = sampler::chi_square(df);
    Ok(Law::new(REAL, (mean, variance), cdf)
        .drawn_by(move |rng| sampler::normal(rng) * (df / squares(rng)).sqrt()))
}

pub(super) fn triangular(low: f64, mode: f64, high: f64) -> Built {
    in_order(("low", low), ("mode", mode))?;
    in_order(("mode", mode), ("high", high))?;
    if low == high {
        return Ok(Law::constant(low));
    }
    let (rise, fall, width) = (mode - low, high - mode, high - low);
    let moments = ((low + mode + high) / 3.0, (rise * rise + rise * fall + fall * fall) / 18.0);
    let cdf = move |x: f64| match x < mode {
        true => (x - low) / width * ((x - low) / rise),
        false => 1.0 - (high - x) / width * ((high - x) / fall),
    };
    let inverse = move |p: f64| match p * width < rise {
        true => low + (p * width * rise).sqrt(),
        false => high - ((1.0 - p) * width * fall).sqrt(),
    };
    Ok(Law::new((low, high), moments, cdf).inverse(inverse).drawn_by(move |rng| {
        match sampler::half_open(rng) * width {
            along if along < rise => low + (along * rise).sqrt(),
            along => high - ((width - along) * fall).sqrt(),
        }
    }))
}

pub(super) fn weibull(shape: f64, scale: f64) -> Built {
    let mean = scale * tgamma(1.0 + 1.0 / shape);
    let variance = scale * scale * tgamma(1.0 + 2.0 / shape) - mean * mean;
    Ok(Law::new(POSITIVE, (mean, variance), move |x| -expm1(-pow(x / scale, shape)))
        .inverse(move |p| scale * pow(-log1p(-p), 1.0 / shape))
        .drawn_by(move |rng| scale * pow(-log(OpenClosed01.sample(rng)), 1.0 / shape)))
}

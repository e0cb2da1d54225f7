//! The laws of the continuous variates. Parameters arrive here already within their ranges.

use std::f64::consts::{PI, SQRT_2};
use std::sync::Arc;

use libm::{atan2, erfc, exp, expm1, log, log1p, pow, tan, tgamma};
use rand::distr::Distribution;
use rand_distr::{
    Beta, Cauchy, Exp1, FisherF, Gamma, LogNormal, Normal, StudentT, Triangular, Weibull,
};
use statrs::function::erf::erfc_inv;

use super::argument::{in_order, paired};
use super::discrete;
use super::law::{Built, Law, beta_share, gamma_share, weighted_moments};

const POSITIVE: (f64, f64) = (0.0, f64::INFINITY);
const REAL: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
const UNDEFINED: f64 = f64::NAN;

pub(super) fn beta(a: f64, b: f64) -> Built {
    let sum = a + b;
    let moments = (a / sum, a * b / (sum * sum * (sum + 1.0)));
    Law::new((0.0, 1.0), moments, move |x| beta_share(a, b, x.abs(), 1.0 - x))
        .drawn_from(Beta::new(a, b))
}

pub(super) fn cauchy(median: f64, scale: f64) -> Built {
    Law::new(REAL, (UNDEFINED, UNDEFINED), move |x| atan2(scale, median - x) / PI)
        .inverse(move |p| median - scale / tan(PI * p))
        .drawn_from(Cauchy::new(median, scale))
}

pub(super) fn exponential(mean: f64) -> Law {
    if mean == 0.0 {
        return Law::constant(0.0);
    }
    Law::new(POSITIVE, (mean, mean * mean), move |x| -expm1(-x / mean))
        .inverse(move |p| -mean * log1p(-p))
        .drawn_by(move |rng| mean * Distribution::<f64>::sample(&Exp1, rng))
}

pub(super) fn fisher(m: f64, n: f64) -> Built {
    let mean = if n > 2.0 { n / (n - 2.0) } else { UNDEFINED };
    let variance =
        if n > 4.0 { 2.0 * mean * mean * (m + n - 2.0) / (m * (n - 4.0)) } else { UNDEFINED };
    Law::new(POSITIVE, (mean, variance), move |x| beta_share(m / 2.0, n / 2.0, m * x, n))
        .drawn_from(FisherF::new(m, n))
}

pub(super) fn gamma(shape: f64, scale: f64) -> Built {
    let mean = shape * scale;
    Law::new(POSITIVE, (mean, mean * scale), move |x| gamma_share(shape, x / scale))
        .drawn_from(Gamma::new(shape, scale))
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
        .drawn_by(move |rng| branch.draw(rng) * Distribution::<f64>::sample(&Exp1, rng)))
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

fn standard_cdf(z: f64) -> f64 {
    erfc(-z / SQRT_2) / 2.0
}

fn standard_quantile(p: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * p)
}

pub(super) fn normal(mean: f64, sd: f64) -> Built {
    if sd == 0.0 {
        return Ok(Law::constant(mean));
    }
    Law::new(REAL, (mean, sd * sd), move |x| standard_cdf((x - mean) / sd))
        .inverse(move |p| mean + sd * standard_quantile(p))
        .drawn_from(Normal::new(mean, sd))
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
    Law::new(POSITIVE, moments, move |x| standard_cdf((log(x) - mu) / sigma))
        .inverse(move |p| exp(mu + sigma * standard_quantile(p)))
        .drawn_from(LogNormal::new(mu, sigma))
}

pub(super) fn student(df: f64) -> Built {
    let mean = if df > 1.0 { 0.0 } else { UNDEFINED };
    let variance = if df > 2.0 { df / (df - 2.0) } else { UNDEFINED };
    let cdf = move |x: f64| {
        let tail = beta_share(df / 2.0, 0.5, df, x * x) / 2.0;
        if x < 0.0 { tail } else { 1.0 - tail }
    };
    Law::new(REAL, (mean, variance), cdf).drawn_from(StudentT::new(df))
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
    Law::new((low, high), moments, cdf)
        .inverse(inverse)
        .drawn_from(Triangular::new(low, high, mode))
}

pub(super) fn weibull(shape: f64, scale: f64) -> Built {
    let mean = scale * tgamma(1.0 + 1.0 / shape);
    let variance = scale * scale * tgamma(1.0 + 2.0 / shape) - mean * mean;
    Law::new(POSITIVE, (mean, variance), move |x| -expm1(-pow(x / scale, shape)))
        .inverse(move |p| scale * pow(-log1p(-p), 1.0 / shape))
        .drawn_from(Weibull::new(scale, shape))
}

//! Maximum-likelihood estimates for measurements. None is shifted: those for positive values
//! start at 0.

use std::f64::consts::TAU;

use libm::{exp, lgamma, log, log1p};

use super::{Estimate, Family, Sample, require, root, shape};
use crate::special::digamma;

pub(super) const FAMILIES: &[Family] = &[
    ("exponential", exponential),
    ("gamma", gamma),
    ("weibull", weibull),
    ("lognormal", lognormal),
    ("normal", normal),
    ("uniform", uniform),
    ("beta", beta),
];

fn logarithms(sample: &Sample) -> Result<Sample, String> {
    require(sample.low > 0.0, "it needs every value above 0")?;
    Ok(Sample::new(&sample.values.iter().map(|x| log(*x)).collect::<Vec<_>>()))
}

fn exponential(sample: &Sample) -> Estimate {
    require(sample.low >= 0.0, "it has no negative values")?;
    Ok((vec![("mean", sample.mean)], -sample.size * (log(sample.mean) + 1.0)))
}

fn gamma(sample: &Sample) -> Estimate {
    let logs = logarithms(sample)?;
    let k = shape(|k| log(k) - digamma(k) - (log(sample.mean) - logs.mean))?;
    let each = (k - 1.0) * logs.mean - k - k * log(sample.mean / k) - lgamma(k);
    Ok((vec![("shape", k), ("mean", sample.mean)], sample.size * each))
}

fn weibull(sample: &Sample) -> Estimate {
    let logs = logarithms(sample)?;
    // Relative to the greatest value, so that no power overflows.
    let power = |k: f64, y: f64| exp(k * (y - logs.high));
    let k = shape(|k| {
        let (weighted, total) = logs.values.iter().fold((0.0, 0.0), |(weighted, total), y| {
            let weight = power(k, *y);
            (weighted + weight * (y - logs.mean), total + weight)
        });
        1.0 / k - weighted / total
    })?;
    let log_scale = logs.high + log(logs.average(|y| power(k, y))) / k;
    let each = log(k) + k * (logs.mean - log_scale) - logs.mean - 1.0;
    Ok((vec![("shape", k), ("scale", exp(log_scale))], sample.size * each))
}

fn lognormal(sample: &Sample) -> Estimate {
    let logs = logarithms(sample)?;
    let parameters = vec![("log_mean", logs.mean), ("log_sd", logs.variance.sqrt())];
    Ok((parameters, normal(&logs)?.1 - logs.size * logs.mean))
}

fn normal(sample: &Sample) -> Estimate {
    let each = -(log(TAU * sample.variance) + 1.0) / 2.0;
    Ok((vec![("mean", sample.mean), ("sd", sample.variance.sqrt())], sample.size * each))
}

fn uniform(sample: &Sample) -> Estimate {
    let each = -log(sample.high - sample.low);
    Ok((vec![("low", sample.low), ("high", sample.high)], sample.size * each))
}

fn beta(sample: &Sample) -> Estimate {
    require(sample.low > 0.0 && sample.high < 1.0, "it needs every value between 0 and 1")?;
    let (left, right) = (sample.average(log), sample.average(|x| log1p(-x)));
    let partner = |a: f64| root((1e-6, 1e12), |b| right + digamma(a + b) - digamma(b));
    let a = shape(|a| left + digamma(a + partner(a)) - digamma(a))?;
    let b = partner(a);
    let each = (a - 1.0) * left + (b - 1.0) * right + lgamma(a + b) - lgamma(a) - lgamma(b);
    Ok((vec![("alpha", a), ("beta", b)], sample.size * each))
}

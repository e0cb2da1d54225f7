//! The gamma function and its relatives, for positive arguments.

use std::f64::consts::{E, PI};

use libm::{exp, log, sin};

/// The Lanczos approximation in Pugh's thesis (2004, table 8.5): its `r`, and its coefficients.
const LANCZOS: (f64, [f64; 11]) = (
    10.900511,
    [
        2.4857408913875355e-5,
        1.0514237858172197,
        -3.4568709722201625,
        4.512277094668948,
        -2.9828522532357664,
        1.056397115771267,
        -0.19542877319164587,
        0.01709705434044412,
        -5.719261174043057e-4,
        4.633994733599057e-6,
        -2.7199490848860772e-9,
    ],
);
/// ln(2 √(e / π)).
const LANCZOS_FACTOR: f64 = 0.6207822376352452;
const TOLERANCE: f64 = 1e-15;

pub(crate) fn ln_gamma(x: f64) -> f64 {
    let (r, [first, later @ ..]) = LANCZOS;
    let series = |divisor: &dyn Fn(f64) -> f64| {
        log((1..).zip(later).fold(first, |sum, (k, term)| sum + term / divisor(f64::from(k))))
    };
    let power = |base: f64| base * log((base + r) / E);
    if x < 0.5 {
        // Euler's reflection formula.
        log(PI) - log(sin(PI * x)) - series(&|k| k - x) - LANCZOS_FACTOR - power(0.5 - x)
    } else {
        series(&|k| x + k - 1.0) + LANCZOS_FACTOR + power(x - 0.5)
    }
}

/// The logarithm of `n` choose `k`.
pub(crate) fn ln_binomial(n: f64, k: f64) -> f64 {
    ln_gamma(n + 1.0) - ln_gamma(k + 1.0) - ln_gamma(n - k + 1.0)
}

/// The derivative of [`ln_gamma`]: its recurrence up to 12, and then its asymptotic series.
pub(crate) fn digamma(mut x: f64) -> f64 {
    let mut sum = 0.0;
    while x < 12.0 {
        sum -= 1.0 / x;
        x += 1.0;
    }
    let square = 1.0 / x * (1.0 / x);
    let divisors = [12.0, 120.0, 252.0, 240.0, 132.0];
    let series = divisors.iter().rfold(0.0, |rest, divisor| square * (1.0 / divisor - rest));
    sum + (log(x) - 0.5 / x) - series
}

/// The regularised incomplete gamma functions, lower and upper, for any `x`. The smaller is worked
/// out directly, so it keeps its precision.
pub(crate) fn gamma_shares(shape: f64, x: f64) -> (f64, f64) {
    if x.is_nan() || x <= 0.0 {
        return (0.0, 1.0);
    }
    let factor = if x.is_finite() { exp(shape * log(x) - x - ln_gamma(shape)) } else { 0.0 };
    if x <= shape.max(1.0) {
        let lower = factor * power_series(shape, x) / shape;
        (lower, 1.0 - lower)
    } else {
        let upper = if factor > 0.0 { factor * legendre_fraction(shape, x) } else { 0.0 };
        (1.0 - upper, upper)
    }
}

/// Abramowitz and Stegun 6.5.29.
fn power_series(shape: f64, x: f64) -> f64 {
    let (mut divisor, mut term, mut sum) = (shape, 1.0, 1.0);
    while term / sum > TOLERANCE {
        divisor += 1.0;
        term *= x / divisor;
        sum += term;
    }
    sum
}

/// Abramowitz and Stegun 6.5.31, by the recurrence of its convergents.
fn legendre_fraction(shape: f64, x: f64) -> f64 {
    /// A power of two, so that rescaling by it is exact.
    const LARGE: f64 = (1_u64 << 52) as f64;
    let (mut count, mut rising) = (0.0, 1.0 - shape);
    let mut denominator = x + rising + 1.0;
    let (mut older, mut newer) = ([1.0, x], [x + 1.0, denominator * x]);
    loop {
        (count, rising, denominator) = (count + 1.0, rising + 1.0, denominator + 2.0);
        let next = [0, 1].map(|it| newer[it] * denominator - older[it] * (rising * count));
        let (before, value) = (newer[0] / newer[1], next[0] / next[1]);
        if ((before - value) / value).abs() <= TOLERANCE {
            return value;
        }
        let scale = if next[0].abs() > LARGE { 1.0 / LARGE } else { 1.0 };
        (older, newer) = (newer.map(|it| it * scale), next.map(|it| it * scale));
    }
}

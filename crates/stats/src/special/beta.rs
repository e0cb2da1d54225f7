//! The incomplete beta function.

use libm::{exp, log};

use super::ln_gamma;

/// Enough for the largest shapes that a variate may have.
const MOST_TERMS: u32 = 1000;

/// The regularised incomplete beta function at `part / (part + rest)`. Taking the two apart keeps
/// the precision of whichever is small.
pub(crate) fn beta_share(a: f64, b: f64, part: f64, rest: f64) -> f64 {
    if part / rest > (a + 1.0) / (b + 1.0) {
        1.0 - lower_share(b, a, 1.0 / (1.0 + part / rest))
    } else {
        lower_share(a, b, part / (part + rest))
    }
}

/// The probability that Student's t exceeds the size of `t`.
pub(crate) fn student_tail(degrees: f64, t: f64) -> f64 {
    beta_share(degrees / 2.0, 0.5, degrees, t * t) / 2.0
}

/// Abramowitz and Stegun 26.5.8 by Lentz's method, for an `x` no greater than about the mean.
fn lower_share(a: f64, b: f64, x: f64) -> f64 {
    if x == 0.0 {
        return 0.0;
    }
    let factor = exp(ln_gamma(a + b) - ln_gamma(a) - ln_gamma(b) + a * log(x) + b * log(1.0 - x));
    let nonzero = |value: f64| if value.abs() < 1e-290 { 1e-290 } else { value };
    let (mut c, mut d) = (1.0, 1.0 / nonzero(1.0 - (a + b) * x / (a + 1.0)));
    let mut fraction = d;
    let mut add_term = |term: f64| {
        (c, d) = (nonzero(1.0 + term / c), 1.0 / nonzero(1.0 + term * d));
        (c, d)
    };
    for m in (1..=MOST_TERMS).map(f64::from) {
        let (c, d) = add_term(m * (b - m) * x / ((a - 1.0 + 2.0 * m) * (a + 2.0 * m)));
        fraction = fraction * d * c;
        let (c, d) = add_term(-(a + m) * (a + b + m) * x / ((a + 2.0 * m) * (a + 1.0 + 2.0 * m)));
        fraction *= d * c;
        if (d * c - 1.0).abs() <= f64::EPSILON / 2.0 {
            break;
        }
    }
    factor * fraction / a
}

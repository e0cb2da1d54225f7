//! Truncation: a variate, given that it lies between two bounds.
//!
//! Draws invert the kept part of the CDF, so nothing is rejected however little is kept.

use std::f64::consts::FRAC_PI_2;

use libm::{cosh, sinh, tanh};

use super::Variate;
use super::argument::{in_order, shown};
use super::law::{Built, Law, Support, weighted_moments};

/// With less than this, rounding in the CDF would show in the draws.
const LEAST_KEPT: f64 = 1e-9;
/// The most whole numbers that moments are summed over; more are treated as a continuum.
const MOST_TERMS: f64 = 1e5;

pub(super) fn law(of: &Variate, low: f64, high: f64) -> Built {
    in_order(("low", low), ("high", high))?;
    let below = of.cdf(low.next_down());
    let kept = of.cdf(high) - below;
    if kept.is_nan() || kept < LEAST_KEPT {
        let (low, high) = (shown(low), shown(high));
        return Err(format!(
            "`low` ({low}) and `high` ({high}) must keep a probability of at least \
             {LEAST_KEPT:e}, not {kept:.1e}"
        ));
    }
    let (low, high) = (low.max(of.law.low), high.min(of.law.high));
    let bounds = match &of.law.support {
        Support::Continuous => Some((low, high)),
        Support::Whole => Some((low.ceil(), high.floor())),
        Support::Points(points) => {
            let first = points.iter().find(|it| **it >= low);
            first.copied().zip(points.iter().rfind(|it| **it <= high).copied())
        }
    };
    let bounds =
        bounds.filter(|(low, high)| low <= high).ok_or("no value lies within the bounds")?;
    let part = Part { of: of.clone(), bounds, below, kept };
    let (for_cdf, for_inverse) = (part.clone(), part.clone());
    let mut law = Law::new(bounds, (f64::NAN, f64::NAN), move |x| for_cdf.cdf(x))
        .on(of.law.support.clone())
        .inverse(move |p| for_inverse.quantile(p));
    law.moments = Box::new(move || part.moments());
    Ok(law)
}

#[derive(Clone)]
struct Part {
    of: Variate,
    bounds: (f64, f64),
    below: f64,
    kept: f64,
}

impl Part {
    fn cdf(&self, x: f64) -> f64 {
        ((self.of.cdf(x) - self.below) / self.kept).clamp(0.0, 1.0)
    }

    fn quantile(&self, p: f64) -> f64 {
        // Rounding must not reach 0 or 1, where the quantile may be infinite.
        let p = (self.below + p * self.kept).clamp(f64::MIN_POSITIVE, 1_f64.next_down());
        self.of.law.quantile(p).clamp(self.bounds.0, self.bounds.1)
    }

    fn moments(&self) -> (f64, f64) {
        let (mean, variance) = weighted_moments(&self.points());
        if self.bounds.0.is_finite() && self.bounds.1.is_finite() {
            return (mean, variance);
        }
        // A tail is left, so a moment exists only if it did before.
        let before = (self.of.law.moments)();
        let keep = |now, before: f64| if before.is_finite() { now } else { before };
        (keep(mean, before.0), keep(variance, before.1))
    }

    /// Weighted values whose moments are those of this part.
    fn points(&self) -> Vec<(f64, f64)> {
        let weigh = |x: f64| (x, (self.cdf(x) - self.cdf(x.next_down())).max(0.0));
        let (first, last) = (self.quantile(1e-14), self.quantile(1.0 - 1e-14));
        match &self.of.law.support {
            Support::Points(points) => {
                let mut points = points.to_vec();
                points.dedup();
                points.into_iter().map(weigh).collect()
            }
            Support::Whole if last - first <= MOST_TERMS => {
                (0..=(last - first) as u32).map(|step| weigh(first + f64::from(step))).collect()
            }
            // Tanh-sinh quadrature of the quantile, which copes with its steep ends.
            _ => (-400..=400)
                .map(|step| {
                    let t = f64::from(step) / 128.0;
                    let s = FRAC_PI_2 * sinh(t);
                    (self.quantile((1.0 + tanh(s)) / 2.0), cosh(t) / (cosh(s) * cosh(s)))
                })
                .collect(),
        }
    }
}

//! The mathematics behind a variate: its bounds, CDF, moments, inverse and sampler.
//!
//! Only the CDF is needed. The inverse falls back on bisection, and the sampler on the inverse.

use std::sync::Arc;

use rand::Rng;
use rand::distr::{Distribution, Open01};

use super::sampler::Sampler;

type Curve = Box<dyn Fn(f64) -> f64 + Send + Sync>;

/// A law, or what is wrong with its parameters.
pub(super) type Built = Result<Law, String>;

#[derive(Clone)]
pub(super) enum Support {
    Continuous,
    Whole,
    Points(Arc<[f64]>),
}

pub(super) struct Law {
    pub low: f64,
    pub high: f64,
    pub support: Support,
    /// The mean and variance; not finite where there is none.
    pub moments: Box<dyn Fn() -> (f64, f64) + Send + Sync>,
    /// Asked only from `low` up to, but not at, `high`.
    cdf: Curve,
    inverse: Option<Curve>,
    sampler: Option<Box<dyn Sampler>>,
}

impl Law {
    pub fn new(
        (low, high): (f64, f64),
        moments: (f64, f64),
        cdf: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Law {
        let (moments, cdf) = (Box::new(move || moments), Box::new(cdf));
        Law { low, high, support: Support::Continuous, moments, cdf, inverse: None, sampler: None }
    }

    pub fn constant(value: f64) -> Law {
        let law = Law::new((value, value), (value, 0.0), |_| 1.0);
        law.on(Support::Points([value].into())).drawn_by(move |_| value)
    }

    pub fn on(self, support: Support) -> Law {
        Law { support, ..self }
    }

    pub fn inverse(self, inverse: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Law {
        Law { inverse: Some(Box::new(inverse)), ..self }
    }

    pub fn drawn_by(self, draw: impl Fn(&mut dyn Rng) -> f64 + Send + Sync + 'static) -> Law {
        Law { sampler: Some(Box::new(draw)), ..self }
    }

    pub fn cdf(&self, x: f64) -> f64 {
        let x = if matches!(self.support, Support::Whole) { x.floor() } else { x };
        if x.is_nan() {
            x
        } else if x >= self.high {
            1.0
        } else if x < self.low || x == f64::NEG_INFINITY {
            0.0
        } else {
            (self.cdf)(x).clamp(0.0, 1.0)
        }
    }

    pub fn quantile(&self, probability: f64) -> f64 {
        match &self.inverse {
            _ if probability <= 0.0 => self.low,
            _ if probability >= 1.0 => self.high,
            Some(inverse) => inverse(probability).clamp(self.low, self.high),
            None => self.bisect(probability),
        }
    }

    /// Halves the floats between the bounds, taken in order, so it ends within 64 steps.
    fn bisect(&self, probability: f64) -> f64 {
        let order = |bits: i64| if bits < 0 { i64::MIN - bits } else { bits };
        let value = |rank| f64::from_bits(order(rank) as u64);
        let [mut low, mut high] = [self.low, self.high].map(|it| order(it.to_bits() as i64));
        while low < high {
            let middle = low + (high.abs_diff(low) / 2) as i64;
            if self.cdf(value(middle)) >= probability {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        value(low)
    }

    pub fn draw(&self, rng: &mut dyn Rng) -> f64 {
        match &self.sampler {
            Some(sampler) => sampler(rng).clamp(self.low, self.high),
            None => self.quantile(Open01.sample(rng)),
        }
    }
}

/// The mean and variance of values with weights.
pub(super) fn weighted_moments(points: &[(f64, f64)]) -> (f64, f64) {
    let total: f64 = points.iter().map(|point| point.1).sum();
    let mean: f64 = points.iter().map(|(x, weight)| x * weight).sum::<f64>() / total;
    (mean, points.iter().map(|(x, weight)| weight / total * (x - mean) * (x - mean)).sum())
}

//! Tests of whether a sample could have come from a distribution.

use crate::special::gamma_shares;

use crate::input::{InputError, refuse};

/// The result of a test of goodness of fit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GoodnessOfFit {
    /// How far the sample is from the distribution: D, or χ².
    pub statistic: f64,
    /// The chance of a sample at least so far off, if the distribution is right.
    pub p_value: f64,
}

/// The two-sided Kolmogorov-Smirnov test of a sample against a continuous distribution function,
/// whose parameters must not have been fitted to this sample.
///
/// The p-value is from Kolmogorov's limit with Vrbik's correction for the sample's size. It is
/// good to about 0.003 with 10 observations, and to 0.0003 with 100.
pub fn kolmogorov_smirnov(
    sample: &[f64],
    cdf: impl Fn(f64) -> f64,
) -> Result<GoodnessOfFit, InputError> {
    if sample.is_empty() {
        return refuse("the sample is empty");
    }
    if let Some(place) = sample.iter().position(|value| !value.is_finite()) {
        return refuse(format_args!("the sample has {} at index {place}", sample[place]));
    }
    let mut sample = sample.to_vec();
    sample.sort_unstable_by(f64::total_cmp);
    let (count, mut statistic) = (sample.len() as f64, 0f64);
    for (rank, value) in sample.into_iter().enumerate() {
        let share = cdf(value);
        if !(0.0..=1.0).contains(&share) {
            return refuse(format_args!("the CDF must be from 0 to 1, but at {value} is {share}"));
        }
        let above = share - rank as f64 / count;
        statistic = statistic.max(above).max(1.0 / count - above);
    }
    let scaled = statistic * count.sqrt();
    let corrected = scaled + 1.0 / (6.0 * count.sqrt()) + (scaled - 1.0) / (4.0 * count);
    Ok(GoodnessOfFit { statistic, p_value: kolmogorov_tail(corrected) })
}

fn kolmogorov_tail(x: f64) -> f64 {
    // Here the series is slow, and its sum is within 10⁻¹² of 1.
    if x < 0.2 {
        return 1.0;
    }
    let term = |k: f64| libm::exp(-2.0 * k * k * x * x);
    let sum = (1..=30).rev().fold(0.0, |rest, k| term(f64::from(k)) - rest);
    (2.0 * sum).clamp(0.0, 1.0)
}

/// Pearson's chi-square test of counts against `expected` ones, which are scaled to the same total
/// and so may be probabilities. `fitted` is the number of parameters estimated from these counts.
///
/// The p-value is sound when about five or more are expected in each class.
pub fn chi_square(
    observed: &[u64],
    expected: &[f64],
    fitted: usize,
) -> Result<GoodnessOfFit, InputError> {
    let classes = observed.len();
    if expected.len() != classes {
        return refuse(format_args!("{classes} classes are observed, {} expected", expected.len()));
    }
    if let Some(place) = expected.iter().position(|&it| !(it > 0.0 && it.is_finite())) {
        let value = expected[place];
        return refuse(format_args!("expected[{place}] must be positive and finite, not {value}"));
    }
    let degrees = classes.saturating_sub(fitted).saturating_sub(1);
    if degrees == 0 {
        return refuse(format_args!("{classes} classes, {fitted} fitted: no degree of freedom"));
    }
    let total: f64 = observed.iter().map(|&count| count as f64).sum();
    if total == 0.0 {
        return refuse("nothing was observed");
    }
    let scale = total / expected.iter().sum::<f64>();
    let term = |(&count, weight): (&u64, &f64)| {
        let miss = count as f64 - weight * scale;
        miss * miss / (weight * scale)
    };
    let statistic: f64 = observed.iter().zip(expected).map(term).sum();
    Ok(GoodnessOfFit { statistic, p_value: gamma_shares(degrees as f64 / 2.0, statistic / 2.0).1 })
}

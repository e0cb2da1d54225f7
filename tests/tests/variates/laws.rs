//! Theory and draws, against the figures that `reference.py` takes from SciPy.

use holdup::prelude::*;

use crate::{draws, variate};

pub struct Case {
    pub text: &'static str,
    moments: Vec<f64>,
    /// Values, each with its CDF.
    curve: Vec<(f64, f64)>,
}

pub fn cases() -> impl Iterator<Item = Case> {
    include_str!("reference.txt").lines().skip(1).map(|line| {
        let fields: Vec<_> = line.split(" | ").collect();
        let numbers = |index: usize| -> Vec<f64> {
            fields[index].split(' ').map(|it| it.parse().unwrap()).collect()
        };
        let curve = numbers(2).chunks(2).map(|pair| (pair[0], pair[1])).collect();
        Case { text: fields[0], moments: numbers(1), curve }
    })
}

/// By the Dvoretzky-Kiefer-Wolfowitz bound, a right sampler fails this once in 10,000 seeds.
fn assert_follows(case: &Case, sample: &[f64]) {
    let count = sample.len() as f64;
    let allowed = ((2.0_f64 / 1e-4).ln() / (2.0 * count)).sqrt();
    for (x, expected) in &case.curve {
        let share = sample.iter().filter(|draw| *draw <= x).count() as f64 / count;
        assert!(
            (share - expected).abs() < allowed,
            "{} at {x}: {share}, not {expected}",
            case.text
        );
    }
}

#[test]
fn every_cdf_agrees_with_scipy() {
    for Case { text, curve, .. } in cases() {
        for (x, expected) in curve {
            let found = variate(text).cdf(x);
            assert!((found - expected).abs() < 1e-7, "{text} at {x}: {found}, not {expected}");
        }
    }
}

#[test]
fn every_mean_and_variance_agrees_with_scipy() {
    for Case { text, moments, .. } in cases() {
        for (found, expected) in
            [variate(text).mean(), variate(text).variance()].into_iter().zip(moments)
        {
            let close = |found: f64| (found - expected).abs() <= 1e-5 * expected.abs();
            assert_eq!(found.is_some(), expected.is_finite(), "{text}");
            assert!(found.is_none_or(close), "{text}: {found:?}, not {expected}");
        }
    }
}

#[test]
fn draws_follow_the_cdf_from_scipy() {
    for case in cases() {
        let law = variate(case.text);
        assert_follows(&case, &draws(20_000, move |stream| stream.sample(&law)));
    }
}

#[test]
fn a_quantile_is_where_the_cdf_from_scipy_is_reached() {
    for Case { text, curve, .. } in cases() {
        let law = variate(text);
        for (x, p) in curve {
            assert!(law.quantile(p - 1e-6) <= x, "{text} below {p}");
            assert!(p == 1.0 || law.quantile(p + 1e-6) > x, "{text} above {p}");
        }
    }
}

fn antithetic_pairs(text: &str, count: usize) -> Vec<(f64, f64)> {
    let law = variate(text).by_inversion();
    draws(count, move |stream| (stream.sample(&law), Stream::antithetic("draws").sample(&law)))
}

#[test]
fn antithetic_draws_by_inversion_run_in_opposite_orders() {
    for case in cases().filter(|case| case.text != "3") {
        let mut pairs = antithetic_pairs(case.text, 40);
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
        assert!(pairs.is_sorted_by(|a, b| a.1 >= b.1), "{}", case.text);
        assert!(pairs[0].1 > pairs[39].1, "{}", case.text);
    }
}

#[test]
fn antithetic_exponentials_have_the_least_possible_correlation() {
    let pairs = antithetic_pairs("exponential(mean=1)", 50_000);
    let correlation = pairs.iter().map(|(a, b)| (a - 1.0) * (b - 1.0)).sum::<f64>() / 50_000.0;
    assert!(
        (correlation - (1.0 - std::f64::consts::PI.powi(2) / 6.0)).abs() < 0.02,
        "{correlation}"
    );
}

#[test]
fn truncation_leaves_a_mean_undefined_only_while_a_heavy_tail_remains() {
    let cauchy = Variate::cauchy(0, 1);
    assert_eq!(Variate::at_least(cauchy.clone(), 0).mean(), None);
    // The integral of x / (1 + x²) from 0 to 1, over that of 1 / (1 + x²).
    let expected = 2.0 * std::f64::consts::LN_2 / std::f64::consts::PI;
    assert!((Variate::truncated(cauchy, 0, 1).mean().unwrap() - expected).abs() < 1e-9);
}

#[test]
fn a_bad_parameter_stops_the_run_at_the_callers_line() {
    let error = Sim::block_on(async { Variate::exponential_rate(-2) }).unwrap_err().to_string();
    assert!(error.contains("exponential: `rate` must be positive, not -2"), "{error}");
    assert!(error.contains(file!()), "{error}");
}

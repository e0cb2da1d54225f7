//! Fits agree with SciPy's, and awkward samples get sensible answers.

use holdup::prelude::*;
use holdup::stats::fitting::{Kind, Ranking, rank};

fn numbers<'a>(words: impl Iterator<Item = &'a str>) -> Vec<f64> {
    words.filter_map(|word| word.parse().ok()).collect()
}

fn families(ranking: &Ranking) -> Vec<String> {
    let texts = ranking.candidates.iter().map(|it| it.variate.to_string());
    texts.map(|text| text.split('(').next().unwrap().into()).collect()
}

#[test]
fn parameters_likelihoods_tests_and_order_agree_with_scipy() {
    let samples: Vec<_> = include_str!("reference.txt").split("sample ").skip(1).collect();
    assert_eq!(samples.len(), 4);
    for sample in samples {
        let mut lines = sample.lines();
        let ranking = rank(&numbers(lines.next().unwrap().split(' ')), None).unwrap();
        let mut fits: Vec<_> =
            lines.map(|it| (it.split(' ').next().unwrap(), numbers(it.split(' ')))).collect();
        let aic = |fit: &[f64]| 2.0 * (fit[3..].len() as f64 - fit[0]);
        fits.sort_by(|one, other| aic(&one.1).total_cmp(&aic(&other.1)));
        assert_eq!(families(&ranking), fits.iter().map(|fit| fit.0).collect::<Vec<_>>());
        for (ours, (_, theirs)) in ranking.candidates.iter().zip(fits) {
            let (text, test) = (ours.variate.to_string(), ours.test.unwrap());
            assert_eq!(text.parse::<Variate>().unwrap(), ours.variate);
            assert!((ours.aic - aic(&theirs)).abs() < 1e-5, "{ours:?}");
            assert!((test.statistic / theirs[1] - 1.0).abs() < 1e-3, "{ours:?}");
            assert!((test.p_value - theirs[2]).abs() < 2e-3, "{ours:?}");
            for (found, wanted) in numbers(text.split(['=', ',', ')'])).iter().zip(&theirs[3..]) {
                assert!((found - wanted).abs() <= 1e-4 * wanted.abs(), "{text}: {wanted}");
            }
        }
    }
}

#[test]
fn zeros_and_negatives_leave_out_the_families_that_cannot_hold_them() {
    let with = |least| {
        let mut names = families(&rank(&[least, 0.5, 1.5, 2.0, 4.5], None).unwrap());
        names.sort();
        names
    };
    assert_eq!(with(0.0), ["exponential", "normal", "uniform"]);
    assert_eq!(with(-1.0), ["normal", "uniform"]);
}

#[test]
fn constants_and_tiny_samples_stand_as_they_are() {
    assert_eq!(rank(&[2.5; 9], None).unwrap().best, Variate::constant(2.5));
    assert_eq!(rank(&[1.5, 4.0], None).unwrap().best, Variate::empirical(&[1.5, 4.0]));
    assert!(rank(&[], None).is_err() && rank(&[f64::NAN], None).is_err());
}

#[test]
fn whole_numbers_are_counts_unless_said_otherwise() {
    let flips = [0.0, 1.0, 1.0, 1.0, 1.0];
    assert_eq!(rank(&flips, None).unwrap().best, Variate::bernoulli(0.8));
    assert_eq!(rank(&flips, Some(Kind::Continuous)).unwrap().best, Variate::uniform(0, 1));
    assert!(rank(&[1.5], Some(Kind::Counts)).is_err());
}

#[test]
fn rounding_does_not_move_a_narrow_distribution() {
    let ranking = rank(&[0.25, 0.5, 0.75, 1.0, 1.25].map(|it| it + 1e9), None).unwrap();
    assert!(ranking.candidates.iter().any(|it| {
        it.variate.to_string().starts_with("normal(") && it.variate.mean() == Some(1e9 + 0.75)
    }));
}

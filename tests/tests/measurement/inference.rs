//! Confidence intervals, batch means and tests of fit.

use holdup::stats::{BatchMeans, Summary, chi_square, kolmogorov_smirnov};

use crate::{assert_near, uniforms};

#[test]
fn an_interval_is_students_quantile_times_the_standard_error() {
    // From scipy.stats.t.ppf.
    for (degrees, at_95, at_99) in [
        (1, 12.706204736174694, 63.656741162871526),
        (4, 2.7764451051977934, 4.604094871349992),
        (1000, 1.9623390808264083, 2.580754698065951),
        (99_999, 1.9599877077718442, 2.575878470400052),
    ] {
        let summary: Summary = (0..=degrees).map(f64::from).collect();
        // The variance of 0 to n - 1 is n (n + 1) / 12.
        let error = (f64::from(degrees + 2) / 12.0).sqrt();
        assert_near(summary.interval(0.95).unwrap().half_width / error, at_95, 1e-8);
        assert_near(summary.interval(0.99).unwrap().half_width / error, at_99, 1e-8);
    }
}

#[test]
fn an_interval_prints_to_the_precision_asked_for() {
    let interval = Summary::from_iter([1.0, 3.0]).interval(0.95).unwrap();
    assert_eq!(format!("{interval:.2}"), "2.00 ± 12.71");
}

#[test]
#[should_panic = "such as 0.95, but this is 95"]
fn a_confidence_in_per_cent_is_refused() {
    Summary::new().interval(95.0);
}

#[test]
fn batches_double_and_leave_out_the_unfinished_one() {
    let mut batches = BatchMeans::new();
    (0..103).for_each(|it| batches.record(f64::from(it)));
    let means: Vec<_> = (0..25).map(|it| f64::from(4 * it) + 1.5).collect();
    assert_eq!((batches.count(), batches.batch_size(), batches.means()), (103, 4, &means[..]));
    // For n points on a line, it is 1 - 3 / n.
    assert_near(batches.correlation(), 0.88, 1e-12);
}

#[test]
fn batch_means_cover_the_mean_of_a_correlated_series_where_a_plain_interval_fails() {
    let (mut batched, mut plain) = (0, 0);
    for replication in 0..100 {
        let (mut batches, mut summary, mut value) = (BatchMeans::new(), Summary::new(), 0.0);
        for noise in uniforms(1, replication, "noise", 5120) {
            value = 0.9 * value + noise - 0.5;
            batches.record(value);
            summary.record(value);
        }
        batched += u32::from(batches.interval(0.95).unwrap().contains(0.0));
        plain += u32::from(summary.interval(0.95).unwrap().contains(0.0));
    }
    // The plain one is √19 times too narrow, so it covers 35%. Both bounds are three deviations.
    assert!(batched >= 88 && plain <= 50, "{batched} and {plain}");
}

#[test]
fn kolmogorov_smirnov_agrees_with_scipy() {
    for (count, power, statistic, p_value, tolerance) in [
        (20, 2.0, 0.274375, 0.08030066215320508, 3e-3),
        (100, 1.4, 0.12819364691435914, 0.06827902497254178, 3e-4),
        (1000, 1.1, 0.03554938970510069, 0.15587575014347255, 3e-5),
        (1000, 1.02, 0.007784860412936745, 0.9999999678630056, 3e-5),
        (10_000, 1.05, 0.0179971181286388, 0.0030363486682779225, 3e-6),
    ] {
        let point = |it| ((f64::from(it) + 0.5) / f64::from(count)).powf(power);
        // The mirror image is as far off, but on the other side.
        for sample in [0.0, 1.0].map(|end| (0..count).map(move |it| (end - point(it)).abs())) {
            let fit = kolmogorov_smirnov(&sample.collect::<Vec<_>>(), |x| x).unwrap();
            assert_near(fit.statistic, statistic, 1e-12);
            assert_near(fit.p_value, p_value, tolerance);
        }
    }
}

#[test]
fn chi_square_agrees_with_scipy() {
    let observed = [16, 18, 16, 14, 12, 12];
    let fit = chi_square(&observed, &[2.0, 2.0, 2.0, 2.0, 2.0, 1.0], 0).unwrap();
    assert_near(fit.statistic, 3.5, 1e-12);
    assert_near(fit.p_value, 0.6233876277495822, 1e-10);
    assert_near(chi_square(&observed, &[1.0; 6], 1).unwrap().p_value, 0.7357588823428847, 1e-10);
    assert_eq!(chi_square(&[5, 5], &[0.5, 0.5], 0).unwrap().p_value, 1.0);
}

#[test]
fn tests_of_fit_refuse_what_they_cannot_judge() {
    for (result, reason) in [
        (kolmogorov_smirnov(&[], |x| x), "empty"),
        (kolmogorov_smirnov(&[0.5, f64::NAN], |x| x), "NaN at index 1"),
        (kolmogorov_smirnov(&[2.0], |x| x), "at 2 is 2"),
        (chi_square(&[1, 2], &[1.0], 0), "2 classes are observed, 1 expected"),
        (chi_square(&[1, 2], &[1.0, 0.0], 0), "expected[1]"),
        (chi_square(&[1, 2], &[1.0, 1.0], 1), "no degree of freedom"),
        (chi_square(&[0, 0], &[1.0, 1.0], 0), "nothing was observed"),
    ] {
        assert!(result.unwrap_err().to_string().contains(reason), "{reason}");
    }
}

#[test]
fn streams_that_differ_in_name_seed_or_replication_are_independent_and_share_no_draw() {
    let all = [(1, 0, "a1"), (1, 0, "a2"), (2, 0, "a1"), (1, 1, "a1")]
        .map(|(seed, replication, name)| uniforms(seed, replication, name, 5000));
    for (place, one) in all.iter().enumerate() {
        for other in &all[..place] {
            let mut cells = [0; 64];
            for (x, y) in one.iter().zip(other) {
                cells[(x * 8.0) as usize * 8 + (y * 8.0) as usize] += 1;
            }
            assert!(chi_square(&cells, &[1.0; 64], 0).unwrap().p_value > 1e-3);
        }
    }
    let draws = all.iter().flatten().map(|draw| draw.to_bits());
    assert_eq!(draws.collect::<std::collections::BTreeSet<_>>().len(), 20_000);
}

//! Summaries, quantiles and histograms of plain series.

use holdup::stats::{Histogram, Quantiles, Summary};

use crate::{assert_near, uniforms};

fn quantiles_of(values: impl IntoIterator<Item = f64>) -> Quantiles {
    let mut quantiles = Quantiles::new();
    values.into_iter().for_each(|value| quantiles.record(value));
    quantiles
}

#[test]
fn summaries_merge_to_the_figures_of_the_whole_wherever_it_is_cut() {
    let values = [2.0, 4.0, 4.0, 4.0, 5.0, 5.0, 7.0, 9.0];
    for cut in 0..=values.len() {
        let mut summary: Summary = values[..cut].iter().copied().collect();
        summary.merge(&values[cut..].iter().copied().collect());
        assert_eq!((summary.count(), summary.min(), summary.max()), (8, Some(2.0), Some(9.0)));
        assert_near(summary.mean(), 5.0, 1e-14);
        assert_near(summary.variance(), 32.0 / 7.0, 1e-14);
        assert_near(summary.rms(), 29f64.sqrt(), 1e-14);
    }
}

#[test]
fn a_long_series_with_a_large_offset_keeps_its_variance() {
    let summary: Summary = (0..300_000).map(|it| 1e9 + f64::from(it % 3)).collect();
    assert_near(summary.variance(), 200_000.0 / 299_999.0, 1e-6);
}

#[test]
#[should_panic = "an observation must be finite, but this is NaN"]
fn a_summary_refuses_nan() {
    Summary::new().record(f64::NAN);
}

#[test]
fn the_quantiles_of_a_short_series_are_exact() {
    let quantiles = quantiles_of([10.0, -2.0, 4.0, 0.0]);
    let found = [0.0, 0.25, 0.5, 1.0].map(|share| quantiles.quantile(share).unwrap());
    assert_eq!(found, [-2.0, -0.5, 2.0, 10.0]);
}

#[test]
fn the_quantiles_of_a_long_series_are_within_the_stated_error_in_any_order() {
    // Each shape, and the point that its error is measured from, give or take `slack`.
    type Shape = (fn(f64) -> f64, f64, f64);
    let shapes: [Shape; 5] = [
        (|u| -u.ln(), 0.0, 0.0),
        (|u| (3.1 * (u - 0.5)).tan(), 0.0, 0.0),
        (|u| -(60.0 * (u - 0.5)).exp(), 0.0, 0.0),
        (|u| 1e9 + u, 1e9, 1.0),
        (|u| -1e12 - u, -1e12, 1.0),
    ];
    for (shape, origin, slack) in shapes {
        let drawn: Vec<_> = uniforms(1, 0, "shape", 16_385).into_iter().map(shape).collect();
        let mut sorted = drawn.clone();
        sorted.sort_by(f64::total_cmp);
        for order in [drawn, sorted.clone(), sorted.iter().rev().copied().collect()] {
            let quantiles = quantiles_of(order);
            for rank in (0..=16_384).step_by(512) {
                let bound = ((sorted[rank] - origin).abs() + slack) / 128.0;
                let bound = if rank % 16_384 == 0 { 0.0 } else { bound };
                assert_near(quantiles.quantile(rank as f64 / 16_384.0), sorted[rank], bound);
            }
        }
    }
}

#[test]
fn values_that_repeat_come_back_exact() {
    let quantiles = quantiles_of((0..10_000).map(|it| [0.0, 0.0, 0.0, 0.1, 255.0][it % 5]));
    assert_eq!([0.5, 0.7, 0.9].map(|it| quantiles.quantile(it).unwrap()), [0.0, 0.1, 255.0]);
}

#[test]
fn quantiles_stop_allocating_once_they_have_seen_the_range() {
    let values = || (0..200_000).map(|it| 1.0 + f64::from(it) / 1000.0);
    let mut quantiles = Quantiles::new();
    let mut pass = || allocation_counter::measure(|| values().for_each(|it| quantiles.record(it)));
    assert!(pass().bytes_max < 200_000);
    assert_eq!(pass().count_total, 0);
}

#[test]
fn a_value_on_an_edge_falls_in_the_bin_above_and_none_is_lost() {
    let mut histogram = Histogram::new(0.0, 1.0, 10).unwrap();
    [-5.0, 0.0, 0.3, 0.6, 0.7, 0.99, 1.0].into_iter().for_each(|value| histogram.record(value));
    assert_eq!(histogram.counts(), [1, 1, 0, 0, 1, 0, 0, 1, 1, 0, 1, 1]);
}

#[test]
fn impossible_bins_are_refused_with_the_reason() {
    for (made, reason) in [
        (Histogram::new(0.0, 1.0, 0), "bins, not 0"),
        (Histogram::new(0.0, 1.0, usize::MAX), "1 to 100000 bins"),
        (Histogram::new(f64::NAN, 1.0, 2), "not NaN to 1"),
        (Histogram::with_edges([1.0, 3.0, 2.0]), "2 follows 3"),
        (Histogram::with_edges([1.0, f64::INFINITY]), "one is inf"),
        (Histogram::with_edges((0..).map(f64::from)), "1 to 100001 edges"),
    ] {
        assert!(made.unwrap_err().to_string().contains(reason), "{reason}");
    }
}

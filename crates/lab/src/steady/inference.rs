//! From a series to its long-run mean: where it settles, how to batch it, and whether it drifts.

use holdup_stats::Summary;

use super::series::Series;
use crate::{Batches, Estimate};

/// The numbers of batches that are tested, in turn. Each doubles the size of a batch.
const TESTED: [usize; 5] = [320, 160, 80, 40, 20];
/// The test misses a slight correlation, so the batches used are this much longer than passed it.
const MARGIN: usize = 4;
const FEWEST_BATCHES: usize = 10;
/// So that the fewest that can be tested are left, even if half are warm-up.
const FEWEST_CELLS: usize = 40;
/// The upper 10% point of the normal distribution.
const CORRELATED: f64 = 1.282;
/// Two-sided 0.2% and 5% points of Student's t with 8 degrees of freedom: a slope in ten batches.
const CLEAR_SLOPE: f64 = 4.501;
const LIKELY_SLOPE: f64 = 2.306;
/// A spread that is this small beside the mean is rounding.
const ROUNDING: f64 = 1e-12;

/// The estimate, unless the series is too short.
pub(super) fn estimate(name: &str, series: &Series, confidence: f64) -> Option<Estimate> {
    let all = &series.means[..];
    if all.len() < FEWEST_CELLS || all.iter().any(|it| !it.is_finite()) {
        return None;
    }
    let cut = mser(all);
    let cells = &all[cut..];
    let mut counts = TESTED.into_iter().filter(|&count| count <= cells.len());
    let passed = counts.find(|&count| looks_independent(&batch(cells, count)));
    let count = passed.map_or(0, |it| it / MARGIN).max(FEWEST_BATCHES);
    // If MSER wants nearly all that it may take, less evidence of a slope will do.
    let enough = if cut >= all.len() * 9 / 20 { LIKELY_SLOPE } else { CLEAR_SLOPE };
    let batches = Batches {
        size: (cells.len() / count) as f64 * series.cell_size(),
        independent: passed.is_some(),
        warmup: cut.checked_sub(1).map_or(series.start, |last| series.ends[last]).as_f64(),
        drifting: slope_score(&batch(cells, FEWEST_BATCHES)) > enough,
    };
    let means = batch(cells, count).into_iter().collect();
    Some(Estimate { batches: Some(batches), ..Estimate::new(name.into(), &means, confidence) })
}

/// How many cells to drop, up to half, so that the rest have the least squared standard error.
fn mser(cells: &[f64]) -> usize {
    if spread(cells).is_none() {
        return 0;
    }
    let (mut rest, mut best) = (Summary::new(), (f64::INFINITY, 0));
    for (cut, &cell) in cells.iter().enumerate().rev() {
        rest.record(cell);
        let count = rest.count() as f64;
        let error = rest.variance().unwrap_or(0.0) * (count - 1.0) / (count * count);
        if cut <= cells.len() / 2 && error <= best.0 {
            best = (error, cut);
        }
    }
    best.1
}

/// The means of `count` equal batches. The cells left over are the earliest.
fn batch(cells: &[f64], count: usize) -> Vec<f64> {
    let size = cells.len() / count;
    let mean = |batch: &[f64]| batch.iter().map(|it| it / size as f64).sum();
    cells[cells.len() % count..].chunks(size).map(mean).collect()
}

/// The sum of squared deviations from the mean, unless the values are all the same.
fn spread(values: &[f64]) -> Option<f64> {
    let summary: Summary = values.iter().copied().collect();
    let varies = summary.std_dev()? > ROUNDING * summary.mean()?.abs();
    varies.then_some(summary.variance()? * (values.len() - 1) as f64)
}

/// Von Neumann's test, against positive correlation only: the other kind widens an interval.
fn looks_independent(means: &[f64]) -> bool {
    let Some(spread) = spread(means) else { return true };
    let steps: f64 = means.windows(2).map(|it| (it[1] - it[0]) * (it[1] - it[0])).sum();
    let count = means.len() as f64;
    1.0 - steps / (2.0 * spread) <= CORRELATED * ((count - 2.0) / (count * count - 1.0)).sqrt()
}

/// The size of the least-squares slope, in standard errors.
fn slope_score(means: &[f64]) -> f64 {
    let Some(spread) = spread(means) else { return 0.0 };
    let count = means.len() as f64;
    let moment = |(place, mean)| (place as f64 - (count - 1.0) / 2.0) * (mean - means[0]);
    let moment: f64 = means.iter().enumerate().map(moment).sum();
    let explained = moment * moment / (count * (count * count - 1.0) / 12.0);
    (explained * (count - 2.0) / (spread - explained).max(0.0)).sqrt()
}

//! The kinds of plot: a histogram, a level over time, and curves with their intervals.

use holdup_kernel::report::Bin;

use super::axis::Axis;
use super::canvas::{ACROSS, plot};
use crate::page::recorder::Course;

/// Bins of unequal widths are drawn by density, so that area stands for count. Gives the picture,
/// and whether that was so.
pub(in crate::page) fn histogram(bins: &[Bin]) -> (String, bool) {
    let bins: Vec<_> = bins.iter().filter(|it| (it.to - it.from).is_finite()).collect();
    let width = |bin: &Bin| bin.to - bin.from;
    let uneven = bins.windows(2).any(|it| (width(it[0]) / width(it[1]) - 1.0).abs() > 1e-6);
    let height = |bin: &Bin| bin.count as f64 / if uneven { width(bin) } else { 1.0 };
    let x = Axis::over(bins.iter().flat_map(|it| [it.from, it.to]), 0.0);
    let y = Axis::over(bins.iter().map(|it| height(it)).chain([0.0]), 0.05);
    let y = if uneven { y } else { y.whole() };
    let svg = plot(&x, &y, "value", |canvas| {
        for bin in bins.iter().filter(|it| it.count > 0) {
            canvas.bar(0, [(bin.from, 0.0), (bin.to, height(bin))]);
        }
    });
    (svg, uneven)
}

pub(in crate::page) fn level(course: &Course, end: f64, warmup: Option<f64>) -> String {
    let (low, high) = course.extremes();
    let (x, y) = (Axis::over([0.0, end], 0.0), Axis::over([0.0, low, high], 0.05));
    let whole = course.bands().all(|it| it.low.fract() == 0.0 && it.high.fract() == 0.0);
    let y = if whole { y.whole() } else { y };
    plot(&x, &y, "time", |canvas| {
        if let Some(warmup) = warmup {
            canvas.shade([(0.0, y.range.end), (warmup.min(end), y.range.start)]);
        }
        if let Some(steps) = course.steps() {
            return canvas.line(0, steps.windows(2).flat_map(|it| [it[0], (it[1].0, it[0].1)]));
        }
        let bands: Vec<_> = course.bands().collect();
        let tops = bands.iter().flat_map(|it| [(it.from, it.high), (it.to, it.high)]);
        let bottoms = bands.iter().rev().flat_map(|it| [(it.to, it.low), (it.from, it.low)]);
        canvas.band(tops.chain(bottoms));
        canvas.line(0, bands.iter().map(|it| (it.from.midpoint(it.to), it.mean)));
    })
}

/// A mean, and the half-width of its interval if it has one.
pub(in crate::page) type Mark = (f64, Option<f64>);

/// Each series has a mark, or none, for each of `values`. Numbers are joined by lines, which break
/// at a missing mark. Names are not joined, since nothing lies between them.
pub(in crate::page) fn curves(
    parameter: &str,
    values: &[String],
    series: &[Vec<Option<Mark>>],
) -> String {
    let number = |text: &String| text.parse().ok().filter(|it: &f64| it.is_finite());
    let numbers: Option<Vec<f64>> = values.iter().map(number).collect();
    let x = match &numbers {
        None => Axis::named(values, ACROSS),
        Some(numbers) => {
            let tight = Axis::over(numbers.iter().copied(), 0.0).range;
            let spare = (tight.end - tight.start) * 0.05;
            let axis = Axis::over([tight.start - spare, tight.end + spare], 0.0);
            if numbers.iter().all(|it| it.fract() == 0.0) { axis.whole() } else { axis }
        }
    };
    let place = |index: usize| numbers.as_ref().map_or(index as f64, |it| it[index]);
    let mut order: Vec<_> = (0..values.len()).collect();
    order.sort_by(|&a, &b| place(a).total_cmp(&place(b)));
    let ends = |&(mean, half): &Mark| [mean - half.unwrap_or(0.0), mean + half.unwrap_or(0.0)];
    let y = Axis::over(series.iter().flatten().flatten().flat_map(ends), 0.08);
    plot(&x, &y, parameter, |canvas| {
        for (which, marks) in series.iter().enumerate() {
            let aside = (which as f64 - (series.len() - 1) as f64 / 2.0) * 0.11;
            let at = |index: usize| place(index) + if numbers.is_some() { 0.0 } else { aside };
            for run in order.split(|&index| marks[index].is_none()) {
                let run = run.iter().filter_map(|&index| Some((at(index), marks[index]?)));
                if numbers.is_some() {
                    canvas.line(which, run.clone().map(|(x, mark)| (x, mark.0)));
                }
                for (x, mark) in run {
                    if mark.1.is_some_and(|half| half > 0.0) {
                        canvas.whisker(which, x, ends(&mark)[0], ends(&mark)[1]);
                    }
                    canvas.marker(which, (x, mark.0));
                }
            }
        }
    })
}

/// Differences and their intervals, against a line at zero, on a scale that holds `all`.
pub(in crate::page) fn differences(
    title: &str,
    names: &[String],
    marks: &[(f64, f64)],
    all: &[(f64, f64)],
) -> String {
    let x = Axis::named(names, ACROSS);
    let ends = all.iter().flat_map(|(mean, half)| [mean - half, mean + half]);
    let reach = ends.clone().fold(0.0, |most: f64, it| most.max(it.abs())) / 10.0;
    let y = Axis::over(ends.chain([-reach, reach]), 0.08);
    plot(&x, &y, title, |canvas| {
        canvas.reference((x.range.start, 0.0), (x.range.end, 0.0));
        for (at, &(mean, half)) in marks.iter().enumerate() {
            canvas.whisker(0, at as f64, mean - half, mean + half);
            canvas.marker(0, (at as f64, mean));
        }
    })
}

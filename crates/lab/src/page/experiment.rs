//! The parts of a page that come from many runs: estimates, sweep curves, comparisons, failures.

use super::canvas::MOST_SERIES;
use super::html::{Html, Plot};
use super::{MOST_PLOTS, MOST_TABLES, cell, chart, grouped, number};
use crate::amounts::split;
use crate::{Comparison, Estimate, Goal, Method, Point, Results, Verdict};

/// Every figure that any point has, in the order first met.
fn figures(results: &Results) -> Vec<&str> {
    let names = results.points.iter().flat_map(|point| &point.estimates).map(|it| it.name.as_str());
    grouped(names, |name| *name).into_iter().map(|it| it.0).collect()
}

/// The figures that people usually ask about.
fn is_leading(results: &Results, figure: &str) -> bool {
    let own = split(figure).1;
    let compared = results.comparisons.iter().any(|it| it.figure == figure);
    compared || own.contains("mean") || own == "utilisation"
}

fn with_error(mean: Option<f64>, half_width: Option<f64>) -> String {
    half_width.map_or(cell(mean), |half| format!("{} ± {}", cell(mean), number(half)))
}

pub(super) fn confidence(results: &Results) -> String {
    format!("{}%", (results.confidence * 1e8).round() / 1e6)
}

pub(super) fn estimates(html: &mut Html, results: &Results) {
    let level = confidence(results);
    if let [point] = &results.points[..] {
        let count = if results.method == Method::BatchMeans { "batches" } else { "replications" };
        let row = |it: &Estimate| {
            let ends = it.interval.map(|it| [it.half_width, it.low(), it.high()].map(number));
            let [half, low, high] = ends.unwrap_or_default();
            vec![it.name.clone(), cell(it.mean), half, low, high, it.count.to_string()]
        };
        let header = ["figure", "mean", &format!("± ({level})"), "low", "high", count];
        return html.table(&header, point.estimates.iter().map(row));
    }
    html.element("p", &format!("Each mean, with the half-width of its {level} interval."));
    let parts = grouped(figures(results), |figure| split(figure).0);
    for (part, figures) in parts.iter().take(MOST_TABLES) {
        let own = figures.iter().map(|it| split(it).1);
        let header: Vec<_> = [*part, "replications"].into_iter().chain(own).collect();
        let row = |point: &Point| {
            let cells = figures.iter().map(|figure| {
                let mean = point.estimate(figure).and_then(|it| it.mean);
                let cell = with_error(mean, point.interval(figure).map(|it| it.half_width));
                match point
                    .estimate(figure)
                    .filter(|it| it.mean.is_some() && it.count < point.replications)
                {
                    Some(Estimate { count, .. }) => {
                        format!("{cell} ({count} of {} runs)", point.replications)
                    }
                    None => cell,
                }
            });
            [point.label(), point.replications.to_string()].into_iter().chain(cells).collect()
        };
        html.table(&header, results.points.iter().map(row));
    }
    html.left_out(parts.len().saturating_sub(MOST_TABLES));
}

/// A plot for each figure. The parameter with the most values goes across, a numeric one if there
/// is one, and each setting of the others is a series.
pub(super) fn curves(html: &mut Html, results: &Results) {
    let values = |which: usize| -> Vec<String> {
        let all = results.points.iter().map(|point| &point.parameters[which].1);
        grouped(all, |it| *it).into_iter().map(|it| it.0.clone()).collect()
    };
    let merit = |&which: &usize| {
        let values = values(which);
        (values.len() > 1, values.iter().all(|it| it.parse::<f64>().is_ok()), values.len())
    };
    let Some(across) = (0..results.swept.len()).rev().max_by_key(merit) else { return };
    let values = values(across);
    let series = grouped(&results.points, |point| {
        let mut rest = Point { parameters: point.parameters.clone(), ..Point::default() };
        rest.parameters.remove(across);
        rest.label()
    });
    let plot = |(figure, series): (&str, &[(String, Vec<&Point>)])| {
        let marks = series.iter().map(|(_, points)| {
            let mark = |value: &String| {
                let point = points.iter().find(|it| it.parameters[across].1 == *value)?;
                let estimate = point.estimate(figure)?;
                Some((estimate.mean?, estimate.interval.map(|it| it.half_width)))
            };
            values.iter().map(mark).collect::<Vec<_>>()
        });
        let marks: Vec<_> = marks.collect();
        let any_interval = marks.iter().flatten().flatten().any(|it| it.1.is_some());
        let note = match any_interval {
            true => format!("mean and {} interval", confidence(results)),
            false => "too few replications for intervals".into(),
        };
        let svg = chart::curves(&results.swept[across], &values, &marks);
        let legend = series.iter().map(|it| it.0.clone()).filter(|it| !it.is_empty()).collect();
        Plot { title: figure.into(), note, svg, legend }
    };
    let draw = |html: &mut Html, figures: &[&str]| {
        let all = figures.iter().flat_map(|&it| series.chunks(MOST_SERIES).map(move |of| (it, of)));
        html.plots(all.clone().take(MOST_PLOTS).map(plot));
        html.left_out(all.count().saturating_sub(MOST_PLOTS));
    };
    let (leading, others): (Vec<_>, Vec<_>) =
        figures(results).into_iter().partition(|it| is_leading(results, it));
    if leading.is_empty() || others.is_empty() {
        return draw(html, &[leading, others].concat());
    }
    draw(html, &leading);
    html.raw("<details>").element("summary", "The other figures");
    draw(html, &others);
    html.raw("</details>\n");
}

pub(super) fn comparisons(html: &mut Html, results: &Results) {
    let label = |point: usize| results.points[point].label();
    let groups = grouped(&results.comparisons, |it| (&it.figure, it.first, it.goal == Goal::Low));
    for ((figure, first, low), group) in groups.iter().take(MOST_TABLES) {
        let (baseline, better) = (label(*first), if *low { "Lower" } else { "Higher" });
        let what = format!("{figure}, less its value at {baseline}. {better} is better.");
        let row = |it: &&Comparison| {
            let verdict = match it.verdict {
                Verdict::First => "worse".to_owned(),
                Verdict::Second => "better".into(),
                Verdict::CannotTell if it.is_tied() => "the same in every pair".into(),
                Verdict::CannotTell => "the data cannot tell".into(),
            };
            let (mean, half) = it.difference.map(|it| (it.mean, it.half_width)).unzip();
            vec![label(it.second), with_error(mean, half), verdict, it.pairs.to_string()]
        };
        let difference = format!("difference ({})", confidence(results));
        html.element("p", &what);
        html.table(&["setting", &difference, "verdict", "pairs"], group.iter().map(row));
        let marks = group.iter().filter_map(|it| {
            let values = results.points[it.second].parameters.iter().map(|it| it.1.as_str());
            let name = values.collect::<Vec<_>>().join(", ");
            it.difference.map(|it| (name, (it.mean, it.half_width)))
        });
        let (names, marks): (Vec<_>, Vec<_>) = marks.unzip();
        let plots = names.chunks(4).zip(marks.chunks(4)).map(|(names, some)| Plot {
            title: format!("{figure}: difference"),
            note: "an interval that crosses zero cannot tell".into(),
            svg: chart::differences(&results.swept.join(", "), names, some, &marks),
            legend: Vec::new(),
        });
        html.plots(plots.take(MOST_PLOTS));
    }
    html.left_out(groups.len().saturating_sub(MOST_TABLES));
}

/// Whatever a reader should know before trusting the figures.
pub(super) fn troubles(results: &Results) -> Vec<String> {
    let mut all: Vec<_> = results.problems.iter().map(|it| format!("error: {it}")).collect();
    if results.interrupted {
        all.push("The experiment was interrupted. This is what had finished.".into());
    }
    let at = |it: &Point| if it.parameters.is_empty() { it.label() } else { it.label() + ": " };
    for point in results.points.iter().filter(|it| it.failed > 0) {
        let (failed, of) = (point.failed, point.failed + point.replications);
        let mut text =
            format!("{}{failed} of {of} replications failed, and are left out", at(point));
        for failure in &point.failures {
            let (which, message, flags) = (failure.replication, &failure.message, &failure.repeat);
            text += &format!("\n\nreplication {which}: {message}\nrepeat it with {flags}");
        }
        all.push(text);
    }
    for point in &results.points {
        all.extend(point.warnings.iter().map(|it| format!("warning: {}{it}", at(point))));
    }
    all.extend(
        results
            .comparisons
            .iter()
            .filter_map(|it| Some(format!("warning: {}", it.warning.as_ref()?))),
    );
    all
}

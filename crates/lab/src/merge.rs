//! One row for collectors that have the same name in several regions.
//!
//! It holds the figures that follow exactly from the regions' own. Quantiles and the extremes of a
//! sum of levels do not, and are left without data.

use std::collections::{BTreeMap, BTreeSet};

use holdup_kernel::report::{Bin, Statistics};

type Rows<'a> = &'a [&'a Statistics];

/// The merged row of these, if their kind has one.
///
/// For Holdup's own crates: it may change in any release.
#[doc(hidden)]
pub fn merged_row(name: &str, rows: Rows<'_>) -> Option<Statistics> {
    let (kind, figure): (_, fn(&str, Rows<'_>) -> Option<f64>) = match rows.first()?.kind() {
        "tally" => ("tally", pooled),
        "histogram" => ("histogram", pooled),
        "counter" => ("counter", summed),
        "level" => ("level", summed),
        _ => return None,
    };
    let add = |row: Statistics, (name, _)| match rows[0].amounts().any(|it| it == name) {
        true => row.with_amount(name, figure(name, rows)),
        false => row.with(name, figure(name, rows)),
    };
    Some(rows[0].figures().fold(Statistics::new(name, kind), add).with_bins(bins(rows)))
}

/// The merged rows that a report of regions leaves out, since only one region has the collector.
/// Other replications may have it in several, so an experiment needs them.
pub(crate) fn lone_rows<'a>(report: &'a [Statistics]) -> Vec<Statistics> {
    let key = |row: &'a Statistics| Some((row.name().split_once('.')?.1, row.kind()));
    let mut counts = BTreeMap::<_, usize>::new();
    report.iter().filter_map(key).for_each(|key| *counts.entry(key).or_default() += 1);
    let is_merged = |row: &Statistics| counts.get(&(row.name(), row.kind())) > Some(&1);
    let mut taken: BTreeSet<_> = report.iter().map(Statistics::name).collect();
    let lone = |row| merged_row(key(row).filter(|it| taken.insert(it.0))?.0, &[row]);
    report.iter().filter(|row| !is_merged(row)).filter_map(lone).collect()
}

fn summed(figure: &str, rows: Rows<'_>) -> Option<f64> {
    match figure {
        "min" | "max" => None,
        _ => rows.iter().map(|row| row.figure(figure)).sum(),
    }
}

/// The figure of all the observations together.
fn pooled(figure: &str, rows: Rows<'_>) -> Option<f64> {
    let each = |figure| rows.iter().filter_map(move |row| row.figure(figure));
    let count: f64 = each("count").sum();
    let total = |of: &dyn Fn(&Statistics, f64) -> Option<f64>| -> f64 {
        rows.iter().filter_map(|row| of(row, row.figure("count")?)).sum()
    };
    let mean = total(&|row, count| Some(count * row.figure("mean")?)) / count;
    let square = |value: f64| value * value;
    let value = match figure {
        "count" => count,
        "mean" => mean,
        "min" => each("min").reduce(f64::min)?,
        "max" => each("max").reduce(f64::max)?,
        "rms" => (total(&|row, count| Some(count * square(row.figure("rms")?))) / count).sqrt(),
        "std_dev" if count > 1.0 => {
            let within = total(&|row, count| Some((count - 1.0) * square(row.figure("std_dev")?)));
            let between = total(&|row, count| Some(count * square(row.figure("mean")? - mean)));
            ((within + between) / (count - 1.0)).sqrt()
        }
        _ => return None,
    };
    Some(value).filter(|it| !it.is_nan())
}

/// The sums of the bins, if every region has the same ones.
fn bins(rows: Rows<'_>) -> Vec<Bin> {
    let edges = |row: &Statistics| row.bins().iter().map(|it| (it.from, it.to)).collect::<Vec<_>>();
    if rows.iter().any(|row| edges(row) != edges(rows[0])) {
        return Vec::new();
    }
    let sum = |(index, bin): (usize, &Bin)| Bin {
        count: rows.iter().map(|row| row.bins()[index].count).sum(),
        ..*bin
    };
    rows[0].bins().iter().enumerate().map(sum).collect()
}

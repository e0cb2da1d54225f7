//! Results as the runner prints them.

use std::fmt::{Display, Formatter, Result};

use holdup_kernel::report::Statistics;
use holdup_stats::Interval;
use holdup_support::number::counted;
use holdup_support::statistics::{ROWS_SHOWN, tables};

use crate::{Comparison, Estimate, Failure, Method, Point, Results, Verdict};

impl Display for Results {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let source = match self.method {
            Method::Replications => "replications",
            Method::BatchMeans => "batch means",
        };
        let percent = (self.confidence * 1e8).round() / 1e6;
        write!(f, "{percent}% intervals from {source} (seed {})", self.settings.seed)?;
        self.points.iter().try_for_each(|point| self.write_point(f, point))?;
        for comparison in &self.comparisons {
            self.write_comparison(f, comparison)?;
            comparison.warning.iter().try_for_each(|warning| write!(f, "\nwarning: {warning}"))?;
        }
        if self.interrupted {
            write!(f, "\n\ninterrupted: these are the results so far")?;
        }
        Ok(())
    }
}

impl Results {
    fn write_point(&self, f: &mut Formatter<'_>, point: &Point) -> Result {
        let mut heading = vec![point.label()];
        if self.method == Method::Replications {
            heading.push(counted(point.replications, "replication"));
        }
        heading.extend((point.failed > 0).then(|| format!("{} failed", point.failed)));
        heading.retain(|it| !it.is_empty());
        writeln!(f)?;
        if !heading.is_empty() {
            write!(f, "\n{}", heading.join(", "))?;
        }
        let rows: Vec<_> = point.estimates.iter().map(|it| self.row(it)).collect();
        rows.chunks(ROWS_SHOWN).try_for_each(|it| write!(f, "\n{}", tables(it)))?;
        if let Some(warmup) = point.suggested_warmup() {
            write!(f, "\nsuggested warm-up: {}", rounded(warmup, warmup))?;
        }
        point.warnings.iter().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }

    fn row(&self, estimate: &Estimate) -> Statistics {
        let Estimate { name, count, mean, interval, batches } = estimate;
        let row = Statistics::new(name, "figure")
            .with("mean", *mean)
            .with("±", interval.map(|it| it.half_width));
        match self.method {
            Method::Replications => row.with("runs", *count as f64),
            Method::BatchMeans => row
                .with("batches", *count as f64)
                .with("batch_size", batches.as_ref().map(|it| it.size))
                .with("warmup", batches.as_ref().map(|it| it.warmup)),
        }
    }

    fn write_comparison(&self, f: &mut Formatter<'_>, comparison: &Comparison) -> Result {
        let Comparison { figure, first, second, pairs, difference, verdict, .. } = comparison;
        let gap = if *second == 1 { "\n\n" } else { "\n" };
        let [first, second] = [first, second].map(|&it| self.points[it].label());
        write!(f, "{gap}{figure} at {second} less at {first}: ")?;
        let Some(Interval { mean, half_width, .. }) = *difference else {
            return write!(f, "too few pairs to tell");
        };
        let scale = if half_width > mean.abs() * 1e-9 { half_width } else { mean };
        let [mean, half_width] = [mean, half_width].map(|it| rounded(it, scale));
        write!(f, "{mean} ± {half_width} over {pairs} pairs; ")?;
        match verdict {
            Verdict::First => write!(f, "{first} is better"),
            Verdict::Second => write!(f, "{second} is better"),
            Verdict::CannotTell if comparison.is_tied() => write!(f, "the same in every pair"),
            Verdict::CannotTell => write!(f, "the data cannot tell which is better"),
        }
    }
}

/// `value`, with the decimal places that show three figures of `scale`.
fn rounded(value: f64, scale: f64) -> String {
    let places = if scale == 0.0 { 0.0 } else { 2.0 - libm::log10(scale.abs()).floor() };
    format!("{value:.*}", places.max(0.0) as usize)
}

impl Display for Failure {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let Failure { replication, message, repeat } = self;
        write!(f, "replication {replication}: {message}\n  repeat with {repeat}")
    }
}

//! Results as one JSON object.

use holdup_kernel::Time;
use holdup_stats::Interval;
use serde_json::{Map, Value, json};

use crate::{Comparison, Estimate, Goal, Histogram, Method, Point, Results, Verdict};

/// Raised only if a key changes its meaning; new keys may come at any time.
const VERSION: u32 = 1;

impl Results {
    /// The object that the runner prints with `--json`.
    ///
    /// For Holdup's own crates: it may change in any release.
    #[doc(hidden)]
    pub fn to_json(&self) -> Value {
        json!({
            "version": VERSION,
            "method": match self.method {
                Method::Replications => "replications",
                Method::BatchMeans => "batch_means",
            },
            "confidence": self.confidence,
            "seed": self.settings.seed,
            "until": self.settings.until.map(Time::as_f64),
            "warmup": self.settings.warmup.map(Time::as_f64),
            "parameters": self.settings.parameters,
            "swept": self.swept,
            "points": self.points.iter().map(point).collect::<Value>(),
            "comparisons": self.comparisons.iter().map(comparison).collect::<Value>(),
            "recalled": self.recalled,
            "interrupted": self.interrupted,
            "problems": self.problems,
        })
    }
}

fn point(point: &Point) -> Value {
    let parameters = point.parameters.iter().map(|(name, value)| (name.clone(), json!(value)));
    let failures = point.failures.iter().map(
        |it| json!({ "replication": it.replication, "message": it.message, "repeat": it.repeat }),
    );
    json!({
        "parameters": parameters.collect::<Map<_, _>>(),
        "replications": point.replications,
        "figures": point.estimates.iter().map(estimate).collect::<Map<_, _>>(),
        "histograms": point.histograms.iter().map(histogram).collect::<Map<_, _>>(),
        "suggested_warmup": point.suggested_warmup(),
        "failed": point.failed,
        "failures": failures.collect::<Value>(),
        "warnings": point.warnings,
    })
}

fn interval(mean: Option<f64>, interval: Option<Interval>, count: u64) -> Value {
    json!({
        "mean": mean,
        "half_width": interval.map(|it| it.half_width),
        "low": interval.map(|it| it.low()),
        "high": interval.map(|it| it.high()),
        "count": count,
    })
}

fn estimate(estimate: &Estimate) -> (String, Value) {
    let mut object = interval(estimate.mean, estimate.interval, estimate.count);
    if let Some(batches) = &estimate.batches {
        object["batch_size"] = batches.size.into();
        object["independent"] = batches.independent.into();
        object["warmup"] = batches.warmup.into();
        object["drifting"] = batches.drifting.into();
    }
    (estimate.name.clone(), object)
}

fn histogram(Histogram { name, bins }: &Histogram) -> (String, Value) {
    let bins = bins.iter().map(|it| json!({ "from": it.from, "to": it.to, "count": it.count }));
    (name.clone(), bins.collect())
}

fn comparison(it: &Comparison) -> Value {
    json!({
        "figure": it.figure,
        "goal": if it.goal == Goal::Low { "low" } else { "high" },
        "first": it.first,
        "second": it.second,
        "difference": interval(it.difference.map(|it| it.mean), it.difference, it.pairs),
        "better": match it.verdict {
            Verdict::First => Some(it.first),
            Verdict::Second => Some(it.second),
            Verdict::CannotTell => None,
        },
        "warning": it.warning,
    })
}

//! A report as one JSON object.

use std::fmt;

use holdup_kernel::report::{Blocked, Statistics};
use holdup_kernel::{Ending, Report, SimError};
use serde_json::{Map, Value, json};

/// Raised only if a key changes its meaning; new keys may come at any time.
const VERSION: u32 = 1;

pub(super) fn report(report: &Report) -> Value {
    let mut object = outline(report);
    object["blocked"] = report.blocked().iter().map(blocked).collect();
    object
}

/// An [`outline`], which displays with these as its `blocked`.
pub(super) struct Streamed<'a>(pub &'a Value, pub &'a [Blocked]);

impl fmt::Display for Streamed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separator = |index, first| if index == 0 { first } else { "," };
        for (index, (key, value)) in self.0.as_object().into_iter().flatten().enumerate() {
            write!(f, "{}{}:", separator(index, "{"), json!(key))?;
            if key != "blocked" {
                write!(f, "{value}")?;
                continue;
            }
            f.write_str("[")?;
            for (index, it) in self.1.iter().enumerate() {
                write!(f, "{}{}", separator(index, ""), blocked(it))?;
            }
            f.write_str("]")?;
        }
        f.write_str("}")
    }
}

/// The report with nobody in `blocked`.
pub(super) fn outline(report: &Report) -> Value {
    let likely = report.likely_deadlock().map(|deadlock| format!("likely {deadlock}"));
    let parameters = report.parameters().iter().map(|it| (it.name.clone(), json!(it.value)));
    let statistics = report.statistics().iter().map(|it| (it.name().to_owned(), statistics(it)));
    let mut object = json!({
        "version": VERSION,
        "end_time": report.end_time().as_f64(),
        "events": report.events(),
        "seed": report.seed(),
        "ending": match report.ending() {
            Ending::Drained => "drained",
            Ending::Reached => "reached",
            Ending::Stopped => "stopped",
            _ => "paused",
        },
        "parameters": parameters.collect::<Map<_, _>>(),
        "statistics": statistics.collect::<Map<_, _>>(),
        "blocked": [],
        "deadlock": report.deadlock().map(|deadlock| deadlock.processes()),
                "warnings": report.warnings().iter().chain(&likely).collect::<Vec<_>>(),
    });
    if let Some(deadlock) = report.likely_deadlock() {
        object["likely_deadlock"] = deadlock.processes().into();
    }
    if let Some(calendar) = report.calendar() {
        object["start_date"] = calendar.start().into();
        object["end_date"] = calendar.date(report.end_time()).into();
    }
    object
}

/// A failure, with the report up to it if there is one.
pub(super) fn failure(so_far: Option<&Report>, error: &SimError) -> Value {
    let bare = || json!({ "version": VERSION, "end_time": error.time().as_f64() });
    let mut object = so_far.map_or_else(bare, report);
    object["ending"] = json!("failed");
    object["error"] = json!({
        "message": error.message(),
        "process": error.process(),
        "place": error.place().map(ToString::to_string),
        "repeat": error.repeat_flags(),
    });
    object
}

fn statistics(statistics: &Statistics) -> Value {
    let figures = statistics.figures().map(|(name, value)| (name.to_owned(), number(value)));
    let mut object =
        json!({ "kind": statistics.kind(), "figures": figures.collect::<Map<_, _>>() });
    if !statistics.bins().is_empty() {
        let bins = statistics.bins().iter();
        object["bins"] =
            bins.map(|it| json!({ "from": it.from, "to": it.to, "count": it.count })).collect();
    }
    object
}

/// Counts are written as integers.
fn number(value: Option<f64>) -> Value {
    match value {
        Some(value) if value.fract() == 0.0 && value.abs() < 1e15 => json!(value as i64),
        other => json!(other),
    }
}

fn blocked(blocked: &Blocked) -> Value {
    json!({
        "process": blocked.process,
        "waits": blocked.waits,
        "since": blocked.since.as_f64(),
        "place": blocked.place.as_ref().map(ToString::to_string),
        "hint": blocked.hint,
    })
}

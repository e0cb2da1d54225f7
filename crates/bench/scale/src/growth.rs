//! Time and memory at three sizes, each ten times the last.

use anyhow::Result;

use crate::case::{Case, Cost};

const LARGE: [u64; 3] = [10_000, 100_000, 1_000_000];
/// For the cases that are quadratic by their nature.
const SMALL: [u64; 3] = [100, 1000, 10_000];

const CASES: [(&str, Case, [u64; 3]); 11] = [
    ("pending timers", Case::Timers, LARGE),
    ("timers at one instant", Case::Simultaneous, LARGE),
    ("cancelled timers", Case::Cancelled, LARGE),
    ("sleeping processes", Case::Sleepers, LARGE),
    ("waiters in one line", Case::Waiters, LARGE),
    ("deferred messages", Case::Deferred, LARGE),
    ("entities", Case::Entities, LARGE),
    ("wait_until, 10 instants", Case::ConditionsInTenInstants, LARGE),
    ("a Watched each, n instants", Case::Watchers, LARGE),
    ("wait_until, n instants", Case::ConditionsInTurn, SMALL),
    ("select, newest first", Case::Selections, SMALL),
];

pub struct Curve {
    pub label: &'static str,
    /// Each size, with the cost of one item beyond that of a run with a single item.
    pub points: Vec<(u64, Cost)>,
}

pub fn measure(rounds: u32) -> Result<Vec<Curve>> {
    let curve = |(label, case, sizes): (_, Case, [u64; 3])| {
        let base = case.measure(1, rounds)?;
        let point = |n| {
            let cost = case.measure(n, rounds)?;
            let each = |all: f64, base: f64| (all - base).max(0.0) / n as f64;
            let (seconds, bytes) = (each(cost.seconds, base.seconds), each(cost.bytes, base.bytes));
            Ok((n, Cost { seconds, bytes }))
        };
        Ok(Curve { label, points: sizes.into_iter().map(point).collect::<Result<_>>()? })
    };
    CASES.into_iter().map(curve).collect()
}

pub fn print(curves: &[Curve]) {
    println!("| n of | n | ns each | bytes each |\n|---|---|---|---|");
    for Curve { label, points } in curves {
        let column = |figure: fn(&(u64, Cost)) -> String| {
            points.iter().map(figure).collect::<Vec<_>>().join(" / ")
        };
        let sizes = column(|(n, _)| format!("1e{}", n.ilog10()));
        let times = column(|(_, cost)| format!("{:.0}", cost.seconds * 1e9));
        let bytes = column(|(_, cost)| format!("{:.0}", cost.bytes));
        println!("| {label} | {sizes} | {times} | {bytes} |");
    }
}

//! Which figures of a stored run are amounts, if its store does not say. A wrong "no" costs only a
//! warning, whereas a wrong "yes" would give a wrong mean, so this says yes only when it is sure.

use std::collections::{BTreeMap, BTreeSet};

use crate::Figure;

/// The built-in figures that are amounts in every kind of row that has them.
const NAMES: &str = "arrived blocked bytes copies count created cycles departed down dropped frames \
    garbled gave_up heard in_flight inside items lost max_items max_line max_occupancy mean_in_use \
    mean_items mean_line mean_occupancy packets preempted pushed rate reneged rounds served ships \
    stopped stops tonnes trains turned_away unclaimed utilisation waiting working";

/// How far from 1 the shares of an entity's states may add up to.
const ROUNDING: f64 = 1e-9;

/// A figure's part, and its own name.
pub(crate) fn split(figure: &str) -> (&str, &str) {
    figure.rsplit_once('.').unwrap_or(("", figure))
}

pub(crate) fn infer_amounts(figures: &[Figure]) -> BTreeSet<String> {
    let rows: Vec<_> =
        figures.chunk_by(|one, next| split(&one.name).0 == split(&next.name).0).collect();
    let (mut amounts, mut rest) = (BTreeSet::new(), &rows[..]);
    while !rest.is_empty() {
        let states = rows_of_states(rest);
        let (taken, later) = rest.split_at(states.unwrap_or(1));
        let names = taken.iter().copied().flatten().map(|it| &it.name);
        amounts.extend(names.filter(|it| states.is_some() || is_known(split(it).1)).cloned());
        rest = later;
    }
    // A run may have been stored without a merged row, if only one region had the collector.
    let mut regions = BTreeMap::<_, usize>::new();
    let unqualified = figures.iter().filter_map(|it| it.name.split_once('.'));
    unqualified.for_each(|(_, name)| *regions.entry(name).or_default() += 1);
    amounts.retain(|name| regions.get(name.as_str()) < Some(&2));
    amounts
}

fn is_known(name: &str) -> bool {
    // A part with several queues puts a word before each one's figures.
    let prefixes = ["joint_", "put_", "get_", "fill_", "drain_", "send_", "recv_"];
    let name = prefixes.iter().find_map(|it| name.strip_prefix(it)).unwrap_or(name);
    NAMES.split(' ').any(|it| it == name)
}

/// How many of these rows, from the first, are an entity's states, which are in alphabetical order
/// and have shares that add up to 1. Dots in their names make one row look like several.
fn rows_of_states(rows: &[&[Figure]]) -> Option<usize> {
    let total = |row: &[Figure]| -> Option<f64> {
        row.iter().map(|it| it.value.filter(|value| (0.0..=1.0).contains(value))).sum()
    };
    // A row of zeros might as well be that of a part whose name begins like the entity's.
    let mut sum = total(rows[0]).filter(|&it| it > 0.0)?;
    let mut count = 1;
    while sum < 1.0 - ROUNDING {
        sum += total(rows.get(count)?)?;
        count += 1;
    }
    let names: Vec<_> = rows[..count].iter().copied().flatten().map(|it| &*it.name).collect();
    (sum < 1.0 + ROUNDING && names.is_sorted() && are_of_one_part(&names)).then_some(count)
}

/// Whether all begin with the part of one of them. A decimal point is not taken to end a part.
fn are_of_one_part(names: &[&str]) -> bool {
    let is_under = |part: &str| {
        names.iter().all(|it| it.strip_prefix(part).is_some_and(|rest| rest.starts_with('.')))
    };
    names.iter().any(|name| {
        let (part, figure) = split(name);
        let is_digit = |it: char| it.is_ascii_digit();
        let is_decimal = part.ends_with(is_digit) && figure.starts_with(is_digit);
        is_under(part) || is_decimal && is_under(split(part).0)
    })
}

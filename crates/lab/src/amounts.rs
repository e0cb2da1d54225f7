//! Which figures of a stored run are amounts, if its store does not say. A wrong "no" costs only a
//! warning, whereas a wrong "yes" would give a wrong mean, so this says yes only when it is sure.

use std::collections::BTreeSet;

use crate::Figure;

/// The built-in figures that are amounts in every kind of row that has them.
const NAMES: &str = "arrived blocked bytes copies count created cycles departed down dropped frames \
    garbled gave_up heard in_flight inside items lost max_items max_line max_occupancy mean_in_use \
    mean_items mean_line mean_occupancy packets preempted pushed rate reneged rounds served ships \
    stopped stops tonnes trains turned_away unclaimed utilisation waiting working";

/// A figure's part, and its own name.
pub(crate) fn split(figure: &str) -> (&str, &str) {
    figure.rsplit_once('.').unwrap_or(("", figure))
}

pub(crate) fn infer_amounts(figures: &[Figure]) -> BTreeSet<String> {
    let rows = figures.chunk_by(|one, next| split(&one.name).0 == split(&next.name).0);
    let amounts = rows.flat_map(|row| {
        let is_entity = is_of_states(row);
        row.iter().filter(move |it| is_entity || is_known(split(&it.name).1))
    });
    amounts.map(|it| it.name.clone()).collect()
}

fn is_known(name: &str) -> bool {
    // A part with several queues puts a word before each one's figures.
    let prefixes = ["joint_", "put_", "get_", "fill_", "drain_", "send_", "recv_"];
    let name = prefixes.iter().find_map(|it| name.strip_prefix(it)).unwrap_or(name);
    NAMES.split(' ').any(|it| it == name)
}

/// An entity's row has its states in alphabetical order, with shares that add up to 1.
fn is_of_states(row: &[Figure]) -> bool {
    let share = |it: &Figure| it.value.filter(|value| (0.0..=1.0).contains(value));
    let total: Option<f64> = row.iter().map(share).sum();
    row.is_sorted_by_key(|it| &it.name) && total.is_some_and(|it| (it - 1.0).abs() < 1e-9)
}

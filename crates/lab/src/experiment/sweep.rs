//! The values of a swept parameter, their text form, and the grid that several make.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::str::FromStr;

use crate::LabError;
use crate::error::refuse;

/// A grid with more points than this is taken for a slip.
const MOST_POINTS: usize = 10_000;
/// With this many digits on each side of the point, a range's arithmetic fits in an `i128`.
const MOST_DIGITS: usize = 18;

/// A parameter and the values to try.
///
/// Its text is `NAME=` and a list of values and ranges: `servers=1..4,8`, `rate=0.5..0.9:0.1`.
/// A range includes both ends. A comma inside brackets belongs to its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sweep {
    pub(super) name: String,
    values: Vec<String>,
}

impl Sweep {
    pub(super) fn new(name: String, values: impl IntoIterator<Item: Display>) -> Sweep {
        // One more than the limit is enough to be refused, even from an endless range.
        let values = values.into_iter().take(MOST_POINTS + 1).map(|it| it.to_string()).collect();
        Sweep { name, values }
    }

    /// The parameter's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its values, as `--set` would give them.
    pub fn values(&self) -> &[String] {
        &self.values
    }
}

impl FromStr for Sweep {
    type Err = LabError;

    fn from_str(text: &str) -> Result<Sweep, LabError> {
        let Some((name, list)) = text.split_once('=').filter(|it| !it.0.trim().is_empty()) else {
            refuse!("write it as NAME=1..4, NAME=0.5..0.9:0.1 or NAME=A,B,C");
        };
        let mut values = Vec::new();
        for item in items(list)? {
            match item.split_once("..") {
                Some((from, rest)) if from.trim().parse::<f64>().is_ok() => {
                    values.extend(range(from, rest, MOST_POINTS.saturating_sub(values.len()))?);
                }
                _ if item.is_empty() => refuse!("a value is missing"),
                _ => values.push(item.to_owned()),
            }
        }
        Ok(Sweep { name: name.trim().into(), values })
    }
}

/// Splits at the commas that are outside brackets.
fn items(list: &str) -> Result<Vec<&str>, LabError> {
    let mut depth = 0_usize;
    let items = list.split(|letter| {
        match letter {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        letter == ',' && depth == 0
    });
    let items = items.map(str::trim).collect();
    if depth > 0 {
        refuse!("a bracket is not closed");
    }
    Ok(items)
}

/// Counts in whole units of the last decimal place, so that 0.1 three times is 0.3.
fn range(from: &str, rest: &str, room: usize) -> Result<Vec<String>, LabError> {
    let rest = rest.strip_prefix('=').unwrap_or(rest);
    let (to, step) = rest.split_once(':').map_or((rest, None), |(to, step)| (to, Some(step)));
    let numbers = [from, to, step.unwrap_or("1")].map(str::trim);
    let places = numbers.iter().filter_map(|it| Some(it.split_once('.')?.1.len())).max();
    let places = places.unwrap_or(0);
    let [first, last, stride] = numbers.map(|it| units(it, places));
    let (first, last, stride) = (first?, last?, stride?);
    let [from, to, _] = numbers;
    if step.is_none() && places > 0 {
        refuse!("a range of fractions needs a step, as in {from}..{to}:0.1");
    } else if stride <= 0 {
        refuse!("the step must be more than 0");
    } else if last < first {
        refuse!("the range is empty; did you mean {to}..{from}?");
    }
    let count = (last - first) / stride + 1;
    if count > room as i128 {
        refuse!("the range has {count} values, and a sweep has at most {MOST_POINTS} points");
    }
    let one = 10_i128.pow(places as u32);
    let text = |units: i128| {
        let sign = if units < 0 { "-" } else { "" };
        let text = format!("{sign}{}.{:0places$}", units.abs() / one, units.abs() % one);
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    };
    Ok((0..count).map(|index| text(first + index * stride)).collect())
}

fn units(number: &str, places: usize) -> Result<i128, LabError> {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    if whole.len().max(places) > MOST_DIGITS {
        refuse!("a range's numbers have at most {MOST_DIGITS} digits on each side of the point");
    }
    match format!("{whole}{fraction:0<places$}").parse() {
        Ok(units) if number.parse::<f64>().is_ok() => Ok(units),
        _ => refuse!("a range needs plain decimal numbers, and `{number}` is not one"),
    }
}

/// Every combination, with the last sweep changing fastest.
pub(super) fn grid(sweeps: &[Sweep]) -> Result<Vec<Vec<(String, String)>>, LabError> {
    let (mut names, mut size) = (BTreeSet::new(), 1_usize);
    for Sweep { name, values } in sweeps {
        let mut seen = BTreeSet::new();
        if !names.insert(name) {
            refuse!("`{name}` is swept twice; give all its values in one list");
        } else if values.is_empty() {
            refuse!("the sweep of `{name}` has no values");
        } else if let Some(value) = values.iter().find(|&it| !seen.insert(it)) {
            refuse!("the sweep of `{name}` has the value `{value}` twice");
        }
        size = size.saturating_mul(values.len());
    }
    if size > MOST_POINTS {
        refuse!("the sweep has more than {MOST_POINTS} points; use fewer values or longer steps");
    }
    Ok(sweeps.iter().fold(vec![Vec::new()], |points, Sweep { name, values }| {
        let extend = |point: Vec<_>| {
            values.iter().map(move |it| [&point[..], &[(name.clone(), it.clone())]].concat())
        };
        points.into_iter().flat_map(extend).collect()
    }))
}

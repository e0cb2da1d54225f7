//! Reads placement files and ns-2 movement files. A line is understood or refused, never guessed at.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use holdup_support::quote::quoted;

use super::{Movement, Point};
use crate::error::SettingError;

const LARGEST_FILE: u64 = 512 << 20;
/// What spreadsheets write for a failed formula. Taken for a comment, one would hide a node.
const CELL_ERRORS: [&str; 7] = ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"];

/// Reads a file with a line for each node, in the order of their numbers: `x` and `y` in metres,
/// with spaces, a comma or a semicolon between. It may have the header `x,y`, and `#` comments.
pub fn read_placement(path: impl AsRef<Path>) -> Result<Vec<Point>, SettingError> {
    let path = path.as_ref();
    placement(&path.display().to_string(), &text(path)?)
}

pub(super) fn read_movement(path: &Path) -> Result<Movement, SettingError> {
    movement(&path.display().to_string(), &text(path)?)
}

fn text(path: &Path) -> Result<String, SettingError> {
    let fail = |cause: String| SettingError::in_file(&path.display().to_string(), None, cause);
    let unreadable = |error| fail(format!("cannot be read: {error}"));
    let too_large = || fail(format!("is larger than the limit of {} MiB", LARGEST_FILE >> 20));
    holdup_support::inputs::note_input(path).map_err(unreadable)?;
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > LARGEST_FILE {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    // A pipe has no length beforehand.
    if file.take(LARGEST_FILE + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64
        > LARGEST_FILE
    {
        return Err(too_large());
    }
    let utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = rest.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        String::from_utf16_lossy(&units)
    };
    // Only comments can hold anything but ASCII, so their encoding does not matter.
    Ok(match bytes.as_slice() {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8_lossy(rest).into_owned(),
    })
}

/// The lines that hold more than a comment, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().flat_map(|line| line.split('\r'));
    (1..).zip(lines.map(without_comment)).filter(|(_, line)| !line.is_empty())
}

fn without_comment(line: &str) -> &str {
    let is_comment = |&at: &usize| !CELL_ERRORS.iter().any(|error| line[at..].starts_with(error));
    let start = line.match_indices('#').map(|(at, _)| at).find(is_comment);
    line[..start.unwrap_or(line.len())].trim()
}

fn number(what: &str, word: &str) -> Result<f64, String> {
    let number = word.parse().ok().filter(|number: &f64| number.is_finite());
    number.ok_or_else(|| format!("{what} must be a number such as 1250.5, not {}", quoted(word)))
}

fn coordinate(what: &str, word: &str) -> Result<f64, String> {
    match number(what, word)? {
        metres if Point::new(metres, 0.0).is_sound() => Ok(metres),
        _ => Err(format!("{what} must be within 1e9 m of 0, not {}", quoted(word))),
    }
}

fn placement(file: &str, text: &str) -> Result<Vec<Point>, SettingError> {
    let mut places = Vec::new();
    for (line, content) in lines(text) {
        let fail = |cause| SettingError::in_file(file, Some(line), cause);
        let cells: Vec<&str> = match [';', '\t', ','].into_iter().find(|&c| content.contains(c)) {
            Some('\t') if !content.contains(",\t") => content.split_whitespace().collect(),
            Some('\t') => content.split(',').collect(),
            Some(separator) => content.split(separator).collect(),
            None => content.split_whitespace().collect(),
        };
        let mut cells: Vec<&str> = cells.iter().map(|cell| cell.trim().trim_matches('"')).collect();
        // Spreadsheets pad rows with empty cells.
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        match cells[..] {
            [] => {}
            ["x" | "X", "y" | "Y"] if places.is_empty() => {}
            [x, y] => {
                let x = coordinate("x", x).map_err(fail)?;
                places.push(Point::new(x, coordinate("y", y).map_err(fail)?));
            }
            _ => return Err(fail(format!("expected x and y, found {}", quoted(content)))),
        }
    }
    if places.is_empty() {
        return Err(SettingError::in_file(file, None, "places no node"));
    }
    Ok(places)
}

/// What a movement file has said of one node.
struct Start {
    first_line: usize,
    x: Option<f64>,
    y: Option<f64>,
}

fn movement(file: &str, text: &str) -> Result<Movement, SettingError> {
    let mut movement = Movement::new();
    let mut starts = BTreeMap::new();
    for (line, content) in lines(text) {
        command(content, line, &mut movement, &mut starts)
            .map_err(|cause| SettingError::in_file(file, Some(line), cause))?;
    }
    let first = match starts.first_key_value() {
        Some((1, start)) => {
            movement.renumber(file, start.first_line);
            1
        }
        _ => 0,
    };
    for (expected, (node, start)) in (first..).zip(starts) {
        let fail = |cause| Err(SettingError::in_file(file, Some(start.first_line), cause));
        if node != expected {
            return fail(format!(
                "there is a node {node} but no node {expected}; number them from 0 or from 1, \
                 without gaps"
            ));
        }
        let (Some(x), Some(y)) = (start.x, start.y) else {
            let axis = if start.x.is_none() { "X_" } else { "Y_" };
            return fail(format!("node {node} has no start: add `$node_({node}) set {axis} …`"));
        };
        movement.places.push(Point::new(x, y));
    }
    if movement.places.is_empty() {
        return Err(SettingError::in_file(file, None, "places no node"));
    }
    Ok(movement)
}

fn command(
    content: &str,
    line: usize,
    movement: &mut Movement,
    starts: &mut BTreeMap<usize, Start>,
) -> Result<(), String> {
    let between = |c: char| c.is_whitespace() || matches!(c, '"' | '{' | '}');
    let words = content.trim_end_matches(';').split(between).filter(|word| !word.is_empty());
    let words: Vec<&str> = words.collect();
    if content.matches('"').count() % 2 == 1 {
        return Err("a quotation mark is not closed; is the file cut short?".into());
    }
    let unplaced = Start { first_line: line, x: None, y: None };
    match words[..] {
        // Hop counts for ns-2's own statistics.
        ["$god_", ..] | ["set", "god_", ..] | ["$ns_" | "$ns", "at", _, "$god_", ..] => {}
        [node, "set", axis @ ("X_" | "Y_" | "Z_"), value] => {
            let start = starts.entry(node_number(node)?).or_insert(unplaced);
            match (axis, coordinate(axis, value)?) {
                ("X_", x) => start.x = Some(x),
                ("Y_", y) => start.y = Some(y),
                (_, 0.0) => {}
                (_, z) => return Err(format!("the field is flat, so Z_ must be 0, not {z}")),
            }
        }
        ["$ns_" | "$ns", "at", at, node, "setdest", x, y, speed] => {
            let (at, node) = (number("the time", at)?, node_number(node)?);
            let to = Point::new(coordinate("x", x)?, coordinate("y", y)?);
            let speed = number("the speed", speed)?;
            movement.add(node, at, to, speed).map_err(|error| error.to_string())?;
            starts.entry(node).or_insert(unplaced);
        }
        ["$ns_" | "$ns", "at", _, _, "set", "X_" | "Y_" | "Z_", _] => {
            return Err("a node cannot jump; use `setdest` with a high speed".into());
        }
        _ => {
            return Err(format!(
                "expected `$node_(N) set X_ METRES` or `$ns_ at TIME \"$node_(N) setdest X Y \
                 SPEED\"`, found {}",
                quoted(content)
            ));
        }
    }
    Ok(())
}

fn node_number(word: &str) -> Result<usize, String> {
    let name = word.trim_start_matches('\\');
    let inside = name.strip_prefix("$node_(").or_else(|| name.strip_prefix("$node("));
    let number = inside.and_then(|rest| rest.strip_suffix(')')?.parse().ok());
    number.ok_or_else(|| format!("expected a node such as `$node_(0)`, found {}", quoted(word)))
}

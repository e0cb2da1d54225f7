//! Cells as numbers. A column has one decimal mark, which its own cells or its neighbours' show.

use holdup_support::quote::quoted;

use super::rows::UNDIVIDED;
use super::{Cell, Column, DataError, Decimal};

const MISSING: [&str; 10] = ["", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none"];
/// What may stand between thousands, besides the point or comma.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// The numbers of a column.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Numbers {
    /// In the file's order. All are finite.
    pub values: Vec<f64>,
    /// The line of each value.
    pub lines: Vec<usize>,
    /// The lines on which the cell is empty, or says `NA` or the like.
    pub missing: Vec<usize>,
    /// How the decimal mark was chosen, if the column itself does not show it.
    pub note: Option<String>,
}

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|it| it.eq_ignore_ascii_case(cell))
}

pub(super) fn is_number(cell: &str) -> bool {
    parse(cell, Decimal::Point).or_else(|| parse(cell, Decimal::Comma)).is_some()
}

fn parse(cell: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    // Spreadsheets mark a number kept as text with an apostrophe.
    let cell = cell.strip_prefix('\'').unwrap_or(cell).replace('−', "-");
    let (sign, rest) = cell.split_at(usize::from(cell.starts_with(['-', '+'])));
    let (whole, fraction) = rest.split_at(rest.find([mark, 'e', 'E']).unwrap_or(rest.len()));
    let groups: Vec<_> = whole.split(|it| it == other || SPACERS.contains(&it)).collect();
    if let [first, later @ .., last] = &groups[..] {
        // Indian numbers have pairs before the last three digits.
        let even = [3, 2].iter().any(|size| later.iter().all(|it| it.len() == *size));
        if !(1..=3).contains(&first.len()) || first.starts_with('0') || !even || last.len() != 3 {
            return None;
        }
    }
    let plain = format!("{sign}{}{}", groups.concat(), fraction.replacen(mark, ".", 1));
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// The first cell that is a number with this mark and not with the other.
fn witness(column: Column<'_>, decimal: Decimal) -> Option<Cell<'_>> {
    let other = if decimal == Decimal::Point { Decimal::Comma } else { Decimal::Point };
    let mut marked = column.cells().filter(|cell| cell.raw.contains(['.', ',']));
    marked.find(|cell| parse(cell.raw, other).is_none() && parse(cell.raw, decimal).is_some())
}

/// The mark that these columns show, if they show just one.
fn shown<'a>(columns: impl Iterator<Item = Column<'a>> + Clone) -> Option<(Decimal, Cell<'a>)> {
    let find = |mark| columns.clone().find_map(|it| witness(it, mark)).map(|cell| (mark, cell));
    find(Decimal::Point).xor(find(Decimal::Comma))
}

fn decimal_mark(column: Column<'_>) -> Result<(Decimal, Option<String>), DataError> {
    let table = column.table;
    if let Some(stated) = table.file.decimal {
        return Ok((stated, None));
    }
    match (witness(column, Decimal::Point), witness(column, Decimal::Comma)) {
        (Some(point), Some(comma)) => {
            let (line, one, other) = (point.line, quoted(comma.raw), quoted(point.raw));
            let problem = format!("{one} has a decimal comma, but {other} on line {line} a point");
            return Err(column.error(Some(comma.line), problem));
        }
        (Some(_), None) => return Ok((Decimal::Point, None)),
        (None, Some(_)) => return Ok((Decimal::Comma, None)),
        (None, None) => {}
    }
    let in_doubt = |cell: &Cell<'_>| cell.raw.contains(['.', ',']) && is_number(cell.raw);
    let Some(doubt) = column.cells().find(in_doubt) else { return Ok((Decimal::Point, None)) };
    let value = quoted(doubt.raw);
    if let Some((mark, cell)) = shown(table.columns().filter(Column::is_numeric)) {
        let (like, line) = (quoted(cell.raw), cell.line);
        return Ok((
            mark,
            Some(format!("{value} is read with the marks of {like} on line {line}")),
        ));
    }
    if [',', UNDIVIDED].contains(&table.delimiter) && column.cells().all(|it| !it.raw.contains(','))
    {
        return Ok((
            Decimal::Point,
            Some(format!("the point in {value} is read as a decimal one")),
        ));
    }
    let problem = format!("the mark in {value} may be a decimal one or stand between thousands");
    Err(column.error(Some(doubt.line), problem).settled_by("decimal", "point or comma"))
}

impl Column<'_> {
    /// Whether most of the cells that hold anything are numbers.
    pub fn is_numeric(&self) -> bool {
        let present = || self.cells().filter(|cell| !cell.is_missing());
        present().filter(|cell| is_number(cell.raw)).count() * 2 > present().count()
    }

    /// The cells as numbers. Any cell that is neither a number nor missing is an error.
    pub fn numbers(&self) -> Result<Numbers, DataError> {
        let (decimal, note) = decimal_mark(*self)?;
        let mut numbers = Numbers { note, ..Numbers::default() };
        for cell in self.cells() {
            if cell.is_missing() {
                numbers.missing.push(cell.line);
            } else if let Some(value) = parse(cell.raw, decimal) {
                numbers.values.push(value);
                numbers.lines.push(cell.line);
            } else {
                let how = if is_number(cell.raw) { " with that decimal mark" } else { "" };
                let problem = format!("{} is not a number{how}", quoted(cell.raw));
                return Err(self.error(Some(cell.line), problem));
            }
        }
        if numbers.values.is_empty() {
            return Err(self.error(None, "there are no numbers"));
        }
        Ok(numbers)
    }
}

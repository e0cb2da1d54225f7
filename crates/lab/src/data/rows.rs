//! From text to rows of trimmed cells: finding the delimiter, and passing over empty rows.

use std::io::Read;

use csv::{ReaderBuilder, StringRecord};
use holdup_support::quote::quoted;

use super::number::{is_missing, is_number};
use super::{Csv, DataError, Decimal};

/// The most rows that a file may have, not counting empty ones.
pub const MAX_ROWS: usize = 1_000_000;
const MAX_COLUMNS: usize = 16_384;
/// The delimiter and the header are judged from this many rows.
pub(super) const GLANCE: usize = 200;
/// In order of preference: a comma is the likeliest to be part of a cell.
const DELIMITERS: [char; 4] = ['\t', ';', '|', ','];
/// The delimiter of a file with one column: a character that the text cannot hold.
pub(super) const UNDIVIDED: char = '\0';
/// A line put after the text. If it does not come out as a row, a quote was left open.
const END: &str = "\n\0";

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub line: usize,
    pub cells: StringRecord,
}

impl Row {
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).unwrap_or_default()
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// The number of cells, up to the last that is not empty.
    pub fn extent(&self) -> usize {
        self.cells.len() - self.cells.iter().rev().take_while(|cell| cell.is_empty()).count()
    }

    pub fn quoted(&self) -> String {
        quoted(&self.cells.iter().take(self.extent()).collect::<Vec<_>>().join(" | "))
    }
}

/// The rows, and the delimiter that divided them.
pub(super) fn read(
    file: &Csv,
    text: &str,
    notes: &mut Vec<String>,
) -> Result<(Vec<Row>, char), DataError> {
    let (declared, text) = declaration(text);
    let delimiter = match file.delimiter.or(declared) {
        Some(stated) if stated.is_ascii() && !"\"\n\r".contains(stated) => stated,
        Some(stated) => return Err(file.error(None, format!("{stated:?} cannot divide cells"))),
        None => detect(file, text, notes)?,
    };
    let rows: Vec<_> = split(file, text, delimiter).take(MAX_ROWS + 1).collect::<Result<_, _>>()?;
    if rows.len() > MAX_ROWS {
        return Err(file.error(None, format!("it is over the limit of {MAX_ROWS} rows")));
    }
    Ok((rows, delimiter))
}

/// Takes Excel's `sep=;` from the first line, leaving the line's end so that it still counts.
fn declaration(text: &str) -> (Option<char>, &str) {
    let (first, rest) = text.split_at(text.find('\n').unwrap_or(text.len()));
    let first = first.trim_matches(['"', ' ']).to_ascii_lowercase();
    let Some(marks) = first.strip_prefix("sep=") else { return (None, text) };
    match marks.chars().next() {
        Some(mark) if marks.chars().all(|it| it == mark) => (Some(mark), rest),
        _ => (None, text),
    }
}

fn split(file: &Csv, text: &str, delimiter: char) -> impl Iterator<Item = Result<Row, DataError>> {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter as u8);
    let reader = builder.from_reader(text.as_bytes().chain(END.as_bytes()));
    let row = move |record: csv::Result<StringRecord>| {
        let record = record.map_err(|error| file.error(None, error))?;
        let (line, byte) = record.position().map_or((1, 0), |it| (it.line(), it.byte()));
        // A record's position comes before the empty lines above it.
        let empty = text.as_bytes().iter().skip(byte as usize).take_while(|it| **it == b'\n');
        let line = line as usize + empty.count();
        if record.as_slice().ends_with(END) {
            return Err(file.error(Some(line), "a quote opens here and never closes"));
        }
        if record.len() > MAX_COLUMNS {
            let problem = format!("it is over the limit of {MAX_COLUMNS} columns");
            return Err(file.error(Some(line), problem));
        }
        Ok(Row { line, cells: record.iter().map(trim).collect() })
    };
    reader.into_records().map(row).filter(|row| !row.as_ref().is_ok_and(|row| row.filled() == 0))
}

fn trim(cell: &str) -> &str {
    let bare =
        cell.trim_matches(|it: char| it.is_whitespace() || "\0\u{feff}\u{200b}".contains(it));
    // The csv crate keeps the quotes of a cell that is padded, or written as `="007"`.
    let opened =
        bare.strip_prefix("=\"").or(bare.strip_prefix('"').filter(|_| cell.starts_with(' ')));
    opened.and_then(|it| it.strip_suffix('"')).map_or(bare, str::trim)
}

fn glance(file: &Csv, text: &str, delimiter: char) -> Vec<Row> {
    split(file, text, delimiter).take(GLANCE).map_while(Result::ok).collect()
}

/// The right delimiter frees the most numbers, and leaves the fewest other delimiters in cells.
fn detect(file: &Csv, text: &str, notes: &mut Vec<String>) -> Result<char, DataError> {
    let score = |delimiter| {
        let rows = glance(file, text, delimiter);
        let worth = |cell: &str| match is_number(cell) {
            true => 1,
            false => -i32::from(cell.contains(DELIMITERS)),
        };
        let divided = rows.iter().any(|row| row.cells.len() > 1);
        divided.then(|| (rows.iter().flat_map(|row| &row.cells).map(worth).sum::<i32>(), delimiter))
    };
    match DELIMITERS.into_iter().rev().filter_map(score).max_by_key(|score| score.0) {
        Some((_, ',')) => comma_or_one_column(file, text, notes),
        Some((_, delimiter)) => Ok(delimiter),
        None => Ok(UNDIVIDED),
    }
}

/// Lines such as `1,5` are two columns, or one with decimal commas.
fn comma_or_one_column(file: &Csv, text: &str, notes: &mut Vec<String>) -> Result<char, DataError> {
    let (whole, divided) = (glance(file, text, UNDIVIDED), glance(file, text, ','));
    let Some(start) = whole.iter().position(|row| is_number(row.cell(0))) else { return Ok(',') };
    let data = &whole[start..];
    let (above, below): (Vec<_>, Vec<_>) = divided.iter().partition(|it| it.line < data[0].line);
    if above.last().is_some_and(|header| header.cells.len() > 1)
        && below.iter().all(|row| row.cells.len() > 1)
        || !data.iter().all(|row| is_number(row.cell(0)) || is_missing(row.cell(0)))
    {
        return Ok(',');
    }
    let Some(example) = below.iter().find(|row| row.cells.len() > 1) else { return Ok(UNDIVIDED) };
    let (line, value) = (example.line, quoted(&example.cells.iter().collect::<Vec<_>>().join(",")));
    match (file.decimal, above.last().map(|header| header.cells.len())) {
        (Some(Decimal::Comma), _) => Ok(UNDIVIDED),
        (Some(Decimal::Point), _) => Ok(','),
        (None, Some(1)) => {
            notes
                .push(format!("there is one column name, so {value} on line {line} is one number"));
            Ok(UNDIVIDED)
        }
        (None, _) => Err(file
            .error(Some(line), format!("{value} may be one number or two cells"))
            .settled_by("decimal", "comma for one, or point for two")),
    }
}

//! Telling a table's data from its header, the title above it and the totals below it.

use super::number::is_missing;
use super::rows::{GLANCE, Row};
use super::{Csv, DataError};

const TOTALS: [&str; 9] =
    ["total", "totals", "grand total", "sum", "summe", "gesamt", "mean", "average", "totaal"];

/// Leaves only data in `rows`, and gives the header if there is one.
pub(super) fn separate(
    file: &Csv,
    rows: &mut Vec<Row>,
    notes: &mut Vec<String>,
) -> Result<Option<Row>, DataError> {
    rows.truncate(rows.len().saturating_sub(file.footer.unwrap_or(0)));
    if rows.is_empty() {
        return Err(file.error(None, "there is no data"));
    }
    let (start, named) = match file.header {
        Some(0) => (0, false),
        Some(line) => match rows.iter().position(|row| row.line == line) {
            Some(start) => (start, true),
            None => return Err(file.error(Some(line), "no row starts here to be the header")),
        },
        None => find_start(file, &rows[..rows.len().min(GLANCE)])?,
    };
    if file.header.is_none() && start > 0 {
        let (line, title) = (rows[start].line, rows[start - 1].quoted());
        notes.push(format!("the table starts on line {line}, below {title}"));
    }
    if file.header.is_none() && !named {
        notes.push("there is no header, so the columns go by number".into());
    }
    rows.drain(..start);
    let header = named.then(|| rows.remove(0));
    let is_total =
        |cell: &str| TOTALS.contains(&cell.trim_end_matches(':').to_lowercase().as_str());
    if let (None, Some(last)) = (file.footer, rows.last())
        && last.cells.iter().find(|cell| !cell.is_empty()).is_some_and(is_total)
    {
        return Err(file
            .error(Some(last.line), format!("{} may be a summary or data", last.quoted()))
            .settled_by("footer", "with the number of rows to leave out, or 0"));
    }
    Ok(header)
}

/// Whether a cell is like a number, a date or a time, even a mistyped one.
fn is_figure(cell: &str) -> bool {
    cell.contains(|it: char| it.is_ascii_digit())
        && !cell.starts_with(char::is_alphabetic)
        && cell.chars().filter(|it| it.is_alphabetic()).count() <= 2
}

/// Whether a cell seems meant as a value: `about 3`, `inf`, or a spreadsheet's `#DIV/0!`.
fn is_spoilt(cell: &str) -> bool {
    cell.split(' ').any(|word| word.starts_with(char::is_numeric))
        || cell.parse::<f64>().is_ok()
        || cell.starts_with('#') && cell.ends_with(['!', '?'])
}

/// The index of the table's first row, and whether that is a header.
fn find_start(file: &Csv, rows: &[Row]) -> Result<(usize, bool), DataError> {
    let mut extents: Vec<_> = rows.iter().map(Row::extent).collect();
    extents.sort_unstable();
    let (usual, widest) = (extents[extents.len() / 2], extents[extents.len() - 1]);
    let is_word = |cell: &str| !is_missing(cell) && !is_figure(cell);
    // Titles lie in the upper half, so the lower shows which columns hold figures.
    let lower = &rows[rows.len() / 2..];
    let count = |index, test: &dyn Fn(&str) -> bool| {
        lower.iter().filter(|row| test(row.cell(index))).count()
    };
    let figures: Vec<_> =
        (0..widest).filter(|it| count(*it, &is_figure) >= count(*it, &is_word).max(1)).collect();
    let has = |row: &Row, test: &dyn Fn(&str) -> bool| figures.iter().any(|it| test(row.cell(*it)));
    let is_caption = |row: &Row| usual > 1 && row.cells.len() == 1;
    let is_data = |row: &Row| has(row, &is_figure) && !has(row, &is_word) && !is_caption(row);
    let first_data = rows.iter().position(|row| is_data(row) && row.extent() * 2 > usual);
    let Some(first_data) = first_data else {
        return Ok((rows.iter().position(|row| row.extent() >= usual).unwrap_or(0), true));
    };
    // The header is the fullest row of words above the data.
    let may_name = |row: &Row| has(row, &is_word) && row.extent() >= usual.min(2);
    let mut names: Vec<_> = (0..first_data).filter(|it| may_name(&rows[*it])).collect();
    let fullest = names.iter().map(|it| rows[*it].filled()).max();
    names.retain(|it| Some(rows[*it].filled()) == fullest);
    // A spoilt value in the first row of data does not make that row the header.
    while let [.., above, last] = names[..]
        && has(&rows[last], &is_spoilt)
        && !has(&rows[above], &is_spoilt)
    {
        names.pop();
    }
    match names[..] {
        [] => Ok((rows[..first_data].iter().position(is_data).unwrap_or(first_data), false)),
        [.., one, other]
            if usual > 1
                && rows[one].line + 1 == rows[other].line
                && !rows[one].cell(0).starts_with('#') =>
        {
            let (one, other) = (&rows[one], &rows[other]);
            let problem = format!("the header may be {} or {}", one.quoted(), other.quoted());
            let lines = format!("{} or {}", one.line, other.line);
            Err(file.error(Some(one.line), problem).settled_by("header", lines))
        }
        [.., header] => Ok((header, true)),
    }
}

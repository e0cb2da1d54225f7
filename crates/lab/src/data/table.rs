//! A file once it is read: named columns of cells, each of which knows its line.

use std::fmt;

use holdup_support::quote::quoted;

use super::rows::Row;
use super::{Csv, DataError, encoding, layout, number, rows};

/// The data of a CSV file, without its title, header or empty rows.
#[derive(Clone, Debug)]
pub struct Table {
    pub(super) file: Csv,
    pub(super) delimiter: char,
    unknown_code_page: bool,
    names: Vec<String>,
    rows: Vec<Row>,
    notes: Vec<String>,
}

impl Table {
    pub(super) fn new(file: &Csv, bytes: &[u8]) -> Result<Table, DataError> {
        let (text, unknown_code_page) = encoding::decode(file, bytes)?;
        let mut notes = Vec::new();
        let (mut rows, delimiter) = rows::read(file, &text, &mut notes)?;
        let header = layout::separate(file, &mut rows, &mut notes)?;
        if let Some(first) = header.as_ref().or(rows.first())
            && let Some(row) = rows.iter().find(|row| row.extent() > first.cells.len())
        {
            let (cells, width, line) = (row.extent(), first.cells.len(), first.line);
            let problem =
                format!("{} has {cells} cells, but line {line} has {width}", row.quoted());
            return Err(file.error(Some(row.line), problem));
        }
        let width = header.iter().chain(&rows).map(Row::extent).max().unwrap_or(0);
        let name = |index: usize| match header.as_ref().map(|header| header.cell(index)) {
            None | Some("") => (index + 1).to_string(),
            Some(name) => name.to_owned(),
        };
        let names: Vec<_> = (0..width).map(name).collect();
        if unknown_code_page && !names.iter().all(|name| name.is_ascii()) {
            notes.push(
                "the file does not state its encoding; names are shown as Windows-1252".into(),
            );
        }
        Ok(Table { file: file.clone(), delimiter, unknown_code_page, names, rows, notes })
    }

    /// What the reader concluded that a user should be told, such as a title that it passed over.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The columns from left to right. Each has a cell for every row.
    pub fn columns(&self) -> impl Iterator<Item = Column<'_>> + Clone {
        (0..self.names.len()).map(|index| Column { table: self, index })
    }

    /// The column with this name, whatever its letter case, spaces, hyphens and underscores; or
    /// else the one with this number, counted from 1.
    pub fn column(&self, name: &str) -> Result<Column<'_>, DataError> {
        let wanted = folded(name);
        let alike: Vec<_> = self.columns().filter(|it| folded(it.name()) == wanted).collect();
        let numbered =
            name.parse().ok().and_then(|it: usize| self.columns().nth(it.checked_sub(1)?));
        match (&alike[..], numbered) {
            (&[column], _) | ([], Some(column)) => Ok(column),
            ([one, other, ..], _) => {
                let (name, one, other) = (quoted(name), one.index + 1, other.index + 1);
                let problem = format!("{name} may be column {one} or {other}; ask by number");
                Err(self.file.error(None, problem))
            }
            ([], None) => {
                let names: Vec<_> = self.names.iter().take(20).map(|it| quoted(it)).collect();
                let problem = format!("no column {} among {}", quoted(name), names.join(", "));
                let error = self.file.error(None, problem);
                if self.unknown_code_page && !name.is_ascii() {
                    return Err(error.settled_by("encoding", encoding::CHOICES));
                }
                Err(error.settled_by("header", "with its line if these are not the names"))
            }
        }
    }
}

fn folded(name: &str) -> String {
    name.to_uppercase().replace(|it: char| it.is_whitespace() || "_-".contains(it), "")
}

/// One column of a [`Table`].
#[derive(Clone, Copy, Debug)]
pub struct Column<'a> {
    pub(super) table: &'a Table,
    index: usize,
}

impl<'a> Column<'a> {
    /// Its name in the header, or else its number.
    pub fn name(&self) -> &'a str {
        &self.table.names[self.index]
    }

    /// Its cells from top to bottom. Where a row stops short, the cell is empty.
    pub fn cells(&self) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        let column = *self;
        let cell = move |row: &'a Row| Cell { column, line: row.line, raw: row.cell(column.index) };
        self.table.rows.iter().map(cell)
    }

    /// The [`text`](Cell::text) of every cell.
    pub fn texts(&self) -> Result<Vec<&'a str>, DataError> {
        self.cells().map(|cell| cell.text()).collect()
    }

    /// An error that names the file, this column and a line, for callers that read cells further.
    pub fn error(&self, line: Option<usize>, problem: impl fmt::Display) -> DataError {
        self.table.file.error(line, format_args!("in column {}, {problem}", quoted(self.name())))
    }
}

/// One cell of a [`Column`].
#[derive(Clone, Copy, Debug)]
pub struct Cell<'a> {
    column: Column<'a>,
    pub(super) line: usize,
    pub(super) raw: &'a str,
}

impl<'a> Cell<'a> {
    /// The line on which its row starts, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Whether it is empty, or says `NA` or the like.
    pub fn is_missing(&self) -> bool {
        number::is_missing(self.raw)
    }

    /// Its text without padding or quotes. It is an error if that depends on an unknown code page.
    pub fn text(&self) -> Result<&'a str, DataError> {
        if self.column.table.unknown_code_page && !self.raw.is_ascii() {
            let problem = format!("the text is {} only if this is Windows-1252", quoted(self.raw));
            let error = self.column.error(Some(self.line), problem);
            return Err(error.settled_by("encoding", encoding::CHOICES));
        }
        Ok(self.raw)
    }
}

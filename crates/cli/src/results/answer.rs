//! Rows as a table, CSV or JSON. The first row holds the columns' names.

use std::io::{self, Write};

use holdup::lab::database::Cell;
use holdup_support::quote::one_line;
use holdup_support::sheet::Sheet;
use holdup_support::table::Table;
use holdup_trace::export::ExportError;
use serde_json::{Map, Value};

/// A table is held in memory, to line up its columns.
const LONGEST_TABLE: usize = 100_000;
/// A longer cell sticks out, and does not widen its column.
const WIDEST_COLUMN: usize = 80;

pub enum Answer<'a> {
    Table { out: &'a mut dyn Write, rows: Vec<Vec<String>> },
    Csv(Box<Sheet<&'a mut dyn Write>>),
    Json { out: &'a mut dyn Write, names: Vec<String>, begun: bool },
}

impl<'a> Answer<'a> {
    pub fn new(format: &str, out: &'a mut dyn Write) -> Answer<'a> {
        match format {
            "csv" => Answer::Csv(Box::new(Sheet::new(out))),
            "json" => Answer::Json { out, names: Vec::new(), begun: false },
            _ => Answer::Table { out, rows: Vec::new() },
        }
    }

    pub fn row(&mut self, cells: Vec<Cell>) -> Result<(), ExportError> {
        let texts = cells.iter().map(Cell::to_string);
        match self {
            Answer::Table { rows, .. } if rows.len() > LONGEST_TABLE => {
                let advice = "filter them, or use --format csv or json";
                let reason = format!("a table holds at most {LONGEST_TABLE} rows; {advice}");
                return Err(ExportError::Refused(reason));
            }
            Answer::Table { rows, .. } => rows.push(texts.map(|it| one_line(&it)).collect()),
            Answer::Csv(sheet) => sheet.row(texts)?,
            Answer::Json { names, .. } if names.is_empty() => {
                for name in texts {
                    if names.contains(&name) {
                        let reason = format!("two columns are named `{name}`; rename one with AS");
                        return Err(ExportError::Refused(reason));
                    }
                    names.push(name);
                }
            }
            Answer::Json { out, names, begun } => {
                let object: Map<_, _> =
                    names.iter().cloned().zip(cells.into_iter().map(json)).collect();
                let lead = if std::mem::replace(begun, true) { ',' } else { '[' };
                write!(out, "{lead}\n{}", Value::Object(object))?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        match self {
            Answer::Table { out, rows } => table(out, &rows),
            Answer::Csv(sheet) => sheet.finish().map(drop),
            Answer::Json { out, begun, .. } => writeln!(out, "{}]", if begun { "\n" } else { "[" }),
        }
    }
}

fn json(cell: Cell) -> Value {
    match cell {
        Cell::Null => Value::Null,
        Cell::Integer(number) => number.into(),
        Cell::Real(number) if number.is_finite() => number.into(),
        other => other.to_string().into(),
    }
}

fn table(out: &mut dyn Write, rows: &[Vec<String>]) -> io::Result<()> {
    Table::new(rows).widest_column(WIDEST_COLUMN).lines().try_for_each(|it| writeln!(out, "{it}"))
}

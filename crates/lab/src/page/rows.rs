//! Tidy CSV: a row for each figure of each replication.

use std::io::{self, Write};

use holdup_trace::output::Sheet;

use crate::Replication;

const COLUMNS: [&str; 4] = ["seed", "replication", "figure", "value"];

/// Writes replications as they come, and keeps none.
#[derive(Debug)]
pub struct Rows<W: Write> {
    sheet: Sheet<W>,
    parameters: Vec<String>,
}

impl<W: Write> Rows<W> {
    /// Writes the header, which begins with a column for each of `parameters`. One that has the
    /// name of another column gets `parameter.` in front.
    pub fn new(out: W, parameters: Vec<String>) -> io::Result<Rows<W>> {
        let column = |name: &String| {
            let mut column = name.clone();
            while COLUMNS.contains(&&*column) || column != *name && parameters.contains(&column) {
                column.insert_str(0, "parameter.");
            }
            column
        };
        let mut sheet = Sheet::new(out);
        sheet.row(parameters.iter().map(column).chain(COLUMNS.map(String::from)))?;
        Ok(Rows { sheet, parameters })
    }

    /// Writes a replication's figures in full precision. One with no data has an empty value.
    pub fn write(&mut self, run: &Replication) -> io::Result<()> {
        let (seed, replication) = (run.key.seed.to_string(), run.key.replication.to_string());
        let given = self.parameters.iter().map(|name| run.key.parameters.get(name));
        let given: Vec<_> = given.map(|it| it.map_or("", String::as_str)).collect();
        for figure in &run.figures {
            let value = figure.value.map(|it| it.to_string()).unwrap_or_default();
            let own = [&*seed, &replication, &figure.name, &value];
            self.sheet.row(given.iter().chain(&own))?;
        }
        Ok(())
    }

    /// Writes what is still buffered, and gives back the output.
    pub fn finish(self) -> io::Result<W> {
        self.sheet.finish()
    }
}

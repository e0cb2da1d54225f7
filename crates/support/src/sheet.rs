//! CSV in which users' text stays text in a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};

/// A writer of CSV, in which no cell is a formula.
#[derive(Debug)]
pub struct Sheet<W: Write>(csv::Writer<W>);

impl<W: Write> Sheet<W> {
    /// Writes to `out`, through a buffer of its own.
    pub fn new(out: W) -> Sheet<W> {
        Sheet(csv::Writer::from_writer(out))
    }

    /// Writes a row. Text that a spreadsheet would run as a formula gets an apostrophe in front.
    pub fn row(&mut self, cells: impl IntoIterator<Item: AsRef<str>>) -> io::Result<()> {
        for cell in cells {
            self.0.write_field(defuse(cell.as_ref()).as_bytes()).map_err(cause)?;
        }
        self.0.write_record(None::<&[u8]>).map_err(cause)
    }

    /// Writes what is still in the buffer, and gives back the output.
    pub fn finish(self) -> io::Result<W> {
        self.0.into_inner().map_err(csv::IntoInnerError::into_error)
    }
}

fn defuse(cell: &str) -> Cow<'_, str> {
    let formula = cell.trim_start().starts_with(['=', '+', '-', '@'])
        && !cell.parse().is_ok_and(f64::is_finite);
    if formula { format!("'{cell}").into() } else { cell.into() }
}

/// The library's own conversion hides the kind, by which a closed pipe is known.
fn cause(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(inner) => io::Error::new(inner.kind(), error),
        _ => error.into(),
    }
}

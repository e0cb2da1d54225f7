//! A CSV file, with whatever its reader has been told about it.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{DataError, DateOrder, Table, TimeFormat, TimeOptions, Unit, source};

/// The mark between a number's whole part and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// As in `1,234.5`.
    Point,
    /// As in `1.234,5`.
    Comma,
}

/// A CSV file to be read. Whatever is not stated is worked out from the file.
///
/// ```
/// use holdup_lab::data::Csv;
///
/// let table = Csv::new("till.csv").parse(b"March\n\nWho;Minutes\nAda;1,5\n")?;
/// assert_eq!(table.column("minutes")?.numbers()?.values, [1.5]);
/// assert_eq!(table.column("who")?.texts()?, ["Ada"]);
/// # Ok::<(), holdup_lab::data::DataError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Csv {
    pub(super) path: PathBuf,
    pub(super) encoding: Option<String>,
    pub(super) delimiter: Option<char>,
    pub(super) decimal: Option<Decimal>,
    pub(super) header: Option<usize>,
    pub(super) footer: Option<usize>,
    pub(super) time: TimeOptions,
}

impl Csv {
    /// The file at this path.
    pub fn new(path: impl AsRef<Path>) -> Csv {
        Csv { path: path.as_ref().to_owned(), ..Csv::default() }
    }

    /// The encoding, such as `windows-1250` or `shift_jis`. A byte-order mark overrides it.
    pub fn encoding(self, label: &str) -> Csv {
        Csv { encoding: Some(label.into()), ..self }
    }

    /// The ASCII character between cells.
    pub fn delimiter(self, delimiter: char) -> Csv {
        Csv { delimiter: Some(delimiter), ..self }
    }

    /// The decimal mark.
    pub fn decimal(self, decimal: Decimal) -> Csv {
        Csv { decimal: Some(decimal), ..self }
    }

    /// The line that names the columns, counted from 1; or 0 if every line is data.
    pub fn header(self, line: usize) -> Csv {
        Csv { header: Some(line), ..self }
    }

    /// How many rows at the end, such as totals, are not data. Empty rows do not count.
    pub fn footer(self, rows: usize) -> Csv {
        Csv { footer: Some(rows), ..self }
    }

    /// How a column of times writes them.
    pub fn format(mut self, format: TimeFormat) -> Csv {
        self.time.format = Some(format);
        self
    }

    /// The unit of a column of elapsed times or of durations. They are converted to the unit of
    /// the run's [`Calendar`](holdup_kernel::Calendar), which it must have.
    pub fn unit(mut self, unit: Unit) -> Csv {
        self.time.unit = Some(unit);
        self
    }

    /// The order of day, month and year, for dates that do not show it.
    pub fn dates(mut self, order: DateOrder) -> Csv {
        self.time.dates = Some(order);
        self
    }

    /// The column of times of day, if they stand apart from the dates. A row with no date then has
    /// that of the row above.
    pub fn clock(mut self, column: &str) -> Csv {
        self.time.clock = Some(column.into());
        self
    }

    /// Reads the file.
    ///
    /// # Errors
    /// If it cannot be read, is too large, or could be read in two ways.
    pub fn read(&self) -> Result<Table, DataError> {
        self.parse(&source::read(&self.path).map_err(|error| self.error(None, error))?)
    }

    /// Reads these bytes instead of the file, whose path only serves in messages.
    pub fn parse(&self, bytes: &[u8]) -> Result<Table, DataError> {
        source::check_size(bytes).map_err(|error| self.error(None, error))?;
        Table::new(self, bytes)
    }

    pub(super) fn error(&self, line: Option<usize>, problem: impl fmt::Display) -> DataError {
        DataError::new(&self.path, line, problem)
    }
}

impl<P: AsRef<Path>> From<P> for Csv {
    fn from(path: P) -> Csv {
        Csv::new(path)
    }
}

//! The points of a series from a CSV file.

use std::fmt;

use holdup::Calendar;
use holdup::lab::data::{self, Column, DataError, Moments, Numbers, Table, TimeFormat, Timebase};
use holdup_support::quote::quoted;

/// From 1954 on, a spreadsheet's number for a day is at least this.
const LIKE_A_DAY_NUMBER: f64 = 20_000.0;

/// The order of the numbers in a date such as `01/02/27`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// Day, month, year.
    DayFirst,
    /// Month, day, year.
    MonthFirst,
    /// Year, month, day. A year of four digits shows this unasked.
    YearFirst,
}

impl From<DateOrder> for data::DateOrder {
    fn from(order: DateOrder) -> data::DateOrder {
        match order {
            DateOrder::DayFirst => data::DateOrder::DayFirst,
            DateOrder::MonthFirst => data::DateOrder::MonthFirst,
            DateOrder::YearFirst => data::DateOrder::YearFirst,
        }
    }
}

impl fmt::Display for DateOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        data::DateOrder::from(*self).fmt(f)
    }
}

/// Which columns of a table make a series, and how its dates are written.
///
/// ```
/// use holdup::{Calendar, lab::data::Csv};
/// use holdup_flow::world::SeriesFile;
///
/// let table = Csv::new("wind.csv").parse(b"when,knots\n13/3/2027 6:00,12\n13/3/2027 9:30,31\n")?;
/// let hours = Calendar::new("2027-03-13", 3600.0)?;
/// assert_eq!(SeriesFile::new().points(&table, Some(hours))?, [(6.0, 12.0), (9.5, 31.0)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use = "call `.points(..)` to read a table"]
pub struct SeriesFile {
    time: Option<String>,
    clock: Option<String>,
    value: Option<String>,
    dates: Option<DateOrder>,
}

impl SeriesFile {
    /// For a table of two columns: times, then values.
    pub fn new() -> SeriesFile {
        SeriesFile::default()
    }

    /// The name or number of the column of dates, or of times in another [`TimeFormat`]. Unless
    /// given, it is the first that holds dates, or else the first.
    pub fn time(self, column: impl AsRef<str>) -> SeriesFile {
        SeriesFile { time: Some(column.as_ref().into()), ..self }
    }

    /// The column of times of day, if they stand apart from the dates. A row with no date then has
    /// that of the row above.
    pub fn clock(self, column: impl AsRef<str>) -> SeriesFile {
        SeriesFile { clock: Some(column.as_ref().into()), ..self }
    }

    /// The column of values. It must be given unless there is only one other column.
    pub fn value(self, column: impl AsRef<str>) -> SeriesFile {
        SeriesFile { value: Some(column.as_ref().into()), ..self }
    }

    /// The order of day, month and year, for dates that do not show it.
    pub fn dates(self, order: DateOrder) -> SeriesFile {
        SeriesFile { dates: Some(order), ..self }
    }

    /// Times and values for [`Readings::points`](super::Readings::points). Dates need the run's
    /// calendar. Rows may run from the oldest or from the newest, and those with no value are
    /// passed over.
    ///
    /// # Errors
    /// If a column is not there, a cell cannot be read, the dates could be read in two ways, or the
    /// times are out of order.
    pub fn points(
        &self,
        table: &Table,
        calendar: Option<Calendar>,
    ) -> Result<Vec<(f64, f64)>, DataError> {
        self.read(table, Timebase::of(calendar), |_, _| ())
    }

    /// As [`points`](Self::points), and shows `inspect` the column of values as it was read,
    /// and whether the unit of the times was assumed.
    pub(crate) fn read(
        &self,
        table: &Table,
        base: Timebase,
        inspect: impl FnOnce(Numbers, bool),
    ) -> Result<Vec<(f64, f64)>, DataError> {
        let when = match &self.time {
            Some(name) => table.column(name)?,
            None => {
                table.columns().find(Column::holds_dates).map_or_else(|| table.column("1"), Ok)?
            }
        };
        let mut options = when.time_options();
        options.clock = self.clock.clone().or(options.clock);
        options.dates = self.dates.map(Into::into).or(options.dates);
        if options.unit.is_none() && when.holds_packed_dates() {
            options.format.get_or_insert(TimeFormat::Dates);
        }
        let clock = options.clock.as_deref().map(|it| table.column(it)).transpose()?;
        let is_time =
            |it: &Column<'_>| clock.iter().chain([&when]).any(|of| of.name() == it.name());
        let others: Vec<_> = table.columns().filter(|it| !is_time(it)).collect();
        let column = match (&self.value, &others[..]) {
            (Some(name), _) => table.column(name)?,
            (None, &[only]) => only,
            (None, []) => return Err(when.error(None, "the times have no values beside them")),
            (None, _) => {
                let names: Vec<_> = others.iter().take(20).map(|it| quoted(it.name())).collect();
                let names = names.join(", ");
                return Err(when.error(None, format!("name the times' `value`, among {names}")));
            }
        };
        let values = column.numbers()?;
        let Moments { numbers: times, is_assumed } = when.moments(base, &options)?;
        if is_assumed && options.format.is_none() && base.calendar.is_some() {
            check_start(when)?;
        }
        let mut times = times.lines.into_iter().zip(times.values).peekable();
        let mut rows = Vec::new();
        for (&line, &value) in values.lines.iter().zip(&values.values) {
            while times.next_if(|it| it.0 < line).is_some() {}
            let time = times.next_if(|it| it.0 == line);
            rows.push((
                line,
                time.ok_or_else(|| when.error(Some(line), "the time is missing"))?.1,
                value,
            ));
        }
        let falls = rows.windows(2).filter(|it| it[1].1 < it[0].1).count() * 2 >= rows.len();
        let is_astray =
            |it: &&[(usize, f64, f64)]| it[0].1 == it[1].1 || (it[1].1 < it[0].1) != falls;
        if let Some([above, row]) = rows.windows(2).find(is_astray) {
            let how = if row.1 == above.1 { "the same as" } else { "out of order with" };
            let problem = format!(
                "the time is {how} that on line {}; sort the rows, and give each its own",
                above.0
            );
            return Err(when.error(Some(row.0), problem));
        }
        if rows.is_empty() {
            return Err(column.error(None, "there are no values"));
        }
        if falls {
            rows.reverse();
        }
        inspect(values, is_assumed);
        Ok(rows.into_iter().map(|(_, time, value)| (time, value)).collect())
    }
}

/// A series may reach back years before the run, so any large numbers may be dates.
fn check_start(when: Column<'_>) -> Result<(), DataError> {
    let numbers = when.numbers()?;
    if numbers.values.iter().any(|&it| it < LIKE_A_DAY_NUMBER) {
        return Ok(());
    }
    let problem = format!(
        "{} may be the time since the start, or a date as a spreadsheet or Unix counts it; set \
         `format` to elapsed, spreadsheet or unix",
        numbers.values[0]
    );
    Err(when.error(numbers.lines.first().copied(), problem))
}

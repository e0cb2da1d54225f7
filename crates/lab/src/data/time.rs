//! A column of times, however it writes them, as times of a run. Arrival lists and series, in
//! model files and in Rust, are all read here.

use std::fmt;

use holdup_kernel::{Calendar, Time, ToTime};
use holdup_support::quote::quoted;

use super::{Cell, Column, DataError, DateOrder, Numbers, Unit, time_format};

pub(super) const DAY: f64 = 86_400.0;

/// How a column writes its times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeFormat {
    /// The time since the start of the run: `90.5`, or `1:30:30` in hours, minutes and seconds.
    Elapsed,
    /// `08:00`, `8:00:30 am` or `0800`, on the day on which the run starts.
    TimeOfDay,
    /// `2027-03-01 08:00`, `1 March 2027` or `202703010800`.
    Dates,
    /// Days from 30 December 1899, as spreadsheets count them. Below 1, a time of day.
    #[doc(alias = "serial", alias = "Excel")]
    Spreadsheet,
    /// Seconds from the start of 1970; or milliseconds, microseconds or nanoseconds, as their size
    /// shows. The run's start is taken to be in UTC.
    #[doc(alias = "epoch")]
    Unix,
}

impl fmt::Display for TimeFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["elapsed", "time_of_day", "dates", "spreadsheet", "unix"][*self as usize])
    }
}

/// What has been stated about a column of times.
///
/// For Holdup's own crates: it may change in any release.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct TimeOptions {
    pub format: Option<TimeFormat>,
    pub unit: Option<Unit>,
    pub dates: Option<DateOrder>,
    pub clock: Option<String>,
}

/// What is known of a run's clock.
///
/// For Holdup's own crates: it may change in any release.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Timebase {
    pub calendar: Option<Calendar>,
    /// The run's unit, which a calendar also gives.
    pub unit: Option<Unit>,
    /// The unit of numbers that state none, if it is not the run's.
    pub file: Option<Unit>,
}

impl Timebase {
    /// That of a run with this calendar.
    pub fn of(calendar: Option<Calendar>) -> Timebase {
        Timebase { calendar, ..Timebase::default() }
    }

    pub(super) fn unit_seconds(self) -> Option<f64> {
        self.unit.map(Unit::seconds).or(self.calendar.map(Calendar::unit_seconds))
    }

    pub(super) fn unit_nanoseconds(self) -> Option<f64> {
        self.unit.map(Unit::nanoseconds).or(self.unit_seconds().map(|it| (it * 1e9).round()))
    }

    /// The start of the run, in seconds from 1970.
    pub(super) fn start(self) -> Option<f64> {
        // Kiloseconds reach every year of the calendar, and keep the seconds.
        let start = Calendar::new("1970-01-01", 1e3).ok()?.time(&self.calendar?.start()).ok()?;
        Some((start.as_f64() * 1e3).round())
    }
}

/// A column's times in the run's unit, in any order, and negative before the start.
///
/// For Holdup's own crates: it may change in any release.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct Moments {
    pub numbers: Numbers,
    /// Whether they are plain numbers, of which neither an option nor the name says anything.
    pub is_assumed: bool,
}

impl<'a> Column<'a> {
    /// The column's [`numbers`](Column::numbers) as times, of which none may be missing, negative
    /// or earlier than the one above it. They are taken as they are, whatever they look like.
    pub fn times(&self, numbers: &Numbers) -> Result<Vec<Time>, DataError> {
        if let Some(&line) = numbers.missing.first() {
            return Err(self.error(Some(line), "the time is missing"));
        }
        let mut last = (0.0, 0);
        let time = |(&value, &line): (&f64, &usize)| {
            if value < last.0 {
                let (this, above) = (self.written_on(line), self.written_on(last.1));
                let problem = format!("times must rise from 0, but {this:.40} follows {above:.40}");
                return Err(self.error(Some(line), problem));
            }
            last = (value, line);
            value.to_time().map_err(|error| self.error(Some(line), error))
        };
        numbers.values.iter().zip(&numbers.lines).map(time).collect()
    }

    /// Its [`moments`](Column::moments), which must pass as [`times`](Column::times).
    ///
    /// For Holdup's own crates: it may change in any release.
    #[doc(hidden)]
    pub fn arrivals(&self, base: Timebase) -> Result<Numbers, DataError> {
        let mut numbers = self.moments(base, &self.table.file.time)?.numbers;
        if let Some(calendar) = base.calendar {
            // The start itself may be a rounding away from 0.
            let rounded = numbers.values.iter_mut().filter(|it| (-1e-9..0.0).contains(*it));
            rounded.for_each(|time| *time = 0.0);
            if numbers.values.first().is_some_and(|time| *time < 0.0) {
                let (line, start) = (numbers.lines[0], calendar.start());
                let problem = format!(
                    "{} is before the run starts, at {start}; give an earlier `start`, or take \
                     out the row",
                    quoted(self.written_on(line))
                );
                return Err(self.error(Some(line), problem));
            }
        }
        self.times(&numbers)?;
        Ok(numbers)
    }

    /// What the options of its file say about times.
    ///
    /// For Holdup's own crates: it may change in any release.
    #[doc(hidden)]
    pub fn time_options(&self) -> TimeOptions {
        self.table.file.time.clone()
    }

    /// Its cells as times of a run.
    ///
    /// For Holdup's own crates: it may change in any release.
    #[doc(hidden)]
    pub fn moments(&self, base: Timebase, options: &TimeOptions) -> Result<Moments, DataError> {
        time_format::read(*self, base, options)
    }

    pub(super) fn present(&self) -> impl Iterator<Item = Cell<'a>> + use<'a> {
        self.cells().filter(|cell| !cell.is_missing())
    }

    /// The cell on a line. Above the first, the time is 0.
    fn written_on(&self, line: usize) -> &'a str {
        self.cells().find(|cell| cell.line == line).map_or("0", |cell| cell.raw)
    }
}

//! Telling the format of a column of times, and reading its cells in each format.

use std::fmt;

use holdup_kernel::Calendar;
use holdup_stats::unit::scaled;
use holdup_support::quote::quoted;

use super::date::{Written, time_of_day};
use super::number::is_number;
use super::time::{DAY, Moments, TimeFormat, TimeOptions, Timebase};
use super::{Cell, Column, DataError, Numbers, Unit, date_column, heading, lookalike};

/// A spreadsheet's number for 1 January 1970.
pub(super) const SERIAL_OF_1970: f64 = 25_569.0;
/// A list of `12:30` that starts before this time of day may be in minutes and seconds.
const EARLY: f64 = 4.0 * 3600.0;

const NO_UNIT: &str =
    "but the run has no unit of time; give it a `unit` under [run], or in Rust a `Calendar`";
const NO_START: &str =
    "is a date, but the run starts on none; give it a `start` under [run], or in Rust a `Calendar`";

pub(super) fn read(
    column: Column<'_>,
    base: Timebase,
    options: &TimeOptions,
) -> Result<Moments, DataError> {
    let Some(first) = column.present().next() else {
        return Err(column.error(None, "there are no times"));
    };
    let reading = Reading { column, first, base, options };
    let format = options.format.map_or_else(|| reading.format(), Ok)?;
    if format != TimeFormat::Elapsed && format != TimeFormat::Unix {
        reading.check_header()?;
    }
    if options.clock.is_some() && format != TimeFormat::Dates {
        let problem = format!("`clock` goes with dates; take out `clock` or the format {format}");
        return Err(column.error(None, problem));
    }
    let numbers = match format {
        TimeFormat::Elapsed => return reading.elapsed(),
        TimeFormat::TimeOfDay => reading.times_of_day(),
        TimeFormat::Dates => reading.dates(),
        TimeFormat::Spreadsheet => reading.serials(),
        TimeFormat::Unix => reading.unix_times(),
    };
    Ok(Moments { numbers: numbers?, is_assumed: false })
}

/// A column of times that is being read.
struct Reading<'a> {
    column: Column<'a>,
    /// Its first cell that is not missing.
    first: Cell<'a>,
    base: Timebase,
    options: &'a TimeOptions,
}

impl Reading<'_> {
    /// An error about the first cell.
    fn error(&self, problem: impl fmt::Display) -> DataError {
        let value = quoted(self.first.raw);
        self.column.error(Some(self.first.line), format_args!("{value} {problem}"))
    }

    /// The format that the cells show, since none was stated.
    fn format(&self) -> Result<TimeFormat, DataError> {
        let (column, first) = (self.column, self.first.raw);
        if self.options.clock.is_some() {
            return Ok(TimeFormat::Dates);
        }
        if column.is_numeric() || is_number(first) {
            return Ok(TimeFormat::Elapsed);
        }
        // `8h` is a duration as often as a time of day.
        let is_clock = first.contains(':') || first.to_lowercase().contains('m');
        let seconds = time_of_day(first).filter(|_| is_clock);
        let Some(seconds) = seconds else { return Ok(TimeFormat::Dates) };
        if let Some(dates) = column.table.columns().find(Column::holds_dates) {
            let (dates, own) = (quoted(dates.name()), quoted(column.name()));
            return Err(self.error(format_args!(
                "is a time of day, and {dates} may hold its date; read the column {dates} with \
                 {own} as its `clock`, or set `format` to time_of_day to leave the dates out"
            )));
        }
        let has_two_parts = |cell: Cell<'_>| sexagesimal(cell.raw).is_some_and(|it| it.1 == 2);
        if self.options.unit.is_some() || seconds < EARLY && column.present().all(has_two_parts) {
            let choices = "with \"time_of_day\", or \"elapsed\" with the `unit` of its first part";
            let error = self.error("may be a time of day, or the time since the start");
            return Err(error.settled_by("format", choices));
        }
        Ok(TimeFormat::TimeOfDay)
    }

    /// A date or a time with words in it looks like the name of a column.
    fn check_header(&self) -> Result<(), DataError> {
        let name = self.column.name();
        let is_time =
            Written::new(name).is_ok() || name.contains(':') && time_of_day(name).is_some();
        if is_time && self.column.table.file.header.is_none() {
            let problem =
                format!("{} may be the name of a column, or its first time", quoted(name));
            let error = self.column.table.file.error(None, problem);
            return Err(error.settled_by("header", "with the line of the names, or 0 for none"));
        }
        Ok(())
    }

    fn elapsed(&self) -> Result<Moments, DataError> {
        let (column, options) = (self.column, self.options);
        let mut stated = options.unit;
        let mut numbers;
        if let Some((_, parts)) = sexagesimal(self.first.raw) {
            let like_first = |text: &str| Some(sexagesimal(text).filter(|it| it.1 == parts)?.0);
            numbers = self.each(like_first, &format!("like {}", quoted(self.first.raw)))?;
            stated = stated.or((parts == 3).then_some(Unit::Hour));
            if !matches!((stated, parts), (Some(Unit::Hour), _) | (Some(Unit::Minute), 2)) {
                let error = self.error("may start with hours or with minutes");
                return Err(error.settled_by("unit", "with \"h\" or \"min\""));
            }
        } else {
            numbers = column.numbers()?;
            if options.format.is_none()
                && let Some(rival) = lookalike::find(column, &numbers, options.unit, self.base)
            {
                return Err(self.in_doubt(rival));
            }
        }
        let named = heading::unit_in(column.name());
        let is_assumed = stated.or(named).is_none();
        let Some(to) = self.base.unit_nanoseconds() else {
            return match stated {
                Some(unit) => Err(self.error(format_args!("is in {unit}, {NO_UNIT}"))),
                None => Ok(Moments { numbers, is_assumed }),
            };
        };
        let from = stated.or(self.base.file).map_or(to, Unit::nanoseconds);
        if let Some(named) = named.filter(|it| stated.is_none() && it.nanoseconds() != from) {
            let own = Unit::all().find(|it| it.nanoseconds() == from);
            let error = self.error(format_args!(
                "would be read in {}, but the name suggests the unit {named}",
                own.map_or("the run's unit", Unit::symbol)
            ));
            return Err(error.settled_by("unit", format!("such as unit = \"{named}\"")));
        }
        numbers.values.iter_mut().for_each(|it| *it = scaled(*it, from, to));
        Ok(Moments { numbers, is_assumed })
    }

    fn in_doubt(&self, rival: TimeFormat) -> DataError {
        let other = match rival {
            TimeFormat::TimeOfDay => "a time of day",
            TimeFormat::Spreadsheet => "a date as a spreadsheet counts it, in days",
            TimeFormat::Unix => "a Unix time",
            TimeFormat::Dates | TimeFormat::Elapsed => "a date",
        };
        self.error(format_args!("may be {other}, or the time since the start"))
            .settled_by("format", format!("with \"{rival}\" or \"elapsed\""))
    }

    fn times_of_day(&self) -> Result<Numbers, DataError> {
        // A spreadsheet drops the zeros of `0030` and `080000`.
        let is_packed = |text: &str| text.bytes().all(|it| it.is_ascii_digit());
        let has_seconds = self.column.present().any(|it| is_packed(it.raw) && it.raw.len() > 4);
        let width = if has_seconds { 6 } else { 4 };
        let hours_alone = self.column.present().all(|it| is_packed(it.raw) && it.raw.len() <= 2);
        if hours_alone {
            return Err(self.error("may be hours or minutes; write it as 08:00 or 0800"));
        }
        let read = |text: &str| match is_packed(text) {
            true => time_of_day(&format!("{text:0>width$}")),
            false => time_of_day(&text.replace(',', ".")),
        };
        self.on_first_day(self.each(read, "a time of day, such as 08:00")?)
    }

    /// Seconds from midnight as times of the run, which starts at midnight unless it has a date.
    fn on_first_day(&self, mut seconds: Numbers) -> Result<Numbers, DataError> {
        let unit = self.base.unit_nanoseconds();
        let unit = unit.ok_or_else(|| self.error(format_args!("is a time of day, {NO_UNIT}")))?;
        let start = self.base.start().map_or(0.0, |it| it.rem_euclid(DAY));
        seconds.values.iter_mut().for_each(|it| *it = scaled(*it - start, 1e9, unit));
        Ok(seconds)
    }

    fn dates(&self) -> Result<Numbers, DataError> {
        let (column, options) = (self.column, self.options);
        let clock = options.clock.as_deref().map(|it| column.table.column(it)).transpose()?;
        let rows = date_column::rows(column, clock)?;
        let values = date_column::times(column, &rows, options.dates, self.calendar()?)?;
        let lines: Vec<_> = rows.iter().map(|row| row.line).collect();
        let all = column.cells().map(|cell| cell.line);
        let missing = all.filter(|line| lines.binary_search(line).is_err()).collect();
        Ok(Numbers { values, lines, missing, note: None })
    }

    fn serials(&self) -> Result<Numbers, DataError> {
        let mut numbers = self.column.numbers()?;
        let is_dated = numbers.values.iter().any(|it| *it > 1.0);
        for (days, cell) in numbers.values.iter_mut().zip(self.column.present()) {
            let seconds = (*days - if is_dated { SERIAL_OF_1970 } else { 0.0 }) * DAY;
            // 08:00 is saved as .333333, which must not become 07:59:59.97.
            let rounding = DAY * libm::pow(10.0, -(decimals(cell.raw) as f64));
            let is_whole = (seconds - seconds.round()).abs() <= rounding;
            *days = if is_whole { seconds.round() } else { (seconds * 1e3).round() / 1e3 };
        }
        if is_dated { self.since_1970(numbers) } else { self.on_first_day(numbers) }
    }

    fn unix_times(&self) -> Result<Numbers, DataError> {
        let mut numbers = self.column.numbers()?;
        let per_second = unix_ticks(numbers.values[0]);
        let (start, unit) = self.origin()?;
        for time in &mut numbers.values {
            *time = scaled(*time - start * per_second, 1e9 / per_second, unit);
        }
        Ok(numbers)
    }

    /// Seconds from 1970 as times of the run.
    fn since_1970(&self, mut seconds: Numbers) -> Result<Numbers, DataError> {
        let (start, unit) = self.origin()?;
        seconds.values.iter_mut().for_each(|it| *it = scaled(*it - start, 1e9, unit));
        Ok(seconds)
    }

    /// The start of the run in seconds from 1970, and its unit in nanoseconds.
    fn origin(&self) -> Result<(f64, f64), DataError> {
        self.base.start().zip(self.base.unit_nanoseconds()).ok_or_else(|| self.error(NO_START))
    }

    fn calendar(&self) -> Result<Calendar, DataError> {
        self.base.calendar.ok_or_else(|| self.error(NO_START))
    }

    /// What `read` makes of each cell, which must be `wanted`.
    fn each(&self, read: impl Fn(&str) -> Option<f64>, wanted: &str) -> Result<Numbers, DataError> {
        let mut numbers = Numbers::default();
        for cell in self.column.cells() {
            if cell.is_missing() {
                numbers.missing.push(cell.line);
                continue;
            }
            let problem = || format!("{} is not {wanted}", quoted(cell.raw));
            let value = read(cell.raw.trim_start_matches('\''));
            numbers
                .values
                .push(value.ok_or_else(|| self.column.error(Some(cell.line), problem()))?);
            numbers.lines.push(cell.line);
        }
        Ok(numbers)
    }
}

/// `1:30` or `1:30:15.5` in the unit of its first part, and how many parts it has.
fn sexagesimal(text: &str) -> Option<(f64, usize)> {
    let part = |text: &str| {
        let is_plain = text.bytes().all(|it| it.is_ascii_digit() || b".,".contains(&it));
        text.replace(',', ".").parse::<f64>().ok().filter(|_| is_plain)
    };
    let parts: Vec<_> = text.split(':').map(part).collect::<Option<_>>()?;
    let is_valid = (2..=3).contains(&parts.len()) && parts[1..].iter().all(|it| *it < 60.0);
    is_valid.then(|| (parts.iter().rev().fold(0.0, |rest, it| it + rest / 60.0), parts.len()))
}

/// To how many decimal places a number is written, allowing for an exponent.
pub(super) fn decimals(cell: &str) -> usize {
    let (digits, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    let written = digits.rsplit_once(['.', ',']).map_or(0, |(_, fraction)| fraction.len());
    written.saturating_add_signed(exponent.parse::<isize>().unwrap_or(0).saturating_neg())
}

/// How many of a Unix time of this size make a second. It is right for the years 1974 to 5000.
pub(super) fn unix_ticks(time: f64) -> f64 {
    [1e9, 1e6, 1e3].into_iter().find(|ticks| time >= 1e8 * ticks).unwrap_or(1.0)
}

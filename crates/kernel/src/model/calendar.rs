//! Dates for a run that starts on one. They are only a way to write times, and change no event.
//!
//! The calendar is Gregorian, and every day has 24 hours: there are no time zones.

use std::cell::Cell;
use std::fmt;

use crate::core::{Core, Time};

const DAY: i64 = 86_400;
const BILLION: i128 = 1_000_000_000;
/// The days in 400 years, after which the calendar repeats.
const CYCLE: i64 = 146_097;

/// The date on which a run starts, and the length of its unit of time.
///
/// ```
/// # use holdup::Calendar;
/// let calendar = Calendar::new("2028-02-28 06:00", 3600.0)?;
/// assert_eq!(calendar.date(24.5.into()), "2028-02-29 06:30");
/// assert_eq!(calendar.time("2028-03-01")?, 42);
/// # Ok::<(), holdup::DateError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Calendar {
    /// In seconds from the start of the year 0.
    start: i64,
    /// In nanoseconds.
    unit: i64,
}

/// Why a date, or a calendar, cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateError {
    /// The text is not in the form `2027-03-01 06:00`.
    Form,
    /// There is no such day or time of day.
    NoSuchDate,
    /// It is further from the start than a [`Time`] can say.
    OutOfRange,
    /// The unit of time is too short or too long.
    Unit,
}

impl fmt::Display for DateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            DateError::Form => "write a date as 2027-03-01, or with a time as 2027-03-01 06:00",
            DateError::NoSuchDate => "there is no such day or time of day",
            DateError::OutOfRange => "it is over 9.2e9 units from the start; use a longer unit",
            DateError::Unit => "the unit of time must be from 1e-9 to 1e9 seconds",
        })
    }
}

impl std::error::Error for DateError {}

#[derive(Default)]
struct Installed(Cell<Option<Calendar>>);

impl Calendar {
    /// A calendar whose time 0 is `start`, written as for [`time`](Calendar::time), and whose unit
    /// of time lasts this many seconds.
    ///
    /// # Errors
    /// If `start` is not a date, or the unit is too short or too long.
    pub fn new(start: &str, unit_seconds: f64) -> Result<Calendar, DateError> {
        if !(1e-9..=1e9).contains(&unit_seconds) {
            return Err(DateError::Unit);
        }
        Ok(Calendar { start: read(start)?, unit: (unit_seconds * 1e9).round() as i64 })
    }

    /// Makes this the running simulation's calendar, so that its report, log, errors and debugger
    /// show dates.
    #[track_caller]
    pub fn install(self) {
        Core::current("Calendar::install").extension::<Installed>().0.set(Some(self));
    }

    /// The running simulation's calendar, if it has one.
    pub fn current() -> Option<Calendar> {
        Core::try_with(Calendar::of)?
    }

    pub(crate) fn of(core: &Core) -> Option<Calendar> {
        core.extension::<Installed>().0.get()
    }

    /// The date at time 0.
    pub fn start(self) -> String {
        self.date(Time::ZERO)
    }

    /// The length of the unit of time.
    pub fn unit_seconds(self) -> f64 {
        self.unit as f64 / 1e9
    }

    /// The date at a time, to the nearest second: `2027-03-01 06:00`, with any seconds after that.
    pub fn date(self, time: Time) -> String {
        if time == Time::FOREVER {
            return time.to_string();
        }
        let passed = nearest(i128::from(time.ticks()) * i128::from(self.unit), BILLION * BILLION);
        let seconds = i128::from(self.start) + passed;
        let (days, clock) = (seconds.div_euclid(DAY.into()), seconds.rem_euclid(DAY.into()));
        let (year, month, day) = civil(days as i64);
        let date =
            format!("{year:04}-{month:02}-{day:02} {:02}:{:02}", clock / 3600, clock / 60 % 60);
        if clock % 60 == 0 { date } else { format!("{date}:{:02}", clock % 60) }
    }

    /// The time of a date such as `2027-03-01`, `2027-03-01 06:00` or `2027-03-01T06:00:30`. It is
    /// negative before the start.
    pub fn time(self, date: &str) -> Result<Time, DateError> {
        let passed = i128::from(read(date)? - self.start);
        let ticks = i64::try_from(nearest(passed * BILLION * BILLION, self.unit.into()));
        ticks.ok().and_then(Time::finite).ok_or(DateError::OutOfRange)
    }
}

impl Time {
    /// The date at this time if there is a calendar, and otherwise the number.
    ///
    /// For Holdup's own crates: it may change in any release.
    #[doc(hidden)]
    pub fn as_date(self, calendar: Option<Calendar>) -> String {
        calendar.map_or_else(|| self.to_string(), |calendar| calendar.date(self))
    }

    /// The number, and after it the date if there is a calendar: `30 (2027-03-02 06:00)`.
    ///
    /// For Holdup's own crates: it may change in any release.
    #[doc(hidden)]
    pub fn with_date(self, calendar: Option<Calendar>) -> String {
        calendar.map_or_else(|| self.to_string(), |it| format!("{self} ({})", it.date(self)))
    }
}

fn nearest(above: i128, below: i128) -> i128 {
    (above + below / 2).div_euclid(below)
}

/// The days from the start of the year 0 to the start of this one.
fn days_before(year: i64) -> i64 {
    let multiples_of = |step: i64| (year + step - 1).div_euclid(step);
    365 * year + multiples_of(4) - multiples_of(100) + multiples_of(400)
}

fn months(year: i64) -> [i64; 12] {
    let february = days_before(year + 1) - days_before(year) - 337;
    [31, february, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
}

/// The year, month and day that come this many days after the start of the year 0.
fn civil(days: i64) -> (i64, usize, i64) {
    let mut year = (days * 400).div_euclid(CYCLE) + 1;
    while days_before(year) > days {
        year -= 1;
    }
    let (months, mut month, mut day) = (months(year), 0, days - days_before(year));
    while day >= months[month] {
        day -= months[month];
        month += 1;
    }
    (year, month + 1, day + 1)
}

/// A date as seconds from the start of the year 0.
fn read(text: &str) -> Result<i64, DateError> {
    let text = text.trim();
    let (date, clock) = text.split_once([' ', 'T', 't']).unwrap_or((text, "0:0"));
    let numbers = |text: &str, mark| -> Option<Vec<i64>> {
        let is_plain = |it: &&str| it.len() <= 4 && it.bytes().all(|it| it.is_ascii_digit());
        text.trim().split(mark).map(|it| Some(it).filter(is_plain)?.parse().ok()).collect()
    };
    let (year, month, day) = match numbers(date, '-').as_deref() {
        Some(&[year, month, day]) if date.find('-') == Some(4) => (year, month as usize, day),
        _ => return Err(DateError::Form),
    };
    let (hour, minute, second) = match numbers(clock, ':').as_deref() {
        Some(&[hour, minute]) => (hour, minute, 0),
        Some(&[hour, minute, second]) => (hour, minute, second),
        _ => return Err(DateError::Form),
    };
    let months = months(year);
    let is_day = (1..=12).contains(&month) && (1..=months[month - 1]).contains(&day);
    if !is_day || hour > 23 || minute > 59 || second > 59 {
        return Err(DateError::NoSuchDate);
    }
    let days = days_before(year) + months[..month - 1].iter().sum::<i64>() + day - 1;
    Ok(days * DAY + hour * 3600 + minute * 60 + second)
}

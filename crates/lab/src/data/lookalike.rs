//! Numbers that may be dates or times of day, and not the time since the start of a run.
//!
//! Nothing here decides how a column is read: it finds the reason to ask. Each test wants evidence
//! that a list of elapsed times would rarely show, since such a list must draw no question.

use std::collections::BTreeSet;
use std::ops::Range;

use super::heading::{unit_in, words};
use super::time::{DAY, TimeFormat, Timebase};
use super::time_format::{SERIAL_OF_1970, decimals, unix_ticks};
use super::{Column, Numbers, Unit};

const YEAR: f64 = 365.25 * DAY;
/// The years 1990 to 2060, in seconds from 1970.
const OUR_ERA: Range<f64> = 20.0 * YEAR..90.0 * YEAR;
/// A pattern that elapsed times show less often than this is no coincidence.
const COINCIDENCE: f64 = 0.001;

/// The other format that a column's numbers may be in.
pub(super) fn find(
    column: Column<'_>,
    numbers: &Numbers,
    stated: Option<Unit>,
    base: Timebase,
) -> Option<TimeFormat> {
    let named = unit_in(column.name());
    let list = List {
        column,
        values: &numbers.values,
        unit: stated.or(named).or(base.file).map(Unit::seconds).or(base.unit_seconds()),
        start: base.start(),
        words: words(column.name()),
    };
    // A unit that was given leaves only the formats that count in it.
    let allows = |units: &[Unit]| stated.or(named).is_none_or(|it| units.contains(&it));
    if stated.is_none() && list.is_like_times_of_day() {
        Some(TimeFormat::TimeOfDay)
    } else if stated.is_none() && list.is_like_packed_dates() {
        Some(TimeFormat::Dates)
    } else if allows(&[Unit::Day]) && (list.is_like_serials() || list.is_like_parts_of_a_day()) {
        Some(TimeFormat::Spreadsheet)
    } else {
        let units = [Unit::Second, Unit::Millisecond, Unit::Microsecond, Unit::Nanosecond];
        (allows(&units) && list.is_like_unix_times()).then_some(TimeFormat::Unix)
    }
}

struct List<'a> {
    column: Column<'a>,
    values: &'a [f64],
    /// The seconds in one of the numbers, if they are elapsed times and their unit is known.
    unit: Option<f64>,
    /// The start of the run, in seconds from 1970.
    start: Option<f64>,
    words: Vec<String>,
}

impl List<'_> {
    fn cells(&self) -> impl Iterator<Item = &str> {
        self.column.present().map(|it| it.raw.trim_start_matches('\''))
    }

    fn is_named(&self, hints: &[&str]) -> bool {
        self.words.iter().any(|it| hints.contains(&it.as_str()))
    }

    /// The least and the greatest.
    fn bounds(&self) -> (f64, f64) {
        let widen = |(low, high): (f64, f64), it: &f64| (low.min(*it), high.max(*it));
        self.values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
    }

    /// Whether dates from `first` to `last`, in seconds from 1970, would suit this run.
    fn is_near_start(&self, first: f64, last: f64) -> bool {
        self.start.is_some_and(|start| (first - start).abs() <= YEAR && last - first <= 10.0 * YEAR)
    }

    /// `0800`, `8.00` or `080000`: none has 60 minutes or more.
    fn is_like_times_of_day(&self) -> bool {
        let Some(clocks) = self.cells().map(packed_clock).collect::<Option<Vec<_>>>() else {
            return false;
        };
        // In the first hour of a day, the two readings may be the same.
        let is_same = |(value, clock): (&f64, &u32)| {
            *clock < 100 && *value == f64::from(*clock) && self.unit.is_none_or(|it| it == 60.0)
        };
        if self.values.iter().zip(&clocks).all(is_same)
            && self.start.is_none_or(|it| it % DAY == 0.0)
            || clocks.iter().all(|it| *it == 0)
        {
            return false;
        }
        let is_padded = |cell: &str| {
            cell.len() >= 4 && cell.starts_with('0') && !cell[1..].starts_with(['.', ','])
        };
        if self.cells().any(is_padded) || self.is_named(&["hhmm", "hhmmss", "hh"]) {
            return true;
        }
        // Without their zeros, they show only by the gap that they leave in each hundred.
        let telling: BTreeSet<_> = clocks.iter().filter(|it| *it % 50 != 0).collect();
        let (Some(&&low), Some(&&high)) = (telling.first(), telling.last()) else { return false };
        let minutes: BTreeSet<_> = telling.iter().map(|it| *it % 100).collect();
        let share =
            (low..=high).filter(|it| it % 100 < 60).count() as f64 / f64::from(high - low + 1);
        minutes.len() >= 3 && libm::pow(share, telling.len() as f64) < COINCIDENCE
    }

    /// `20210101` or `202101010800`.
    fn is_like_packed_dates(&self) -> bool {
        let year = |cell: &str| Some((cell.get(..4)?.parse::<f64>().ok()? - 1970.0) * YEAR);
        let Some(first) = self.cells().next().and_then(year) else { return false };
        let is_fine = self.unit.is_some_and(|it| it < 1.0);
        let is_near = self.start.is_some_and(|start| (first - start).abs() <= 2.0 * YEAR);
        (is_near || !is_fine && OUR_ERA.contains(&first)) && self.column.holds_packed_dates()
    }

    /// `44197.333333`. Seconds since midnight are of this size too, but lie far apart.
    fn is_like_serials(&self) -> bool {
        let (first, last) = self.bounds();
        let [first, last] = [first, last].map(|it| (it - SERIAL_OF_1970) * DAY);
        let is_close = last - first <= YEAR && self.values.iter().any(|it| it.fract() != 0.0);
        let is_dated = is_close || self.is_named(&["date", "datetime", "serial"]);
        self.is_near_start(first, last)
            || is_dated && OUR_ERA.contains(&first) && OUR_ERA.contains(&last)
    }

    /// `0.333333`, as a spreadsheet stores 08:00: each is a whole second of a day.
    fn is_like_parts_of_a_day(&self) -> bool {
        let Some(unit) = self.unit.filter(|it| *it != DAY) else { return false };
        let fits = |seconds: f64| {
            self.values.iter().zip(self.cells()).all(|(value, cell)| {
                let rounding = libm::pow(10.0, -(decimals(cell).clamp(6, 12) as f64));
                ((value * seconds).round() - value * seconds).abs() <= rounding * seconds
            })
        };
        // Elapsed times that were measured in whole seconds would fit as well.
        self.values.iter().all(|it| (0.0..1.0).contains(it))
            && self.cells().filter(|it| decimals(it) >= 6).count() >= 3
            && fits(DAY)
            && !fits(unit)
    }

    /// `1609488000`, or the same in a finer unit.
    fn is_like_unix_times(&self) -> bool {
        let (low, high) = self.bounds();
        let [first, last] = [low, high].map(|it| it / unix_ticks(low));
        let is_improbable = match self.unit {
            Some(unit) => low * unit >= 10.0 * YEAR,
            None => high - low <= low / 50.0 && self.values.iter().any(|it| it % 1e6 != 0.0),
        };
        let is_named = self.is_named(&["unix", "unixtime", "epoch", "posix"]);
        OUR_ERA.contains(&first)
            && OUR_ERA.contains(&last)
            && (is_improbable || is_named || self.is_near_start(first, last))
    }
}

/// The hours and minutes of a cell as one number, if it may be a time of day with no colon.
fn packed_clock(cell: &str) -> Option<u32> {
    let digits = match cell.split_once(['.', ',']) {
        Some((hours, minutes)) if hours.len() <= 2 && minutes.len() == 2 => {
            [hours, minutes].concat()
        }
        None if cell.len() <= 6 => cell.to_owned(),
        _ => return None,
    };
    let number: u32 = digits.parse().ok()?;
    let (clock, seconds) =
        if digits.len() > 4 { (number / 100, number % 100) } else { (number, 0) };
    (clock <= 2400 && clock % 100 < 60 && seconds < 60).then_some(clock)
}

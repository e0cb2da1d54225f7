//! Dates as people write them. Whatever could be two dates is refused, never guessed.

use std::fmt;

use holdup_kernel::Calendar;
use holdup_support::quote::quoted;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const FILLERS: [&str; 8] = ["st", "nd", "rd", "th", "of", "at", "t", "hrs"];
const LONGEST: usize = 100;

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

impl DateOrder {
    pub(super) const ALL: [DateOrder; 3] =
        [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];
}

impl fmt::Display for DateOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["day_first", "month_first", "year_first"][*self as usize])
    }
}

/// A date as people write it, in the form that a [`Calendar`] takes. Any time zone is passed over.
///
/// For Holdup's own crates: it may change in any release.
#[doc(hidden)]
pub fn read_date(text: &str, order: Option<DateOrder>) -> Result<String, String> {
    let written = Written::new(text)?;
    let orders = DateOrder::ALL.into_iter().filter(|&it| order.is_none_or(|given| given == it));
    let days: Vec<_> = orders.filter_map(|order| written.day(order)).collect();
    let day = days.first().ok_or_else(|| no_such_day(text, order))?;
    if let Some(other) = days.iter().find(|it| *it != day) {
        return Err(format!("{}; write it as {day} or {other}", in_doubt(text, *day, *other)));
    }
    let midnight = Calendar::new(&day.to_string(), 1.0).map_err(|error| error.to_string())?;
    Ok(midnight.date(written.seconds.into()))
}

pub(super) fn no_such_day(text: &str, order: Option<DateOrder>) -> String {
    let how = order.map(|it| format!(" when read {it}")).unwrap_or_default();
    format!("{} is no day of the calendar{how}", quoted(text))
}

pub(super) fn in_doubt(text: &str, one: Day, other: Day) -> String {
    let (text, one, other) = (quoted(text), one.in_words(), other.in_words());
    format!("the day and month of {text} are ambiguous: it may be {one} or {other}")
}

/// A year, month and day that exist. It displays as `2027-03-01`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Day(pub u32, u32, u32);

impl Day {
    fn in_words(self) -> String {
        let month = MONTHS[self.1 as usize - 1];
        format!("{} {}{} {}", self.2, month[..1].to_uppercase(), &month[1..], self.0)
    }
}

impl fmt::Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.0, self.1, self.2)
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Zone {
    Unstated,
    /// Seconds ahead of UTC.
    Ahead(f64),
    Named(String),
}

/// A number in a date, and how many digits it was written with.
type Field = (u32, usize);

/// A date that has been taken apart, but whose numbers may yet be read in several orders.
pub(super) struct Written {
    fields: Vec<Field>,
    month: Option<u32>,
    /// Since midnight.
    pub seconds: f64,
    pub zone: Zone,
}

impl Written {
    pub fn new(text: &str) -> Result<Written, String> {
        let read = if text.len() <= LONGEST { Written::read(&text.to_lowercase()) } else { None };
        read.ok_or_else(|| {
            format!("{} is not a date, such as 2027-03-01 06:00 or 1 March 2027", quoted(text))
        })
    }

    fn read(mut rest: &str) -> Option<Written> {
        let mut date =
            Written { fields: Vec::new(), month: None, seconds: 0.0, zone: Zone::Unstated };
        let mut has_clock = false;
        while let Some(next) = rest.chars().next() {
            let (digits, after) = span(rest, char::is_ascii_digit);
            let (word, after_word) = span(rest, char::is_ascii_alphabetic);
            rest = if date.fields.is_empty() && [8, 10, 12, 14].contains(&digits.len()) {
                for part in [0..4, 4..6, 6..8] {
                    date.fields.push((digits[part.clone()].parse().ok()?, part.len()));
                }
                &rest[8..]
            } else if !digits.is_empty() && (date.is_whole() || after.starts_with(':')) {
                if std::mem::replace(&mut has_clock, true) {
                    return None;
                }
                let after;
                (date.seconds, after) = clock(rest)?;
                after
            } else if !digits.is_empty() {
                date.fields.push((digits.parse().ok()?, digits.len()));
                after
            } else if !word.is_empty() {
                date.word(word, has_clock)?;
                after_word
            } else if has_clock && "+-".contains(next) && date.is_whole() {
                let (offset, after) = span(&rest[1..], |it| it.is_ascii_digit() || *it == ':');
                let ahead = clock(offset).filter(|it| it.1.is_empty() && it.0 <= 14.0 * 3600.0)?.0;
                date.zone = Zone::Ahead(if next == '-' { -ahead } else { ahead });
                after
            } else if next.is_whitespace() || "-/.,'_()–‑年月日".contains(next) {
                &rest[next.len_utf8()..]
            } else {
                return None;
            };
        }
        date.is_whole().then_some(date)
    }

    fn is_whole(&self) -> bool {
        self.fields.len() + usize::from(self.month.is_some()) == 3
    }

    fn word(&mut self, word: &str, has_clock: bool) -> Option<()> {
        let begins = |name: &&str| word.len() >= 3 && name.starts_with(word);
        if let Some(month) = MONTHS.iter().position(begins) {
            return self.month.replace(month as u32 + 1).is_none().then_some(());
        }
        if ["z", "utc", "gmt"].contains(&word) {
            self.zone = Zone::Ahead(0.0);
        } else if WEEKDAYS.iter().any(begins) || FILLERS.contains(&word) {
        } else if has_clock && (3..=4).contains(&word.len()) && word.ends_with('t') {
            self.zone = Zone::Named(word.into());
        } else {
            return None;
        }
        Some(())
    }

    /// The day, if there is one when the numbers are read in this order. A month's name or a
    /// leading year leaves only one order.
    pub fn day(&self, order: DateOrder) -> Option<Day> {
        let (year, month, day) = match (self.month, &self.fields[..], order) {
            (Some(month), &[year @ (_, 4), day], _) => (year, month, day),
            (Some(month), &[day, year], _) => (year, month, day),
            (None, &[year @ (_, 4), (month, _), day], _)
            | (None, &[year, (month, _), day], DateOrder::YearFirst)
            | (None, &[day, (month, _), year], DateOrder::DayFirst)
            | (None, &[(month, _), day, year], DateOrder::MonthFirst) => (year, month, day),
            _ => return None,
        };
        let year = match year {
            (year, 4) => year,
            (year @ ..69, 2) => 2000 + year,
            (year, 2) => 1900 + year,
            _ => return None,
        };
        Some(Day(year, month, day.0)).filter(|it| Calendar::new(&it.to_string(), 1.0).is_ok())
    }
}

fn span(text: &str, belongs: impl Fn(&char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|it| !belongs(&it)).unwrap_or(text.len()))
}

/// The seconds since midnight, if a text is a time of day and no more.
pub(super) fn time_of_day(text: &str) -> Option<f64> {
    let text = text.to_lowercase();
    let (seconds, rest) =
        clock(&text).filter(|_| text.starts_with(|it: char| it.is_ascii_digit()))?;
    ["", ".", "h", "hrs"].contains(&rest.trim()).then_some(seconds)
}

/// The time of day at the start of `text`, in seconds, and what follows it.
fn clock(text: &str) -> Option<(f64, &str)> {
    let (all, rest) = span(text, |it| it.is_ascii_digit() || ":.h".contains(*it));
    let rest = rest.strip_prefix("rs").filter(|_| all.ends_with('h')).unwrap_or(rest);
    let all = all.trim_end_matches(['h', '.']);
    let parts: Vec<_> = match all.splitn(3, [':', '.', 'h']).collect::<Vec<_>>()[..] {
        [packed] if packed.len() == 6 => vec![&packed[..2], &packed[2..4], &packed[4..]],
        [packed] if packed.len() > 2 => {
            vec![&packed[..packed.len() - 2], &packed[packed.len() - 2..]]
        }
        // `6.5` might be half past six.
        [_, minutes] if minutes.len() != 2 && !all.contains(':') => return None,
        ref parts => parts.to_vec(),
    };
    let part = |index: usize| parts.get(index).map_or(Some(0.0), |it| it.parse::<f64>().ok());
    let (hour, minute, second) = (part(0)?, part(1)?, part(2)?);
    let halves = [("am", 0.0), ("a.m", 0.0), ("pm", 12.0), ("p.m", 12.0)].into_iter();
    let mut halves =
        halves.filter_map(|(word, add)| Some((add, rest.trim_start().strip_prefix(word)?)));
    let (hour, rest) = match halves.next() {
        Some((add, rest)) if (1.0..=12.0).contains(&hour) => (hour % 12.0 + add, rest),
        Some(_) => return None,
        None => (hour, rest),
    };
    let seconds = hour * 3600.0 + minute * 60.0 + second;
    (minute < 60.0 && second < 60.0 && seconds <= 86_400.0).then_some((seconds, rest))
}

//! A column of dates as times of a run. Its dates are all read in one order.

use holdup_kernel::Calendar;
use holdup_support::quote::quoted;

use super::date::{DateOrder, Day, Written, Zone, in_doubt, no_such_day};
use super::{Column, DataError};

/// A row's date, with any time of day from another column.
pub(super) struct Row {
    pub line: usize,
    text: String,
    date: Written,
}

impl Column<'_> {
    /// Whether it starts with a date that is not also a number.
    ///
    /// For Holdup's own crates: it may change in any release.
    #[doc(hidden)]
    pub fn holds_dates(&self) -> bool {
        let first = self.cells().next().and_then(|cell| cell.text().ok());
        first.is_some_and(|text| Written::new(text).is_ok()) && !self.is_numeric()
    }

    /// Whether it holds only dates such as `20270301`, which are also numbers.
    ///
    /// For Holdup's own crates: it may change in any release.
    #[doc(hidden)]
    pub fn holds_packed_dates(&self) -> bool {
        let is_packed = |text| {
            let day = Written::new(text).ok().and_then(|it| it.day(DateOrder::YearFirst));
            day.is_some_and(|day| (1900..2200).contains(&day.0))
        };
        self.is_numeric() && self.cells().all(|cell| cell.is_missing() || is_packed(cell.raw))
    }
}

/// The rows that have a time. With a `clock`, one with no date has that of the row above.
pub(super) fn rows(when: Column<'_>, clock: Option<Column<'_>>) -> Result<Vec<Row>, DataError> {
    let mut clocks = clock.map(|it| it.cells());
    let (mut rows, mut day) = (Vec::new(), "");
    for cell in when.cells() {
        if !cell.is_missing() {
            day = cell.text()?;
        }
        let text = match clocks.as_mut().and_then(Iterator::next) {
            Some(clock) if !clock.is_missing() => format!("{day} {}", clock.text()?),
            None if !cell.is_missing() => day.to_owned(),
            _ => continue,
        };
        let date = Written::new(&text).map_err(|it| when.error(Some(cell.line()), it))?;
        rows.push(Row { line: cell.line(), text, date });
    }
    Ok(rows)
}

/// The time of each row, which is negative before the run starts.
pub(super) fn times(
    when: Column<'_>,
    rows: &[Row],
    order: Option<DateOrder>,
    calendar: Calendar,
) -> Result<Vec<f64>, DataError> {
    let Some(first) = rows.first() else { return Ok(Vec::new()) };
    let time = |(row, day): (&Row, Day)| {
        // Where the clocks change, the first row's zone is kept.
        let ahead = match (&first.date.zone, &row.date.zone) {
            (Zone::Ahead(usual), Zone::Ahead(own)) => own - usual,
            (usual, own) if usual == own => 0.0,
            _ => {
                let (text, line) = (quoted(&row.text), first.line);
                let problem = format!(
                    "{text} is not in the time zone of line {line}; use one zone, or offsets \
                     such as +10:00 throughout"
                );
                return Err(when.error(Some(row.line), problem));
            }
        };
        let midnight = calendar.time(&day.to_string()).map_err(|error| {
            when.error(Some(row.line), format!("{} is no use: {error}", quoted(&row.text)))
        })?;
        Ok(midnight.as_f64() + (row.date.seconds - ahead) / calendar.unit_seconds())
    };
    rows.iter().zip(days(when, rows, order)?).map(time).collect()
}

/// The days, in the one order that suits every row.
fn days(when: Column<'_>, rows: &[Row], stated: Option<DateOrder>) -> Result<Vec<Day>, DataError> {
    let orders = DateOrder::ALL.into_iter().filter(|&it| stated.is_none_or(|given| given == it));
    let read = |order| (order, rows.iter().map_while(|it| it.date.day(order)).collect::<Vec<_>>());
    let mut readings: Vec<_> = orders.map(read).collect();
    readings.sort_by_key(|it| std::cmp::Reverse(it.1.len()));
    let (order, best) = readings.remove(0);
    if let Some(row) = rows.get(best.len()) {
        let suits_another = DateOrder::ALL.iter().any(|&it| row.date.day(it).is_some());
        let problem = no_such_day(&row.text, Some(order).filter(|_| suits_another));
        return Err(when.error(Some(row.line), problem));
    }
    for (rival, days) in readings.iter().filter(|it| it.1.len() == rows.len()) {
        if let Some(at) = (0..rows.len()).find(|&it| days[it] != best[it]) {
            let doubt = in_doubt(&rows[at].text, best[at], days[at]);
            let problem = format!("{doubt}; set `dates` to {order} or {rival}");
            return Err(when.error(Some(rows[at].line), problem));
        }
    }
    Ok(best)
}

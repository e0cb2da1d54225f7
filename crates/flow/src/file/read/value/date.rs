//! Dates: the one on which a run starts, and those that stand for a time of the run.

use holdup::Calendar;
use holdup::lab::data::read_date;
use holdup_support::quote::quoted;

use super::Field;
use crate::catalogue::Form;
use crate::file::blueprint::Value;
use crate::file::read::Reader;
use crate::unit::{Measure, Unit, Units};

/// The calendar of a run that starts on this date, however it is written.
pub(in crate::file::read) fn calendar(start: &str, unit: Option<Unit>) -> Result<Calendar, String> {
    let start = read_date(start, None)?;
    let unit = unit.ok_or("a date needs a unit of time; put `unit = \"h\"` under [run]")?;
    Calendar::new(&start, unit.seconds()).map_err(|error| error.to_string())
}

/// The time of the run that a text gives, if it was meant as a date and not as a duration.
pub(in crate::file) fn time(text: &str, calendar: Option<Calendar>) -> Option<Result<f64, String>> {
    let is_duration = Units::new(Some(Unit::Second)).number(text, Measure::Duration).is_ok();
    if is_duration || text.contains('(') {
        return None;
    }
    let date = read_date(text, None);
    let is_meant = date.is_ok() || text.matches(['-', '/', '.']).count() >= 2;
    is_meant.then(|| {
        let date = date?;
        let calendar = calendar.ok_or_else(|| {
            format!("{} is a date, but the run has none; give `start` under [run]", quoted(text))
        })?;
        let time = calendar.time(&date).map_err(|error| error.to_string())?.as_f64();
        if time < 0.0 {
            let start = calendar.start();
            return Err(format!("{date} is before the run starts; give a date from {start} on"));
        }
        Ok(time)
    })
}

impl Reader {
    /// A date as a time of the run, or else a value of the other form.
    pub(in crate::file::read) fn moment(&mut self, field: Field<'_>, form: &Form) -> Option<Value> {
        match field.datum.text().and_then(|text| time(text, self.calendar)) {
            Some(time) => time.map(Value::Number).map_err(|it| self.reject(field, &it)).ok(),
            None => self.plain(Field { form, ..field }),
        }
    }
}

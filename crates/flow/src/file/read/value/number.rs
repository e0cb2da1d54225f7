//! Numbers: whole ones, probabilities and quantities, each within its range.

use holdup::{Time, ToTime};
use holdup_support::quote::quoted;

use crate::file::blueprint::Value;
use crate::file::raw::Datum;
use crate::unit::{Measure, Units};

pub(in crate::file::read) fn cannot_be(datum: &Datum) -> String {
    format!("the value cannot be {}", datum.noun())
}

pub(in crate::file::read) fn whole(datum: &Datum, least: i64, most: i64) -> Result<Value, String> {
    let whole = match datum {
        Datum::Integer(whole) => Some(*whole),
        Datum::Float(number) => {
            (number.fract() == 0.0 && number.abs() < 9e15).then_some(*number as i64)
        }
        Datum::Text(text) => text.trim().parse().ok(),
        other => return Err(cannot_be(other)),
    };
    whole.filter(|it| (least..=most).contains(it)).map(Value::Integer).ok_or_else(|| {
        format!("{} is not a whole number from {least} to {most}", quoted(&datum.to_text()))
    })
}

pub(in crate::file::read) fn probability(datum: &Datum) -> Result<Value, String> {
    let plain = |datum: &Datum| number(Units::new(None), datum, Measure::Pure);
    let chance = match datum.text().and_then(|it| it.trim().strip_suffix('%')) {
        Some(percent) => plain(&Datum::Text(percent.into()))? / 100.0,
        None => plain(datum)?,
    };
    if (0.0..=1.0).contains(&chance) {
        return Ok(Value::Number(chance));
    }
    Err(format!(
        "{} is not a probability; give a number from 0 to 1, such as 0.25",
        datum.to_text()
    ))
}

pub(in crate::file::read) fn number(
    units: Units,
    datum: &Datum,
    measure: Measure,
) -> Result<f64, String> {
    // One that is below 0 is not told to find a unit, which would not help.
    let is_negative = datum.to_text().trim().parse().is_ok_and(|it: f64| it < 0.0);
    let units = if is_negative { Units::new(None) } else { units };
    let number = match datum {
        Datum::Integer(whole) => units.bare(*whole as f64, measure)?,
        Datum::Float(number) => units.bare(*number, measure)?,
        Datum::Text(text) => units.number(text, measure)?,
        other => return Err(cannot_be(other)),
    };
    let problem = match measure {
        _ if !number.is_finite() => "is not a finite number",
        Measure::Pure => return Ok(number),
        Measure::Speed if number <= 0.0 => "is not above 0",
        _ if number < 0.0 => "is below 0",
        Measure::Duration => match number.to_time() {
            Ok(Time::ZERO) if number > 0.0 => "is too short for the clock; use a smaller `unit`",
            Ok(_) => return Ok(number),
            Err(_) => "is too long for the clock; use a larger `unit`",
        },
        _ => return Ok(number),
    };
    Err(format!("{} {problem}", quoted(&datum.to_text())))
}

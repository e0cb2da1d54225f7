//! The text of a value, as a number in seconds, metres, decibels, hertz, bits a second or bytes.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use holdup::variate::Variate;
use holdup_notation::unit::{Measure, Unit, Units, split};
use holdup_support::quote::quoted;
use holdup_support::spelling::{did_you_mean, same_word};

use super::Parameters;
use crate::field::SPEED_OF_LIGHT;

/// The greatest time in seconds, and the greatest length in metres.
pub(super) const MOST: f64 = 1e9;
/// Bounds what parameters can make of a short text.
const LONGEST_VALUE: usize = 10_000;

/// Reads a value, or says what is wrong with it.
pub(super) trait Parse<T>: Fn(&str) -> Result<T, String> {}

impl<T, F: Fn(&str) -> Result<T, String>> Parse<T> for F {}

pub(super) fn is_of_a_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Puts its value in place of each `$name`.
pub(super) fn substitute(text: &str, parameters: Option<&Parameters>) -> Result<String, String> {
    let mut pieces = text.split('$');
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let parameters = parameters.ok_or("this cannot be a parameter")?;
        let (name, rest) =
            piece.split_at(piece.find(|it| !is_of_a_name(it)).unwrap_or(piece.len()));
        let Some((_, value)) = parameters.iter().find(|it| it.0 == name) else {
            let advice = did_you_mean(name, parameters.iter().map(|it| it.0.as_str()));
            return Err(format!("there is no parameter {}; {advice}", quoted(name)));
        };
        result.extend([value, rest]);
        if result.len() > LONGEST_VALUE {
            return Err(format!("it is over the limit of {LONGEST_VALUE} bytes"));
        }
    }
    Ok(result)
}

pub(super) fn choice<T: Copy>(choices: &[(&'static str, T)]) -> impl Parse<T> {
    move |text: &str| {
        choices.iter().find(|it| same_word(text, it.0)).map(|it| it.1).ok_or_else(|| {
            let advice = did_you_mean(text, choices.iter().map(|it| it.0));
            format!("{} is not one of its values; {advice}", quoted(text))
        })
    }
}

pub(super) fn flag(text: &str) -> Result<bool, String> {
    choice(&[("true", true), ("false", false)])(text)
}

pub(super) fn whole<T: FromStr + PartialOrd + Display>(range: RangeInclusive<T>) -> impl Parse<T> {
    move |text: &str| {
        text.parse().ok().filter(|it| range.contains(it)).ok_or_else(|| {
            let (text, low, high) = (quoted(text), range.start(), range.end());
            format!("{text} is not a whole number from {low} to {high}")
        })
    }
}

pub(super) fn number(text: &str) -> Result<f64, String> {
    units().number(text, Measure::Pure)
}

pub(super) fn duration(text: &str) -> Result<f64, String> {
    within(units().number(text, Measure::Duration)?, 0.0..=MOST, "s")
}

/// A duration that is long enough for the clock to move.
pub(super) fn interval(text: &str) -> Result<f64, String> {
    within(duration(text)?, 1e-9..=MOST, "s")
}

pub(super) fn length(text: &str) -> Result<f64, String> {
    within(units().number(text, Measure::Length)?, 0.0..=MOST, "m")
}

pub(super) fn signal_speed(text: &str) -> Result<f64, String> {
    within(units().number(text, Measure::Speed)?, 1.0..=f64::INFINITY, "m/s")
}

pub(super) fn speeds(text: &str) -> Result<RangeInclusive<f64>, String> {
    spread(text, Measure::Speed, 0.0..=SPEED_OF_LIGHT, "m/s")
}

pub(super) fn intervals(text: &str) -> Result<RangeInclusive<f64>, String> {
    spread(text, Measure::Duration, 1e-9..=MOST, "s")
}

pub(super) fn times(text: &str) -> Result<RangeInclusive<f64>, String> {
    spread(text, Measure::Duration, 0.0..=MOST, "s")
}

/// One quantity, or the bounds of a uniform variate.
fn spread(
    text: &str,
    measure: Measure,
    range: RangeInclusive<f64>,
    unit: &str,
) -> Result<RangeInclusive<f64>, String> {
    let (low, high) = match text.split_once('(') {
        None => units().number(text, measure).map(|it| (it, it))?,
        Some((name, _)) if same_word(name.trim(), "uniform") => {
            Variate::bounds(&units().variate(text, measure)?)
        }
        Some(_) => return Err("this takes one quantity, or `uniform(low=…, high=…)`".into()),
    };
    Ok(within(low, range.clone(), unit)?..=within(high, range, unit)?)
}

/// In dBm.
pub(super) fn power(text: &str) -> Result<f64, String> {
    match split(text)? {
        (dbm, unit) if unit.eq_ignore_ascii_case("dBm") => Ok(dbm),
        (amount, unit @ ("mW" | "W")) if amount > 0.0 => {
            Ok(10.0 * libm::log10(amount) + if unit == "W" { 30.0 } else { 0.0 })
        }
        _ => Err(format!("{} is not a power, such as `15 dBm` or `30 mW`", quoted(text))),
    }
}

pub(super) fn decibels(text: &str) -> Result<f64, String> {
    scaled(&text.to_lowercase(), &[("db", 1.0), ("dbi", 1.0)])?
        .ok_or_else(|| format!("{} is not in decibels, such as `10 dB`", quoted(text)))
}

pub(super) fn frequency(text: &str) -> Result<f64, String> {
    scaled(&text.to_lowercase(), &[("hz", 1.0), ("khz", 1e3), ("mhz", 1e6), ("ghz", 1e9)])?
        .ok_or_else(|| format!("{} is not a frequency, such as `2.4 GHz`", quoted(text)))
}

/// Letter case counts here and in sizes, since it tells bits from bytes.
pub(super) fn bit_rate(text: &str) -> Result<f64, String> {
    let units = [("bit/s", 1.0), ("kbit/s", 1e3), ("Mbit/s", 1e6), ("Gbit/s", 1e9)];
    let rate = scaled(&text.replace("bps", "bit/s").replace("b/s", "bit/s"), &units)?;
    let wrong = || format!("{} is not a bit rate, such as `2 Mbit/s`", quoted(text));
    within(rate.ok_or_else(wrong)?, 1.0..=1e15, "bit/s")
}

pub(super) fn bytes(most: u64) -> impl Parse<u64> {
    const UNITS: [(&str, f64); 9] = [
        ("", 1.0),
        ("B", 1.0),
        ("bytes", 1.0),
        ("kB", 1e3),
        ("MB", 1e6),
        ("GB", 1e9),
        ("KiB", 1024.0),
        ("MiB", 1_048_576.0),
        ("GiB", 1_073_741_824.0),
    ];
    move |text: &str| match scaled(text, &UNITS)? {
        Some(size) if (size - size.round()).abs() < 1e-3 => {
            Ok(within(size, 0.0..=most as f64, "B")?.round() as u64)
        }
        _ => Err(format!("{} is not a size in bytes, such as `512 B` or `1 MB`", quoted(text))),
    }
}

fn scaled(text: &str, units: &[(&str, f64)]) -> Result<Option<f64>, String> {
    let (amount, unit) = split(text)?;
    let scale = units.iter().find(|it| it.0 == unit).map(|it| it.1);
    Ok(scale.or((amount == 0.0 && unit.is_empty()).then_some(1.0)).map(|scale| amount * scale))
}

fn within(amount: f64, range: RangeInclusive<f64>, unit: &str) -> Result<f64, String> {
    let plain = |it: &f64| format!("{it:?}").trim_end_matches(".0").to_owned();
    let (given, low, high) = (plain(&amount), plain(range.start()), plain(range.end()));
    match range.contains(&amount) {
        true => Ok(amount),
        false => Err(format!("{given} {unit} is not from {low} to {high} {unit}")),
    }
}

fn units() -> Units {
    Units::new(Some(Unit::Second))
}

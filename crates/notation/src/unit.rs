//! Units: reading `"5 min"`, `"30 / h"`, `"12 m"` and `"8 kt/h"` as numbers in a model's own unit.
//!
//! A model either has a unit of time, and then every duration states one, or has none, and then
//! no duration does. So a number is never read in a unit that its writer did not mean.

use holdup::stats::unit::scaled;
#[doc(inline)]
pub use holdup::stats::unit::{ParseUnitError, Unit};
use holdup::variate::{Arrivals, Dimension, Variate};
use holdup_support::quote::quoted;

/// Each unit of length in micrometres, and its spellings.
const LENGTHS: [(f64, &[&str]); 8] = [
    (1e3, &["mm"]),
    (1e4, &["cm"]),
    (1e6, &["m", "metre", "metres", "meter", "meters"]),
    (1e9, &["km"]),
    (25_400.0, &["in", "inch", "inches"]),
    (304_800.0, &["ft", "foot", "feet"]),
    (1_609_344e3, &["mi", "mile", "miles"]),
    (1_852e6, &["nmi"]),
];

/// Each unit of mass in kilograms, and its spellings.
const MASSES: [(f64, &[&str]); 4] = [
    (1.0, &["kg"]),
    (1e3, &["t", "tonne", "tonnes"]),
    (1e6, &["kt", "kilotonne", "kilotonnes"]),
    (1e9, &["Mt", "megatonne", "megatonnes"]),
];

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// Nothing: a count, a weight or a probability.
    Pure,
    /// Time, in the model's unit.
    Duration,
    /// Events in the model's unit of time.
    Rate,
    /// Metres.
    Length,
    /// Metres in the model's unit of time.
    Speed,
    /// Tonnes.
    Mass,
    /// Tonnes in the model's unit of time.
    Flow,
}

// For the readers of files, and outside the promise of stability.
#[doc(hidden)]
impl Measure {
    /// Every measure, starting with [`Pure`](Measure::Pure).
    pub const ALL: [Measure; 7] = {
        use Measure::*;
        [Pure, Duration, Rate, Length, Speed, Mass, Flow]
    };

    /// Whether its numbers change with the model's unit of time.
    pub fn is_timed(self) -> bool {
        self.time_power() != 0
    }

    /// The power of time in its dimension: 1 for a duration, and -1 for so much in a unit of time.
    pub fn time_power(self) -> i32 {
        match self {
            Measure::Pure | Measure::Length | Measure::Mass => 0,
            Measure::Duration => 1,
            Measure::Rate | Measure::Speed | Measure::Flow => -1,
        }
    }
}

/// The reader of quantities for a model with this unit of time, or with none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Units {
    time: Option<Unit>,
}

impl Units {
    /// For a model with this unit of time.
    pub fn new(time: Option<Unit>) -> Units {
        Units { time }
    }

    /// The model's unit of time.
    pub fn time(self) -> Option<Unit> {
        self.time
    }
}

// For the readers of files, and outside the promise of stability.
#[doc(hidden)]
impl Units {
    /// A quantity such as `5 min`. Zero and infinity need no unit, nor do metres and tonnes.
    pub fn number(self, text: &str, measure: Measure) -> Result<f64, String> {
        let (amount, unit) = split(text)?;
        if unit.is_empty() {
            return self.bare(amount, measure);
        }
        match measure {
            Measure::Pure => Err(format!("{} should be a plain number", quoted(text))),
            Measure::Duration => self.duration(text),
            Measure::Rate => match ratio(unit) {
                Some(("", time)) => self.per(amount, time, text),
                _ => Err(format!("{} is not a rate, such as `30 / h`", quoted(text))),
            },
            Measure::Length => metres(amount, unit),
            Measure::Speed => match ratio(unit) {
                Some((length, time)) if !length.is_empty() => {
                    self.per(metres(amount, length)?, time, text)
                }
                _ => Err(format!("{} is not a speed, such as `1.5 m/s`", quoted(text))),
            },
            Measure::Mass => tonnes(amount, unit),
            Measure::Flow => match ratio(unit) {
                Some((mass, time)) if !mass.is_empty() => {
                    self.per(tonnes(amount, mass)?, time, text)
                }
                _ => Err(format!("{} is not a flow, such as `8000 t/h`", quoted(text))),
            },
        }
    }

    /// A number that was given with no unit.
    pub fn bare(self, amount: f64, measure: Measure) -> Result<f64, String> {
        let Some(time) = self.time.filter(|_| amount != 0.0 && amount.is_finite()) else {
            return Ok(amount);
        };
        let unit = match measure {
            Measure::Pure | Measure::Length | Measure::Mass => return Ok(amount),
            Measure::Duration => time.to_string(),
            Measure::Rate => format!("/ {time}"),
            Measure::Speed => format!("m/{time}"),
            Measure::Flow => format!("t/{time}"),
        };
        let amount = format!("{amount:?}");
        let amount = amount.trim_end_matches(".0");
        Err(format!("{amount} has no unit; write it with one, such as `{amount} {unit}`"))
    }

    /// A variate such as `exponential(mean=2 h)`, whose draws are of this measure.
    pub fn variate(self, text: &str, measure: Measure) -> Result<Variate, String> {
        Variate::parse_with(text, self.reader(measure)).map_err(|error| error.to_string())
    }

    /// As [`variate`](Self::variate), for a text from a file whose own unit is `written`. A variate
    /// that cannot state a unit, such as `lognormal(log_mean=5, log_sd=1)`, is in that one.
    pub fn variate_from(
        self,
        written: Option<Unit>,
        text: &str,
        measure: Measure,
    ) -> Result<Variate, String> {
        let (Some(from), Some(to), true) = (written, self.time, measure.is_timed()) else {
            return self.variate(text, measure);
        };
        match Units::new(written).variate(text, measure) {
            Ok(variate) if from != to && !variate.can_state_unit() => {
                let factor = match measure {
                    Measure::Duration => from.convert(1.0, to),
                    _ => to.convert(1.0, from),
                };
                variate.scaled(factor).ok_or_else(|| {
                    format!(
                        "{} draws plain numbers, which cannot be converted from {from} to the top \
                         file's unit, {to}; use a variate whose parameters have units, or \
                         multiply by a unit in an expression, as in \"= poisson(3) * minutes\"",
                        quoted(text)
                    )
                })
            }
            _ => self.variate(text, measure),
        }
    }

    /// A table of rates such as `arrivals(times=[8 h, 17 h], rates=[60 / h, 0])`.
    pub fn arrivals(self, text: &str) -> Result<Arrivals, String> {
        Arrivals::parse_with(text, self.reader(Measure::Duration)).map_err(|it| it.to_string())
    }

    fn reader(self, measure: Measure) -> impl Fn(&str, Dimension) -> Result<f64, String> {
        move |text, dimension| match (dimension, measure) {
            (Dimension::Value, _) => self.number(text, measure),
            (Dimension::Rate, Measure::Duration) => self.number(text, Measure::Rate),
            (Dimension::Rate, _) if measure.is_timed() && self.time.is_some() => {
                Err("a rate's unit would be unclear here; give the mean or the scale".into())
            }
            _ => self.number(text, Measure::Pure),
        }
    }

    /// One or more terms, as in `1 h 30 min`.
    fn duration(self, text: &str) -> Result<f64, String> {
        let (mut total, mut rest) = (0.0, text.trim());
        while !rest.is_empty() {
            let is_first = rest.len() == text.trim().len();
            if !is_first && rest.starts_with(char::is_alphabetic) {
                return Err(format!("{} follows the duration; take it out", quoted(rest)));
            }
            let (amount, after) = split(rest)?;
            if !is_first && (total < 0.0 || amount < 0.0) {
                return Err(format!("{} mixes signs; write it as one number", quoted(text)));
            }
            let end = after.find(|it: char| !it.is_alphabetic()).unwrap_or(after.len());
            if end == 0 {
                return Err(format!("{} is not a duration, such as `5 min`", quoted(text)));
            }
            total += unit_of_time(&after[..end])?.convert(amount, self.needed(text)?);
            rest = after[end..].trim_start();
        }
        Ok(total)
    }

    fn per(self, amount: f64, time: &str, text: &str) -> Result<f64, String> {
        let given = unit_of_time(time)?;
        Ok(self.needed(text)?.convert(amount, given))
    }

    fn needed(self, text: &str) -> Result<Unit, String> {
        self.time.ok_or_else(|| {
            let text = quoted(text);
            format!("{text} has a unit but the model has none; put `unit = \"min\"` under [run]")
        })
    }
}

/// The number at the start of `text`, and whatever follows it.
pub fn split(text: &str) -> Result<(f64, &str), String> {
    let text = text.trim();
    if let Some(whole) = text.parse().ok().filter(|it: &f64| !it.is_nan()) {
        return Ok((whole, ""));
    }
    let end = text.find(|it: char| !it.is_ascii_digit() && !"+-._eE".contains(it));
    let (digits, rest) = text.split_at(end.unwrap_or(text.len()));
    match digits.replace('_', "").parse() {
        Ok(_) if rest.starts_with(',') => {
            Err(format!("{} has a comma; write decimals with a point, as in 1.5", quoted(text)))
        }
        Ok(amount) => Ok((amount, rest.trim_start())),
        Err(_) => Err(format!("{} does not start with a number", quoted(text))),
    }
}

fn unit_of_time(text: &str) -> Result<Unit, String> {
    text.parse().map_err(|error: ParseUnitError| error.to_string())
}

/// The two sides of `m/s` or `m per s`.
fn ratio(unit: &str) -> Option<(&str, &str)> {
    let lower = unit.to_ascii_lowercase();
    let (above, below) = match lower.as_str() {
        "mph" => ("mi", "h"),
        "kph" => ("km", "h"),
        "kn" | "knot" | "knots" => ("nmi", "h"),
        "tph" => ("t", "h"),
        "mtpa" => ("Mt", "year"),
        "hz" => ("", "s"),
        _ => {
            unit.split_once('/').or(lower.find("per ").map(|at| (&unit[..at], &unit[at + 4..])))?
        }
    };
    Some((above.trim(), below))
}

fn metres(amount: f64, unit: &str) -> Result<f64, String> {
    let name = unit.to_lowercase();
    let found = LENGTHS.iter().find(|it| it.1.contains(&name.as_str()));
    found.map(|it| scaled(amount, it.0, 1e6)).ok_or_else(|| {
        let symbols = LENGTHS.map(|it| it.1[0]).join(", ");
        format!("{} is not a unit of length; use {symbols}", quoted(unit))
    })
}

fn tonnes(amount: f64, unit: &str) -> Result<f64, String> {
    // `Mt` alone must have its letter case: in shipping `mt` and `MT` are one metric ton.
    let name = if unit == "Mt" { unit.into() } else { unit.to_lowercase() };
    match MASSES.iter().find(|it| it.1.contains(&name.as_str())) {
        Some(found) => Ok(scaled(amount, found.0, 1e3)),
        None if matches!(&*name, "mt" | "ton" | "tons") => Err(format!(
            "{} has more than one meaning; write `t` for tonnes, or `Mt` for millions of them",
            quoted(unit)
        )),
        None => {
            let symbols = MASSES.map(|it| it.1[0]).join(", ");
            Err(format!("{} is not a unit of mass; use {symbols}", quoted(unit)))
        }
    }
}

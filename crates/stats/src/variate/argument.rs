//! The arguments of a variate, the ranges they must lie in, and the error when they do not.

use std::fmt;

use super::{MAX_VALUES, Variate};

/// Why a variate could not be made or read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VariateError(pub(super) String);

impl fmt::Display for VariateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for VariateError {}

/// What a number measures, for [`Variate::parse_with`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dimension {
    /// The same as a draw: a mean, a bound, a scale.
    Value,
    /// One over a draw.
    Rate,
    /// No unit: a shape, a count, a probability or a weight.
    Pure,
}

/// The value of a parameter, for [`Variate::try_new`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Argument {
    /// One number.
    Number(f64),
    /// A list of numbers.
    List(Vec<f64>),
    /// Another variate.
    Variate(Variate),
}

impl fmt::Display for Argument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Argument::Number(number) => f.write_str(&shown(*number)),
            Argument::List(list) => {
                write!(f, "[{}]", list.iter().map(|it| shown(*it)).collect::<Vec<_>>().join(", "))
            }
            Argument::Variate(variate) => write!(f, "{variate}"),
        }
    }
}

/// The shortest text that reads back exactly, with an exponent if the number is extreme.
pub(super) fn shown(number: f64) -> String {
    let text = format!("{number:?}");
    text.strip_suffix(".0").unwrap_or(&text).into()
}

/// A Rust type that a parameter can have.
pub(super) trait Shape {
    const KIND: Kind;
    fn to_argument(&self) -> Argument;
    fn from_argument(argument: &Argument) -> Option<&Self>;
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Number,
    List,
    Variate,
}

macro_rules! shapes {
    ($($kind:ident: $type:ty),*) => {$(
        impl Shape for $type {
            const KIND: Kind = Kind::$kind;

            fn to_argument(&self) -> Argument {
                Argument::$kind(self.to_owned())
            }

            fn from_argument(argument: &Argument) -> Option<&Self> {
                if let Argument::$kind(value) = argument { Some(value) } else { None }
            }
        }
    )*};
}

shapes!(Number: f64, List: [f64], Variate: Variate);

/// The numbers that a parameter accepts. The limits keep sums and squares finite, and the special
/// functions quick and accurate.
#[derive(Clone, Copy)]
pub(super) struct Range {
    low: f64,
    high: f64,
    whole: bool,
    pub dimension: Dimension,
}

const HUGE: f64 = 1e100;
pub(super) const VALUE: Range = Range::pure(-HUGE, HUGE).of(Dimension::Value);
pub(super) const BOUND: Range = Range::pure(f64::NEG_INFINITY, f64::INFINITY).of(Dimension::Value);
pub(super) const SCALE: Range = Range::pure(1e-100, HUGE).of(Dimension::Value);
pub(super) const SIZE: Range = WEIGHT.of(Dimension::Value);
pub(super) const RATE: Range = SCALE.of(Dimension::Rate);
pub(super) const WEIGHT: Range = Range::pure(0.0, HUGE);
pub(super) const SHAPE: Range = Range::pure(0.05, 5e4);
pub(super) const CHANCE: Range = Range::pure(0.0, 1.0);
pub(super) const COUNT: Range = Range::whole(0.0, 1e5);
pub(super) const STAGES: Range = Range::whole(1.0, 1e5);
pub(super) const INTEGER: Range = Range::whole(-1e15, 1e15);

impl Range {
    pub const fn pure(low: f64, high: f64) -> Range {
        Range { low, high, whole: false, dimension: Dimension::Pure }
    }

    const fn whole(low: f64, high: f64) -> Range {
        Range { whole: true, ..Range::pure(low, high) }
    }

    pub const fn of(self, dimension: Dimension) -> Range {
        Range { dimension, ..self }
    }

    pub fn check(&self, name: &str, argument: &Argument) -> Result<(), String> {
        match argument {
            Argument::Number(number) => self.admit(*number, || format!("`{name}`")),
            Argument::List(list) if !(1..=MAX_VALUES).contains(&list.len()) => {
                Err(format!("`{name}` must hold 1 to {MAX_VALUES} numbers, not {}", list.len()))
            }
            Argument::List(list) => list.iter().zip(1..).try_for_each(|(number, place)| {
                self.admit(*number, || format!("item {place} of `{name}`"))
            }),
            Argument::Variate(_) => Ok(()),
        }
    }

    fn admit(&self, number: f64, subject: impl Fn() -> String) -> Result<(), String> {
        if (self.low..=self.high).contains(&number) && (!self.whole || number.fract() == 0.0) {
            return Ok(());
        }
        let whole = if self.whole { "a whole number " } else { "" };
        let wanted = if self.low > 0.0 && number <= 0.0 {
            "positive".into()
        } else if self.low == 0.0 && self.high == HUGE && number < 0.0 {
            "zero or more".into()
        } else {
            format!("{whole}from {} to {}", shown(self.low), shown(self.high))
        };
        Err(format!("{} must be {wanted}, not {}", subject(), shown(number)))
    }
}

/// Checks that one named number is at most another.
pub(super) fn in_order(less: (&str, f64), more: (&str, f64)) -> Result<(), String> {
    if less.1 <= more.1 {
        return Ok(());
    }
    Err(format!(
        "`{}` ({}) must not exceed `{}` ({})",
        less.0,
        shown(less.1),
        more.0,
        shown(more.1)
    ))
}

/// Checks that two named lists pair up.
pub(super) fn paired(one: (&str, &[f64]), other: (&str, &[f64])) -> Result<(), String> {
    let (ones, others) = (one.1.len(), other.1.len());
    if ones == others {
        return Ok(());
    }
    Err(format!(
        "`{}` and `{}` must be as long as each other, not {ones} and {others}",
        one.0, other.0
    ))
}

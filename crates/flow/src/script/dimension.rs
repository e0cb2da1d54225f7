//! Dimensional analysis: whether an expression means the same whatever the unit of time.

use super::Expression;
use super::function::UNITS;
use super::term::{Field, Form, Term};

/// The power of time in a value's dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TimePower {
    /// 0 for a plain number, 1 for a duration and -1 for a rate.
    Of(i32),
    /// It suits any use, being zero or unknown.
    Any,
    /// It joins unlike quantities, as `item.age > 30` does.
    Mixed,
}

use TimePower::{Any, Mixed, Of};

impl TimePower {
    pub const PLAIN: TimePower = Of(0);

    /// That of a number with no unit.
    pub fn of_plain(number: f64) -> TimePower {
        if number == 0.0 || number.is_infinite() { Any } else { Of(0) }
    }

    /// That of a sum, or of a choice between two values.
    pub fn and(self, other: TimePower) -> TimePower {
        match (self, other) {
            (Any, power) | (power, Any) => power,
            _ if self == other => self,
            _ => Mixed,
        }
    }

    fn times(self, other: TimePower) -> TimePower {
        match (self, other) {
            (Mixed, _) | (_, Mixed) => Mixed,
            (Of(one), Of(other)) => one.checked_add(other).map_or(Mixed, Of),
            _ => Any,
        }
    }

    fn raised(self, exponent: f64) -> TimePower {
        let Of(power) = self else { return self };
        let raised = f64::from(power) * exponent;
        if raised.fract() == 0.0 { Of(raised as i32) } else { Mixed }
    }

    /// `result`, unless this part of it is mixed.
    fn giving(self, result: TimePower) -> TimePower {
        if self == Mixed { Mixed } else { result }
    }
}

/// The powers of what an expression names.
#[derive(Clone, Copy)]
pub(crate) struct Powers<'a> {
    pub parameter: &'a dyn Fn(&str) -> Option<TimePower>,
    pub attribute: &'a dyn Fn(&str) -> TimePower,
}

impl Expression {
    pub(crate) fn time_power(&self, powers: Powers<'_>) -> TimePower {
        powers.of(self.term())
    }
}

impl Powers<'_> {
    fn of(self, term: &Term) -> TimePower {
        const PLAIN: TimePower = TimePower::PLAIN;
        match &term.form {
            Form::Number(number) => TimePower::of_plain(*number),
            Form::Name(name) => (self.parameter)(name)
                .unwrap_or(if UNITS.iter().any(|unit| unit.0 == name) { Of(1) } else { Any }),
            Form::Now | Form::Field(Field::Created | Field::Age) => Of(1),
            Form::Attribute(name) => (self.attribute)(name),
            Form::Negative(inner) | Form::Unary("abs", _, inner) => self.of(inner),
            Form::Unary("sqrt", _, inner) => self.of(inner).raised(0.5),
            Form::Not(inner) | Form::Unary(.., inner) => self.of(inner).and(PLAIN),
            Form::Arithmetic(name, _, pair) => {
                let (left, right) = (self.of(&pair[0]), self.of(&pair[1]));
                match (*name, &pair[1].form) {
                    ("*", _) => left.times(right),
                    ("/", _) => left.times(right.raised(-1.0)),
                    ("**", Form::Number(exponent)) => left.raised(*exponent),
                    ("**", _) => left.and(right).and(PLAIN),
                    ("atan", _) => left.and(right).giving(PLAIN),
                    _ => left.and(right),
                }
            }
            Form::Comparison(_, pair) => self.shared(&pair[..]).giving(PLAIN),
            Form::Among(sought, options) => self.of(sought).and(self.shared(options)).giving(PLAIN),
            Form::All(parts) | Form::Any(parts) | Form::Joined(parts) => {
                self.shared(parts).and(PLAIN)
            }
            Form::If(parts) => self.of(&parts[0]).giving(self.shared(&parts[1..])),
            Form::Pick(index, options) => self.of(index).and(PLAIN).giving(self.shared(options)),
            Form::Draw(draw, arguments) => match draw.name {
                "random" | "chance" | "poisson" | "uniform_integer" => {
                    self.shared(arguments).and(PLAIN)
                }
                "erlang" | "gamma" | "weibull" => {
                    self.of(&arguments[0]).and(PLAIN).giving(self.shared(&arguments[1..]))
                }
                _ => self.shared(arguments),
            },
            Form::Flag(_) | Form::Text(_) | Form::Field(_) | Form::Has(_) | Form::Reading(..) => {
                PLAIN
            }
        }
    }

    fn shared(self, terms: &[Term]) -> TimePower {
        terms.iter().fold(Any, |power, term| power.and(self.of(term)))
    }
}

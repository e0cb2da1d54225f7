//! Variates and units: which parameters have the unit of a draw, and how they follow a change of it.

use super::argument::shown;
use super::catalogue::FORMS;
use super::{Argument, Dimension, Variate};

/// The one parameter that takes no unit and yet changes with it.
const LOG_MEAN: &str = "log_mean";

// For the readers of files and for `holdup fit`, and outside the promise of stability.
#[doc(hidden)]
impl Variate {
    /// Whether units on its parameters fix the unit of its draws. Those on the bounds of a
    /// truncation do not.
    pub fn can_state_unit(&self) -> bool {
        match self.inner() {
            Some(inner) => inner.can_state_unit(),
            None => self.parameters().any(|(.., dimension)| dimension != Dimension::Pure),
        }
    }

    /// The variate whose draws are `factor` times as large, if its family has one.
    pub fn scaled(&self, factor: f64) -> Option<Variate> {
        if self.parameters().all(|it| it.2 == Dimension::Pure && it.0 != LOG_MEAN) {
            return None;
        }
        let scale = |(name, argument, dimension): (&'static str, &Argument, Dimension)| {
            let number = |number: &f64| match dimension {
                Dimension::Value => number * factor,
                Dimension::Rate => number / factor,
                Dimension::Pure if name == LOG_MEAN => number + libm::log(factor),
                Dimension::Pure => *number,
            };
            let argument = match argument {
                Argument::Number(one) => Argument::Number(number(one)),
                Argument::List(list) => Argument::List(list.iter().map(number).collect()),
                Argument::Variate(inner) => Argument::Variate(inner.scaled(factor)?),
            };
            Some((name, argument))
        };
        let arguments: Option<Vec<_>> = self.parameters().map(scale).collect();
        Variate::try_new(self.call.name, arguments?).ok()
    }

    /// Its text with `unit` after each parameter that has the unit of a draw.
    pub fn to_text_in(&self, unit: &str) -> String {
        let write = |(name, argument, dimension): (&'static str, &Argument, Dimension)| {
            let number = |number: &f64| match dimension {
                Dimension::Value => format!("{} {unit}", shown(*number)),
                Dimension::Rate => format!("{} / {unit}", shown(*number)),
                Dimension::Pure => shown(*number),
            };
            let value = match argument {
                Argument::Number(one) => number(one),
                Argument::List(list) => {
                    format!("[{}]", list.iter().map(number).collect::<Vec<_>>().join(", "))
                }
                Argument::Variate(inner) => inner.to_text_in(unit),
            };
            if self.call.name == "constant" { value } else { format!("{name}={value}") }
        };
        let arguments = self.parameters().map(write).collect::<Vec<_>>().join(", ");
        match self.call.name {
            "constant" => arguments,
            name => format!("{name}({arguments})"),
        }
    }
}

impl Variate {
    /// The variate that this one truncates.
    fn inner(&self) -> Option<&Variate> {
        self.call.arguments.iter().find_map(|(_, argument)| match argument {
            Argument::Variate(inner) => Some(inner),
            _ => None,
        })
    }

    /// Each parameter's name, value and dimension.
    fn parameters(&self) -> impl Iterator<Item = (&'static str, &Argument, Dimension)> {
        let (name, given) = (self.call.name, &self.call.arguments);
        let form = FORMS.iter().find(|form| {
            form.name == name
                && form.parameters.iter().map(|it| it.0).eq(given.iter().map(|it| it.0))
        });
        let parameters = form.expect("a variate is made from a form").parameters;
        given.iter().zip(parameters).map(|(given, it)| (given.0, &given.1, it.2.dimension))
    }
}

//! Parameters: values that a model names, and that a run can change.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::rc::Rc;
use std::str::FromStr;

use holdup_support::spelling::best_guess;

use super::Settings;
use super::live::LiveValue;
use crate::core::{Core, ErrorKind, Failure};

/// A parameter that the model has read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// The model's default, as text.
    pub default: String,
    /// Its value in this run, as text.
    pub value: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Parameters {
    pub given: BTreeMap<String, String>,
    pub read: RefCell<Vec<Parameter>>,
    pub live: RefCell<BTreeMap<String, Rc<dyn LiveValue>>>,
}

/// The value of a parameter: what `--set NAME=VALUE` or [`SimBuilder::param`] gave, or else
/// `default`, which also fixes its type. For text, give a `String`.
///
/// `--help` lists the parameters that are read before the first event.
///
/// ```
/// # use holdup::prelude::*;
/// let model = || { spawn(hold(param("delay", 2.5))); };
/// assert_eq!(Sim::new(model).run()?.end_time(), 2.5);
/// assert_eq!(Sim::builder().param("delay", 4).build(model).run()?.end_time(), 4);
/// # Ok::<(), holdup::SimError>(())
/// ```
///
/// [`SimBuilder::param`]: crate::SimBuilder::param
#[track_caller]
pub fn param<T: FromStr<Err: Display> + Display>(name: &str, default: T) -> T {
    let core = Core::current("param");
    let parameters = &Settings::of(&core).parameters;
    let given = parameters.given.get(name).map(|text| match text.parse::<T>() {
        Ok(value) => value,
        Err(error) => failure(format!(
            "parameter `{name}` cannot be `{text}`: {error} (its default is {default}){}",
            sweep_advice(name, text)
        ))
        .raise(),
    });
    if !parameters.read.borrow().iter().any(|parameter| parameter.name == name) {
        let value = given.as_ref().unwrap_or(&default).to_string();
        let parameter = Parameter { name: name.into(), default: default.to_string(), value };
        parameters.read.borrow_mut().push(parameter);
    }
    given.unwrap_or(default)
}

/// Ends the run as a value that does not parse would, for a model that checks its parameters itself.
///
/// For Holdup's own crates: it may change in any release.
#[doc(hidden)]
pub fn refuse_parameters(reason: impl Display) -> ! {
    failure(reason.to_string()).raise()
}

/// What to write instead, if a value looks like several numbers.
fn sweep_advice(name: &str, text: &str) -> String {
    let are_numbers = |mark| {
        text.contains(mark) && text.split(mark).all(|it: &str| it.trim().parse::<f64>().is_ok())
    };
    match [",", "..", "-"].into_iter().find(|&mark| are_numbers(mark)) {
        Some("-") => {
            format!("\n  to try a range, write --sweep {name}={}", text.replace('-', ".."))
        }
        Some(_) => format!("\n  to try each of several values, write --sweep {name}={text}"),
        None => String::new(),
    }
}

fn failure(message: String) -> Failure {
    Failure { kind: ErrorKind::Parameter, message, place: None }
}

impl Parameters {
    pub fn read(&self) -> Vec<Parameter> {
        self.read.borrow().clone()
    }

    /// The complaint about the first parameter that was given but is not among those read.
    pub fn unknown(&self, read: &[Parameter]) -> Option<Failure> {
        let known: Vec<_> = read.iter().map(|parameter| parameter.name.as_str()).collect();
        let name = self.given.keys().find(|name| !known.contains(&name.as_str()))?;
        let advice = match best_guess(name, &known) {
            None => "the model read none".to_owned(),
            Some(only) if known.len() == 1 => format!("did you mean `{only}`?"),
            Some(nearest) => {
                format!("did you mean `{nearest}`? The model read: {}", known.join(", "))
            }
        };
        Some(failure(format!("unknown parameter `{name}`; {advice}")))
    }
}

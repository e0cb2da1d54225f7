//! Expressions from a file of another unit than the top file's. All are worked out in the top
//! file's unit, so one whose meaning depends on the unit gets a warning.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::model::Model;
use super::sources::Document;
use super::value::Field;
use super::{Reader, Spot};
use crate::catalogue::Form;
use crate::script::{Binding, Expression, Powers, TimePower};
use crate::unit::Unit;

/// How many attributes may be worked out one from another, and the last still have a known power.
const CHAIN: usize = 4;

/// What is known of a value's unit.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    /// That of the file in which it was written.
    pub unit: Option<Unit>,
    pub power: TimePower,
    /// Whether an expression gave it, so that a number is in the top file's unit.
    pub is_computed: bool,
}

impl Origin {
    /// That of a value in this model's file, which has yet to be read.
    pub fn within(model: &Model) -> Origin {
        Origin { unit: model.unit, power: TimePower::Any, is_computed: false }
    }
}

/// An expression, with the powers of the parameters that it reads.
#[derive(Clone)]
struct Scoped(Expression, Vec<(String, TimePower)>);

impl Scoped {
    fn new(model: &Model, expression: &Expression) -> Scoped {
        let power = |name: &str| Some((name.into(), model.parameters.get(name)?.origin.power));
        Scoped(expression.clone(), expression.parameters().filter_map(power).collect())
    }

    fn power(&self, attributes: &HashMap<&str, TimePower>) -> TimePower {
        let parameter = |name: &str| self.1.iter().find(|it| it.0 == name).map(|it| it.1);
        // One name may serve two sub-models for different things.
        let attribute = |name: &str| match attributes.get(name) {
            Some(power @ TimePower::Of(_)) => *power,
            _ => TimePower::Any,
        };
        self.0.time_power(Powers { parameter: &parameter, attribute: &attribute })
    }
}

struct Unchecked {
    expression: Scoped,
    unit: Option<Unit>,
    wanted: TimePower,
    document: Arc<Document>,
    span: Range<usize>,
}

/// What cannot be checked until every attribute has been seen.
#[derive(Default)]
pub(super) struct Dimensions {
    given: Vec<(String, TimePower)>,
    computed: Vec<(String, Scoped)>,
    unchecked: Vec<Unchecked>,
}

impl Dimensions {
    /// Notes an attribute that is given a value and not an expression.
    pub fn note_attribute(&mut self, name: &str, power: TimePower) {
        self.given.push((name.into(), power));
    }
}

/// The power that a key's value must have.
pub(super) fn wanted(form: &Form) -> TimePower {
    match form {
        Form::Number(measure) | Form::Amount(measure) | Form::Drawn(measure) => {
            TimePower::Of(measure.time_power())
        }
        Form::Moment(form) => wanted(form),
        Form::Computed => TimePower::Any,
        _ => TimePower::PLAIN,
    }
}

impl Reader {
    /// The origin of the value of an expression that uses only parameters and units.
    pub(super) fn computed(&self, model: &Model, expression: &Expression) -> Origin {
        let power = Scoped::new(model, expression).power(&HashMap::new());
        Origin { unit: self.other_unit(model, expression), power, is_computed: true }
    }

    /// The unit of an expression's file or of a parameter's, if one is not the top file's.
    fn other_unit(&self, model: &Model, expression: &Expression) -> Option<Unit> {
        let given = expression.parameters().filter_map(|it| model.parameters.get(it)?.origin.unit);
        let top = self.units.time();
        model.unit.into_iter().chain(given).find(|it| Some(*it) != top).or(top)
    }

    /// Notes an expression that is worked out in the run, for [`Reader::check_dimensions`].
    pub(super) fn note_formula(&mut self, field: Field<'_>, expression: &Expression) {
        let (model, document) = (field.at.model, field.at.document);
        let (unit, expression) =
            (self.other_unit(model, expression), Scoped::new(model, expression));
        if matches!(field.form, Form::Computed) {
            self.dimensions.computed.push((field.key.into(), expression.clone()));
        }
        if unit != self.units.time() {
            let (wanted, document, span) =
                (wanted(field.form), document.clone(), field.span.clone());
            self.dimensions.unchecked.push(Unchecked { expression, unit, wanted, document, span });
        }
    }

    pub(super) fn check_dimensions(&mut self) {
        let Dimensions { given, computed, unchecked } = std::mem::take(&mut self.dimensions);
        if unchecked.is_empty() {
            return;
        }
        let mut attributes = HashMap::new();
        for _ in 0..CHAIN {
            let known = std::mem::take(&mut attributes);
            let given = given.iter().map(|(name, power)| (name, *power));
            for (name, power) in given.chain(computed.iter().map(|it| (&it.0, it.1.power(&known))))
            {
                let all = attributes.entry(name.as_str()).or_insert(TimePower::Any);
                *all = power.and(*all);
            }
        }
        for Unchecked { expression, unit, wanted, document, span } in &unchecked {
            let origin =
                Origin { unit: *unit, power: expression.power(&attributes), is_computed: true };
            self.check_computed(Spot(document, span), origin, *wanted);
        }
    }

    /// Warns if a script, which has `read` these parameters and units, takes a time as a number and
    /// names no unit to measure it by.
    pub(super) fn check_script_reads<'a>(
        &mut self,
        spot: Spot<'_>,
        model: &Model,
        mut read: impl Iterator<Item = &'a str> + Clone,
    ) {
        let is_timed = |name: &&str| {
            model.parameters.get(name).is_some_and(|it| {
                matches!(it.binding, Binding::Number(_))
                    && it.origin.power.and(TimePower::PLAIN) == TimePower::Mixed
            })
        };
        if let (Some(own), Some(top)) = (model.unit, self.units.time())
            && own != top
            && read.clone().all(|name| model.parameters.has(name))
            && let Some(name) = read.find(is_timed)
        {
            let message = format!(
                "the script reads `{name}` in the top file's unit, {top}, and not in {own}"
            );
            let advice = format!("write \"${name}\" for its value, or measure it by a unit");
            self.warn(spot, message, advice);
        }
    }

    /// Warns if an expression gave a value that would have been another in its own file's unit.
    pub(super) fn check_computed(&mut self, spot: Spot<'_>, origin: Origin, wanted: TimePower) {
        if let (Some(own), Some(top)) = (origin.unit, self.units.time())
            && own != top
            && origin.is_computed
            && origin.power.and(wanted) == TimePower::Mixed
        {
            let message =
                format!("this is worked out in the top file's unit, {top}, and not in {own}");
            let advice =
                "name the unit of each plain number that is a time, as in \"= 2 * minutes\"";
            self.warn(spot, message, advice);
        }
    }
}

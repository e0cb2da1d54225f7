//! Values: reading what was written for a key as the form that the catalogue gives it.

mod data;
pub(super) mod date;
mod formula;
mod number;
mod series;

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use holdup_support::quote::quoted;
use holdup_support::spelling::{did_you_mean, same_word};

use self::number::{cannot_be, number, probability, whole};
use super::dimensions::{Origin, wanted};
use super::model::Model;
use super::parameters::{meaning, named};
use super::sources::Document;
use super::{Reader, Spot, a, nouns};
use crate::catalogue::{Form, Key};
use crate::file::blueprint::{Setting, Value};
use crate::file::raw::{Datum, Raw};
use crate::script::{Binding, TimePower, Wanted};
use crate::unit::{Measure, Unit, Units};

/// No place in a diagram is farther than this from the origin.
const FAR: f64 = 1e9;

/// Where a value is being read: in which model, and in its file or its script's.
#[derive(Clone, Copy)]
pub(in crate::file::read) struct Context<'a> {
    pub model: &'a Model,
    pub document: &'a Arc<Document>,
}

impl<'a> Context<'a> {
    pub fn spot(self, span: &'a Range<usize>) -> Spot<'a> {
        Spot(self.document, span)
    }
}

/// A value to be read, once any parameter has been put in its place.
#[derive(Clone, Copy)]
pub(in crate::file::read) struct Field<'a> {
    pub at: Context<'a>,
    pub key: &'a str,
    pub form: &'a Form,
    pub datum: &'a Datum,
    pub span: &'a Range<usize>,
    /// What holds it, such as `bank.door`, for naming streams.
    pub label: &'a str,
    /// The parameter that it comes from.
    pub parameter: Option<&'a str>,
    pub origin: Origin,
    pub is_required: bool,
}

impl<'a> Field<'a> {
    pub fn spot(self) -> Spot<'a> {
        self.at.spot(self.span)
    }

    /// A part of this value.
    pub fn part(self, form: &'a Form, raw: &'a Raw) -> Field<'a> {
        Field { form, datum: &raw.datum, span: &raw.span, ..self }
    }
}

impl Reader {
    pub(in crate::file::read) fn setting(
        &mut self,
        at: Context<'_>,
        key: &'static Key,
        raw: &Raw,
        label: &str,
    ) -> Option<Setting> {
        let (form, datum, span) = (&key.form, &raw.datum, &raw.span);
        let field = Field {
            at,
            key: key.name,
            form,
            datum,
            span,
            label,
            parameter: None,
            origin: Origin::within(at.model),
            is_required: key.is_required,
        };
        let (value, parameter) = self.traced(field, true)?;
        Some(Setting { key, value, parameter })
    }

    pub(in crate::file::read) fn value(&mut self, field: Field<'_>) -> Option<Value> {
        self.traced(field, false).map(|it| it.0)
    }

    /// The value and, if it `can_name` one, the parameter of the top file that it simply is.
    fn traced(&mut self, field: Field<'_>, can_name: bool) -> Option<(Value, Option<String>)> {
        let Some(name) = field.datum.text().and_then(named) else {
            return Some((self.written(field)?, None));
        };
        let parameter = self.look_up(field.at, field.span, name)?;
        let (datum, origin) = (&parameter.datum, parameter.origin);
        self.check_computed(field.spot(), origin, wanted(field.form));
        let value = self.plain(Field { datum, origin, parameter: Some(name), ..field })?;
        let is_same = match (&value, &parameter.binding) {
            (Value::Integer(_) | Value::Number(_), Binding::Number(_)) => true,
            (Value::Flag(_), Binding::Bool(_)) | (Value::Variate(_), Binding::Variate(_)) => true,
            (Value::Text(_), Binding::Text(_)) => matches!(field.form, Form::Computed),
            _ => false,
        };
        if !(can_name && is_same) {
            parameter.work_in();
        }
        Some((value, parameter.top.clone().filter(|_| can_name && is_same)))
    }

    /// Works out an expression, or the parameters inside a quantity.
    fn written(&mut self, field: Field<'_>) -> Option<Value> {
        let Some(text) = field.datum.text() else { return self.plain(field) };
        let is_expression = text.trim_start().starts_with('=');
        match field.form {
            Form::Amount(_) if is_expression => self.formula(field, text, Wanted::Number),
            Form::Computed | Form::Chosen(_) if is_expression => {
                self.formula(field, text, Wanted::Value)
            }
            Form::Condition | Form::Literal => self.plain(field),
            _ if is_expression => {
                let (datum, _, origin) = self.constant(field.at, field.span, text)?;
                self.check_computed(field.spot(), origin, wanted(field.form));
                self.plain(Field { datum: &datum, origin, ..field })
            }
            Form::Number(_)
            | Form::Amount(_)
            | Form::Drawn(_)
            | Form::Moment(_)
            | Form::Rates
            | Form::Computed
                if text.contains('$') =>
            {
                let (text, origin) = self.substituted(field.at, field.span, text)?;
                self.plain(Field { datum: &Datum::Text(text), origin, ..field })
            }
            _ => self.plain(field),
        }
    }

    pub(in crate::file::read) fn plain(&mut self, field: Field<'_>) -> Option<Value> {
        let units = self.units;
        let result = match (field.form, field.datum) {
            (Form::Flag | Form::Computed, Datum::Flag(flag)) => Ok(Value::Flag(*flag)),
            (Form::Flag, Datum::Text(text))
                if same_word(text, "true") || same_word(text, "false") =>
            {
                Ok(Value::Flag(same_word(text, "true")))
            }
            (Form::Integer(least, most), datum) => whole(datum, *least, *most),
            (Form::Probability, datum) => probability(datum),
            (Form::Moment(form), _) => return self.moment(field, form),
            (Form::Date, Datum::Text(text)) => {
                date::calendar(text, units.time()).map(|it| Value::Text(it.start()))
            }
            (Form::Amount(measure) | Form::Drawn(measure), Datum::Text(text))
                if text.contains('(') =>
            {
                return self.variate(field, text, *measure);
            }
            (Form::Number(measure) | Form::Amount(measure) | Form::Drawn(measure), datum) => {
                let is_bare = field.origin.is_computed && datum.text().is_none();
                let units = if is_bare { Units::new(None) } else { units };
                number(units, datum, *measure).map(Value::Number)
            }
            (Form::Condition, Datum::Text(_) | Datum::Flag(_)) => {
                return self.formula(field, &field.datum.to_text(), Wanted::Condition);
            }
            (Form::Computed, _) => self.any_value(field),
            (Form::Text | Form::Path, Datum::Text(text)) => Ok(Value::Text(text.clone())),
            (Form::Text, Datum::Integer(whole)) => Ok(Value::Text(whole.to_string())),
            (Form::Unit, Datum::Text(text)) => text
                .parse::<Unit>()
                .map(|it| Value::Choice(it.symbol()))
                .map_err(|it| it.to_string()),
            (Form::Choice { choices, .. }, Datum::Text(text)) => choices
                .iter()
                .find(|it| same_word(text.trim(), it))
                .map(|it| Value::Choice(it))
                .ok_or_else(|| {
                    format!(
                        "{} is not a choice; {}",
                        quoted(text),
                        did_you_mean(text, choices.iter().copied())
                    )
                }),
            (
                Form::Reference(sections) | Form::Chosen(sections),
                Datum::Text(_) | Datum::Integer(_),
            ) => {
                return self.reference(field, sections, &field.datum.to_text());
            }
            (Form::Point | Form::Position, Datum::List(pair)) => return self.point(field, pair),
            (Form::Icon, Datum::Text(text)) => return self.icon(field, text),
            (Form::Rates, Datum::Text(text)) => units.arrivals(text).map(Value::Arrivals),
            (Form::Times, Datum::List(times)) => return self.listed_times(field, times),
            (Form::Times, Datum::Text(_) | Datum::Table(_)) => return self.csv_times(field),
            (Form::Readings, Datum::List(points)) => return self.listed_readings(field, points),
            (Form::Readings, Datum::Text(_) | Datum::Table(_)) => return self.csv_readings(field),
            (Form::List(Form::Reference(_)), Datum::List(names))
                if names.is_empty() && field.is_required =>
            {
                Err("the list is empty; give at least one name".into())
            }
            (Form::List(form), Datum::List(items)) => {
                return self.list(field, form, items).map(Value::List);
            }
            // A sub-model's parameters are read along with it.
            (Form::Map(Form::Literal), Datum::Table(_)) => Ok(Value::Map(Vec::new())),
            (Form::Map(form), Datum::Table(entries)) => {
                let label = self.label(field, field.key)?;
                let read = entries.iter().map(|it| {
                    let field =
                        Field { key: &it.key, label: &label, ..field.part(form, &it.value) };
                    Some((it.key.clone(), self.value(field)?))
                });
                return all(read).map(Value::Map);
            }
            (Form::Table { keys, .. }, Datum::Table(entries)) => {
                let (errors, what) = (self.errors, format!("this entry of `{}`", field.key));
                let settings =
                    self.table(field.at, field.span, entries, &[keys], &what, field.label);
                return (self.errors == errors).then_some(Value::Table(settings));
            }
            (_, other) => Err(cannot_be(other)),
        };
        result.map_err(|problem| self.reject(field, &problem)).ok()
    }

    pub(in crate::file::read) fn list(
        &mut self,
        field: Field<'_>,
        form: &Form,
        items: &[Raw],
    ) -> Option<Vec<Value>> {
        all(items.iter().enumerate().map(|(index, item)| {
            let label = match form {
                Form::Table { .. } => self.label(field, format_args!("{}.{index}", field.key))?,
                Form::Chosen(_) => self.label(field, index)?,
                _ => String::new(),
            };
            self.value(Field { label: &label, ..field.part(form, item) })
        }))
    }

    /// The name of a part of what holds a field. Names repeat prefixes, so they count as text.
    pub(in crate::file::read) fn label(
        &mut self,
        field: Field<'_>,
        part: impl Display,
    ) -> Option<String> {
        self.spend(field.spot(), field.label.len()).then(|| format!("{}.{part}", field.label))
    }

    /// The value of an attribute or the like, which may be a quantity of any measure.
    fn any_value(&mut self, field: Field<'_>) -> Result<Value, String> {
        let (value, power) = match field.datum {
            Datum::Text(text) => match meaning(self.units, field.origin.unit, text)? {
                (Binding::Number(number), power) => (Value::Number(number), power),
                (Binding::Variate(variate), power) => (Value::Variate(variate), power),
                (_, power) => (Value::Text(text.clone()), power),
            },
            datum => {
                let number = number(self.units, datum, Measure::Pure)?;
                (Value::Number(number), TimePower::of_plain(number))
            }
        };
        let power = if field.origin.is_computed { field.origin.power } else { power };
        self.dimensions.note_attribute(field.key, power);
        Ok(value)
    }

    fn variate(&mut self, field: Field<'_>, text: &str, measure: Measure) -> Option<Value> {
        let variate = self.units.variate_from(field.origin.unit, text, measure);
        let variate = variate.map_err(|it| self.reject(field, &it)).ok()?;
        if let (Some(given), Some(own)) = (field.origin.unit, field.at.model.unit)
            && given != own
            && measure.is_timed()
            && !variate.can_state_unit()
        {
            let message = format!(
                "{} has no unit, and is read in that of the file that gives it, {given}, and not \
                 in {own}",
                quoted(text)
            );
            self.warn(field.spot(), message, "give a variate whose parameters have units");
        }
        if measure != Measure::Pure && variate.bounds().0 < 0.0 && variate.cdf(-1e-300) > 1e-12 {
            let message = format!("`{}` can be drawn below 0, which would stop the run", field.key);
            let advice = "wrap it in `truncated(…, low=0)`, or use a lognormal";
            self.warn(field.spot(), message, advice);
        }
        Some(Value::Variate(variate))
    }

    fn point(&mut self, field: Field<'_>, pair: &[Raw]) -> Option<Value> {
        let numbers = self.list(field, &Form::Number(Measure::Pure), pair)?;
        let (right, down) = field.at.model.offset;
        let numbers: Vec<_> = numbers.iter().filter_map(Value::number).collect();
        let problem = match (field.form, &numbers[..]) {
            _ if numbers.iter().any(|it| it.abs() > FAR) => {
                format!("a point is at most {FAR:e} from the origin")
            }
            (_, [x, y]) => return Some(Value::Point(x + right, y + down)),
            (Form::Position, [x, y, z]) => return Some(Value::Point3(x + right, y + down, *z)),
            (Form::Position, _) => format!("a position has 2 or 3 numbers, not {}", numbers.len()),
            _ => format!("a point has 2 numbers, not {}", numbers.len()),
        };
        self.reject(field, &problem);
        None
    }

    fn reference(&mut self, field: Field<'_>, sections: &[&str], name: &str) -> Option<Value> {
        let model = field.at.model;
        self.spend(field.spot(), model.prefix.len()).then_some(())?;
        let given = quoted(name);
        let message = match self.names.get(&format!("{}{name}", model.prefix)) {
            Some(&Some(index)) => match self.things[index].0.section {
                found if sections.contains(&found.name) => return Some(Value::Thing(index)),
                found => format!("{given} is {}, not {}", a(found.noun), a(&nouns(sections))),
            },
            None if !model.has_gaps.get() => format!("there is no {} {given}", nouns(sections)),
            // The mistake that hides it has been reported.
            _ => {
                self.errors += 1;
                return None;
            }
        };
        let advice = self.suggest_name(name, &model.prefix, sections);
        self.error(field.spot(), message, advice);
        None
    }

    /// Reports a value that does not fit its key.
    pub(in crate::file::read) fn reject(&mut self, field: Field<'_>, problem: &str) {
        let key = quoted(field.key);
        let subject = match field.parameter {
            Some(name) => {
                format!("in {key}, where `{name}` is {}, ", quoted(&field.datum.to_text()))
            }
            None => format!("in {key}, "),
        };
        let is_drawn = matches!(field.form, Form::Amount(_) | Form::Drawn(_))
            && field.datum.text().is_some_and(|it| it.contains('('));
        let advice = match is_drawn {
            true => "the manual's page on variates lists them, with their parameters".into(),
            false => format!("write it like {}", field.form.example()),
        };
        self.refuse(field.spot(), &subject, problem, &advice);
    }

    /// Reports a problem, which may end in advice of its own after a semicolon.
    pub(in crate::file::read) fn refuse(
        &mut self,
        spot: Spot<'_>,
        subject: &str,
        problem: &str,
        advice: &str,
    ) {
        let (problem, advice) = problem.rsplit_once("; ").unwrap_or((problem, advice));
        self.error(spot, format_args!("{subject}{problem}"), advice);
    }
}

/// Every item, if none is missing. All are read regardless, for the sake of their mistakes.
fn all<T>(items: impl Iterator<Item = Option<T>>) -> Option<Vec<T>> {
    items.collect::<Vec<_>>().into_iter().collect()
}

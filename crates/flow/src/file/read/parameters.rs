//! Parameters: their values, from the file, from the model that includes it or from the run.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use holdup_support::quote::quoted;
use holdup_support::spelling::did_you_mean;

use super::dimensions::Origin;
use super::model::{Declared, Model};
use super::table::entry;
use super::value::Context;
use super::{Reader, Spot};
use crate::file::blueprint;
use crate::file::limits::{MAX_NAME, MAX_PARAMETERS};
use crate::file::raw::{Datum, Entry, Raw};
use crate::script::{Binding, TimePower};
use crate::unit::{Measure, Unit, Units};

/// What may replace the values that a file gives its parameters.
#[derive(Clone, Copy)]
pub(super) enum Given<'a> {
    /// Names and texts, as from `--set`.
    Run(&'a [(&'a str, &'a str)]),
    /// The table that includes it.
    Parent(&'a Declared),
}

/// A value, which every parameter that merely stands for it shares.
pub(super) struct Parameter {
    /// Never a list or a table.
    pub datum: Datum,
    pub binding: Binding,
    pub origin: Origin,
    /// The parameter of the top file that it is.
    pub top: Option<String>,
    pub is_used: Cell<bool>,
    is_worked_in: Cell<bool>,
}

impl Parameter {
    fn new(datum: Datum, binding: Binding, origin: Origin) -> Parameter {
        let (top, is_used, is_worked_in) = Default::default();
        Parameter { datum, binding, origin, top, is_used, is_worked_in }
    }

    pub fn work_in(&self) {
        self.is_used.set(true);
        self.is_worked_in.set(true);
    }
}

/// A model's parameters. One whose value is a mistake has none.
#[derive(Default)]
pub(super) struct Parameters(BTreeMap<String, Option<Rc<Parameter>>>);

impl Parameters {
    pub fn get(&self, name: &str) -> Option<&Rc<Parameter>> {
        self.0.get(name)?.as_ref()
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> + Clone {
        self.0.keys().map(String::as_str)
    }

    /// Their values for the script of a file with this unit. A variate from a file of another unit
    /// stays a reference, since its text alone would lose that unit.
    pub fn bindings(&self, unit: Option<Unit>) -> Vec<(String, Binding)> {
        let binding = |name: &str| {
            let parameter = self.get(name)?;
            Some((
                name.into(),
                match &parameter.binding {
                    Binding::Variate(_) if parameter.origin.unit != unit => {
                        Binding::Text(format!("${name}"))
                    }
                    other => other.clone(),
                },
            ))
        };
        self.names().filter_map(binding).collect()
    }
}

/// The name at the start of a text, which may be empty.
pub(super) fn leading_name(text: &str) -> &str {
    let is_letter =
        |it: char| it.is_ascii_alphanumeric() || it == '_' || !it.is_ascii() && !it.is_whitespace();
    let end = text.find(|it| !is_letter(it)).unwrap_or(text.len());
    if text.starts_with(char::is_numeric) { "" } else { &text[..end] }
}

/// The name, if a text is just `$name`.
pub(super) fn named(text: &str) -> Option<&str> {
    text.trim().strip_prefix('$').filter(|it| !it.is_empty() && leading_name(it) == *it)
}

/// What a text means where any value may stand: a quantity with a unit, a variate, or itself.
/// `written` is the unit of its file.
pub(super) fn meaning(
    units: Units,
    written: Option<Unit>,
    text: &str,
) -> Result<(Binding, TimePower), String> {
    if let Some((measure, number)) = quantity(units, text) {
        return Ok((Binding::Number(number), TimePower::Of(measure.time_power())));
    }
    let name = leading_name(text);
    if name.is_empty()
        || !name.is_ascii()
        || !text[name.len()..].starts_with('(')
        || !text.ends_with(')')
    {
        return Ok((Binding::Text(text.into()), TimePower::Any));
    }
    let read = |measure: Measure| -> Result<_, String> {
        let variate = units.variate_from(written, text, measure)?;
        Ok((Binding::Variate(variate), TimePower::Of(measure.time_power())))
    };
    let mut measures = Measure::ALL.into_iter().filter(|it| *it != Measure::Rate);
    match measures.find_map(|measure| read(measure).ok()) {
        Some(variate) => Ok(variate),
        None => read(Measure::Pure).or_else(|error| {
            if error.contains("plain number") { read(Measure::Duration) } else { Err(error) }
        }),
    }
}

fn quantity(units: Units, text: &str) -> Option<(Measure, f64)> {
    units.number(text, Measure::Pure).err()?;
    Measure::ALL.into_iter().find_map(|it| Some((it, units.number(text, it).ok()?)))
}

impl Reader {
    pub(super) fn read_parameters(&mut self, model: &mut Model, given: Given<'_>) {
        let document = model.document.clone();
        let table = entry(&document.entries, "parameters");
        let entries = table.and_then(|it| self.entries(&document, &it.value, "[parameters]"));
        let entries = entries.unwrap_or_default();
        if let Some(extra) = entries.get(MAX_PARAMETERS) {
            return self
                .halt(Spot(&document, &extra.span), format_args!("{MAX_PARAMETERS} parameters"));
        }
        let mut passed = BTreeMap::new();
        if let Given::Parent(declared) = given
            && let Some(Datum::Table(values)) =
                declared.entry("parameters").map(|it| &it.value.datum)
        {
            passed.extend(values.iter().map(|it| (it.key.as_str(), it)));
        }
        for entry in entries {
            let (name, at) = (&entry.key, Context { model, document: &document });
            if name.is_empty() || leading_name(name) != name || name.chars().count() > MAX_NAME {
                let message = format!("{} cannot be a parameter's name", quoted(name));
                self.error(
                    at.spot(&entry.span),
                    message,
                    "use letters, digits and _, with a letter first",
                );
            }
            let parameter = match (given, passed.remove(name.as_str())) {
                (Given::Run(changes), _) => self.top_parameter(at, entry, changes),
                (Given::Parent(parent), Some(passed)) => {
                    self.parameter(parent.context(), &passed.value)
                }
                (Given::Parent(_), None) => self.parameter(at, &entry.value),
            };
            model.parameters.0.insert(name.clone(), parameter);
        }
        if let Given::Parent(declared) = given {
            for stranger in passed.values().take(10) {
                let (file, name) = (document.text.path().display(), quoted(&stranger.key));
                let advice = did_you_mean(&stranger.key, model.parameters.names());
                let spot = Spot(&declared.document, &stranger.span);
                self.error(spot, format!("{file} has no parameter {name}"), advice);
            }
        }
    }

    fn top_parameter(
        &mut self,
        at: Context<'_>,
        entry: &Entry,
        changes: &[(&str, &str)],
    ) -> Option<Rc<Parameter>> {
        let mut parameter = self.parameter(at, &entry.value)?;
        let mut text = entry.value.datum.to_text();
        if let Some(&(name, given)) = changes.iter().find(|it| it.0 == entry.key) {
            let refuse = |reader: &mut Reader, why| {
                let message = format!("the parameter `{name}` cannot be {}: {why}", quoted(given));
                let advice = format!("give a value like its default, {}", quoted(&text));
                reader.error(at.spot(&entry.value.span), message, advice);
            };
            let datum = self.changed(&parameter, given).map_err(|why| refuse(self, why)).ok()?;
            let changed = self.parameter(at, &Raw { datum, span: entry.value.span.clone() })?;
            if let Some(doubt) = self.doubt(&parameter, &changed) {
                let message = format!("the parameter `{name}` is {}, {doubt}", quoted(given));
                let advice = format!("give a value like its default, {}", quoted(&text));
                self.doubts.push((entry.value.span.clone(), message, advice));
            }
            parameter = changed;
            text = given.into();
        }
        // It may stand for another, but `--set` can part them.
        parameter.work_in();
        let (name, value) = (entry.key.clone(), parameter.binding.clone());
        let fresh = Parameter::new(parameter.datum.clone(), value.clone(), parameter.origin);
        fresh.is_worked_in.set(parameter.origin.is_computed || text.contains('$'));
        let top = Some(name.clone());
        self.blueprint.parameters.push(blueprint::Parameter {
            name,
            text,
            value,
            is_worked_in: false,
        });
        Some(Rc::new(Parameter { top, ..fresh }))
    }

    /// Why a value from `--set` may not be in the unit that the model expects. A key would check
    /// that, but an expression takes any number, and some variates can state no unit.
    fn doubt(&self, default: &Parameter, changed: &Parameter) -> Option<String> {
        let unit = self.units.time()?;
        let (TimePower::Of(old), TimePower::Of(new)) = (default.origin.power, changed.origin.power)
        else {
            return None;
        };
        let may_be_timed = default.origin.is_computed
            || matches!(&default.binding, Binding::Variate(it) if !it.can_state_unit());
        match (old, new) {
            _ if old == new => None,
            (_, 0) => Some(format!("which has no unit and is read in the model's, {unit}")),
            (0, _) if may_be_timed => None,
            (0, _) => Some(format!("which becomes a plain number in the model's unit, {unit}")),
            _ => Some("which measures something else than its default".into()),
        }
    }

    /// What `--set` means by a text, which must be of the same sort as the default.
    fn changed(&self, default: &Parameter, text: &str) -> Result<Datum, String> {
        let (text, units) = (text.trim(), self.units);
        let as_text = Datum::Text(text.into());
        let measure = default.datum.text().and_then(|it| quantity(units, it)).map(|it| it.0);
        let is_variate = matches!(meaning(units, units.time(), text)?.0, Binding::Variate(_));
        match (&default.binding, measure) {
            (Binding::Text(_), _) => Ok(as_text),
            (Binding::Bool(_), _) => match text.to_lowercase().parse() {
                Ok(flag) => Ok(Datum::Flag(flag)),
                Err(_) => Err("it must be true or false".into()),
            },
            _ if is_variate => Ok(as_text),
            (_, Some(measure)) if units.number(text, measure)? != 0.0 => Ok(as_text),
            (Binding::Variate(_), _) if quantity(units, text).is_some() => Ok(as_text),
            _ if default.origin.is_computed && quantity(units, text).is_some() => Ok(as_text),
            _ => match text.parse() {
                Ok(whole) => Ok(Datum::Integer(whole)),
                Err(_) => units.number(text, measure.unwrap_or(Measure::Pure)).map(Datum::Float),
            },
        }
    }

    fn parameter(&mut self, at: Context<'_>, raw: &Raw) -> Option<Rc<Parameter>> {
        let spot = at.spot(&raw.span);
        let (mut datum, mut origin) = (raw.datum.clone(), Origin::within(at.model));
        if let Some(text) = raw.text() {
            if let Some(name) = named(text) {
                return self.look_up(at, &raw.span, name);
            }
            if text.trim_start().starts_with('=') {
                let (datum, binding, origin) = self.constant(at, &raw.span, text)?;
                return Some(Rc::new(Parameter::new(datum, binding, origin)));
            }
            let whole;
            (whole, origin) = self.substituted(at, &raw.span, text)?;
            datum = Datum::Text(whole);
        }
        let plain = |number| Ok((Binding::Number(number), TimePower::of_plain(number)));
        let meant = match &datum {
            Datum::Flag(flag) => Ok((Binding::Bool(*flag), TimePower::PLAIN)),
            Datum::Integer(whole) => plain(*whole as f64),
            Datum::Float(number) if number.is_nan() => Err("nan is not a number".into()),
            Datum::Float(number) => plain(*number),
            Datum::Text(text) => meaning(self.units, origin.unit, text),
            other => Err(format!("a parameter cannot be {}", other.noun())),
        };
        let advice =
            "give a number, a quantity such as \"5 min\", a variate, text, or true or false";
        let (binding, power) =
            meant.map_err(|problem| self.refuse(spot, "", &problem, advice)).ok()?;
        Some(Rc::new(Parameter::new(datum, binding, Origin { power, ..origin })))
    }

    pub(super) fn look_up(
        &mut self,
        at: Context<'_>,
        span: &Range<usize>,
        name: &str,
    ) -> Option<Rc<Parameter>> {
        let parameters = &at.model.parameters;
        if !parameters.has(name) {
            let advice = match parameters.names().next() {
                Some(_) if self.errors <= MAX_PARAMETERS => did_you_mean(name, parameters.names()),
                _ => "add it under [parameters], above any parameter that uses it".into(),
            };
            self.error(at.spot(span), format!("there is no parameter {}", quoted(name)), advice);
            return None;
        }
        let Some(parameter) = parameters.get(name) else {
            // Its own mistake has been reported, but whatever uses it is not sound either.
            self.errors += 1;
            return None;
        };
        parameter.is_used.set(true);
        let size = parameter.datum.text().map_or(0, str::len);
        self.spend(at.spot(span), size).then(|| parameter.clone())
    }

    /// A text with each `$name` in it replaced by that parameter's value. A variate that is put
    /// into it brings the unit of its own file.
    pub(super) fn substituted(
        &mut self,
        at: Context<'_>,
        span: &Range<usize>,
        text: &str,
    ) -> Option<(String, Origin)> {
        let (mut parts, mut origin) = (text.split('$'), Origin::within(at.model));
        let mut whole = String::from(parts.next()?);
        for part in parts {
            let name = leading_name(part);
            if name.is_empty() {
                whole.push('$');
            } else {
                let parameter = self.look_up(at, span, name)?;
                parameter.work_in();
                self.check_computed(at.spot(span), parameter.origin, TimePower::PLAIN);
                if matches!(parameter.binding, Binding::Variate(_)) {
                    origin.unit = parameter.origin.unit;
                }
                whole.push_str(&parameter.datum.to_text());
            }
            whole.push_str(&part[name.len()..]);
        }
        Some((whole, origin))
    }

    /// Notes how the top file's parameters were used, and warns of any that are unused or doubtful.
    pub(super) fn finish_parameters(&mut self) {
        let Some(top) = self.models.first().cloned() else { return };
        for listed in &mut self.blueprint.parameters {
            listed.is_worked_in =
                top.parameters.get(&listed.name).is_some_and(|it| it.is_worked_in.get());
        }
        let table = entry(&top.document.entries, "parameters").map(|it| &it.value.datum);
        let (Some(Datum::Table(entries)), 0) = (table, self.errors) else { return };
        for (span, message, advice) in std::mem::take(&mut self.doubts) {
            self.warn(Spot(&top.document, &span), message, advice);
        }
        for entry in entries {
            if top.parameters.get(&entry.key).is_some_and(|it| !it.is_used.get()) {
                let message = format!("nothing uses the parameter `{}`", entry.key);
                let advice =
                    format!("write \"${}\" where its value belongs, or take it out", entry.key);
                self.warn(Spot(&top.document, &entry.span), message, advice);
            }
        }
    }
}

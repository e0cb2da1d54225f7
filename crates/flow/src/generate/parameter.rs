//! Parameters: the Rust variable that each becomes, and the call that reads it. That takes the same
//! text as a model file does, so `--set` and reports are the same.

use std::collections::BTreeMap;

use super::identifier::Identifiers;
use super::literal;
use crate::catalogue::Form;
use crate::file::blueprint::{Blueprint, Parameter, Setting, Value};
use crate::script::Binding;
use crate::unit::{Measure, Units};

/// The type of a parameter's variable.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Count,
    Number,
    Flag,
    Text,
    Variate,
}

pub(super) struct Variable {
    pub identifier: String,
    pub kind: Type,
    /// The call that reads it.
    pub call: String,
    pub is_used: bool,
}

/// The variables by the names of their parameters. One that has to be fixed has none.
pub(super) fn variables(
    blueprint: &Blueprint,
    identifiers: &mut Identifiers,
) -> BTreeMap<String, Variable> {
    let mut uses = BTreeMap::new();
    for thing in &blueprint.things {
        note_uses(&thing.settings, true, &mut uses);
        note_uses(&thing.common, false, &mut uses);
    }
    for link in blueprint.links.iter().chain(&blueprint.triggers) {
        note_uses(&link.settings, false, &mut uses);
    }
    let units = Units::new(blueprint.run.unit);
    let variable = |parameter: &Parameter| {
        let uses = uses.get(parameter.name.as_str()).map_or(&[][..], Vec::as_slice);
        let (kind, call) = reading(parameter, uses, units)?;
        let identifier = identifiers.claim(&parameter.name, "parameter");
        Some((parameter.name.clone(), Variable { identifier, kind, call, is_used: false }))
    };
    blueprint.parameters.iter().filter_map(variable).collect()
}

/// A setting that is a parameter, and whether its method takes a flag or is one by being called.
type Use<'a> = (&'a Setting, bool);

fn note_uses<'a>(
    settings: &'a [Setting],
    takes_flags: bool,
    uses: &mut BTreeMap<&'a str, Vec<Use<'a>>>,
) {
    for setting in settings {
        if let Some(name) = &setting.parameter {
            uses.entry(name).or_default().push((setting, takes_flags));
        }
        let rows = match &setting.value {
            Value::List(rows) => rows,
            single => std::slice::from_ref(single),
        };
        for row in rows {
            if let Value::Table(inner) = row {
                note_uses(inner, true, uses);
            }
        }
    }
}

fn measure(form: &Form) -> Option<Measure> {
    match form {
        Form::Number(measure) | Form::Amount(measure) | Form::Drawn(measure) => Some(*measure),
        Form::Moment(form) => measure(form),
        _ => None,
    }
}

/// The type of a parameter's variable and the call that reads it, if it can stand in every use.
fn reading(parameter: &Parameter, uses: &[Use<'_>], units: Units) -> Option<(Type, String)> {
    let stands_in = |&(setting, takes_flags): &Use<'_>| match (&parameter.value, &setting.value) {
        (Binding::Bool(own), Value::Flag(used)) => own == used && takes_flags,
        (Binding::Text(own), Value::Text(used)) => own == used,
        (Binding::Variate(own), Value::Variate(used)) => own == used,
        (Binding::Number(own), used) => used.number() == Some(*own),
        _ => false,
    };
    if parameter.is_worked_in || !uses.iter().all(stands_in) {
        return None;
    }
    let (name, text) = (literal::text(&parameter.name), parameter.text.as_str());
    let plain = |kind, turbofish, default: String| {
        Some((kind, format!("param{turbofish}({name}, {default})")))
    };
    // A default such as 0 does not show that `--set` must give a unit, but its uses do.
    let timed = uses.iter().find_map(|(setting, _)| measure(&setting.key.form));
    let timed = timed.filter(|it| it.is_timed() && units.time().is_some());
    let with_units = |kind, function, fits: &dyn Fn(Measure) -> bool| {
        let measure = timed.into_iter().chain(Measure::ALL).find(|measure| fits(*measure))?;
        Some((
            kind,
            format!("units.{function}({name}, {}, Measure::{measure:?})", literal::text(text)),
        ))
    };
    let counts = uses.iter().any(|(setting, _)| matches!(setting.key.form, Form::Integer(..)));
    match &parameter.value {
        Binding::Bool(flag) if flag.to_string() == text => plain(Type::Flag, "", text.into()),
        Binding::Text(own) if own == text => {
            plain(Type::Text, "", format!("String::from({})", literal::text(text)))
        }
        Binding::Number(_) if counts => {
            let count = text.parse::<u32>().ok().filter(|count| count.to_string() == text)?;
            plain(Type::Count, "::<usize>", count.to_string())
        }
        Binding::Number(own) if own.to_string() == text && timed.is_none() => {
            plain(Type::Number, "", literal::float(*own))
        }
        Binding::Number(own) => {
            with_units(Type::Number, "number_param", &|it| units.number(text, it) == Ok(*own))
        }
        Binding::Variate(own) => with_units(Type::Variate, "variate_param", &|it| {
            units.variate(text, it).is_ok_and(|read| read == *own)
        }),
        _ => None,
    }
}

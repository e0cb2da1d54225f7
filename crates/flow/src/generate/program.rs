//! The program as a whole: its imports, constants, model function and `main`.

use std::collections::{BTreeMap, BTreeSet};

use super::identifier::Identifiers;
use super::literal::{self, Clock};
use super::parameter::{self, Variable};
use crate::catalogue::{SECTIONS, Section};
use crate::file::blueprint::{Blueprint, Link, Setting, Thing, Value};

/// What the parts of a program share while it is written.
pub(super) struct Writer<'a> {
    pub blueprint: &'a Blueprint,
    pub clock: Clock,
    pub identifiers: Identifiers,
    pub variables: BTreeMap<String, Variable>,
    pub imports: BTreeSet<&'static str>,
    /// Long values, as constants that follow the code.
    pub appendix: String,
}

/// Valid Rust, with a line for each statement.
pub(super) fn write(blueprint: &Blueprint, file_name: &str) -> String {
    let mut identifiers = Identifiers::new();
    let mut places = BTreeMap::new();
    for link in blueprint.links.iter().chain(&blueprint.triggers) {
        places.extend([link.from, link.to].map(|index| (index, String::new())));
    }
    for (index, place) in &mut places {
        let thing = &blueprint.things[*index];
        *place = identifiers.claim(&thing.name, thing.kind.name);
    }
    let mut writer = Writer {
        blueprint,
        clock: Clock::new(blueprint.run.unit.map(|unit| unit.seconds())),
        variables: parameter::variables(blueprint, &mut identifiers),
        identifiers,
        imports: BTreeSet::from(["holdup::Runner", "holdup_flow::prelude::*"]),
        appendix: String::new(),
    };

    let limit = blueprint.run.item_limit.map(|it| format!(".limit({it})")).unwrap_or_default();
    let mut body = vec![format!("    let network = Network::new(){limit};\n")];
    body.extend(SECTIONS.iter().map(|section| writer.things(section, &places)));
    body.push(blueprint.links.iter().map(|link| writer.link(link, &places)).collect());
    body.push(blueprint.triggers.iter().map(|link| writer.trigger(link, &places)).collect());
    // Last, since only now is it known which are used.
    body.insert(0, writer.parameters());
    let runner = writer.runner();

    let constants = match (writer.clock.constants(), blueprint.run.unit) {
        (constants, Some(unit)) if !constants.is_empty() => {
            format!("// The model's unit of time is 1 {unit}.\n{constants}")
        }
        _ => String::new(),
    };
    paragraphs([
        format!("//! The model of `{}`.\n", file_name.escape_debug()),
        "use std::process::ExitCode;\n".into(),
        writer.imports.iter().map(|path| format!("use {path};\n")).collect(),
        constants,
        format!("fn model() {{\n{}}}\n", paragraphs(body)),
        format!("fn main() -> ExitCode {{\n    {runner}\n}}\n"),
        writer.appendix,
    ])
}

fn paragraphs(all: impl IntoIterator<Item = String>) -> String {
    all.into_iter().filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n")
}

impl Writer<'_> {
    fn parameters(&mut self) -> String {
        let mut lines = String::new();
        if self.variables.values().any(|variable| variable.call.starts_with("units.")) {
            let unit = self.blueprint.run.unit.map(|unit| format!("Some(Unit::{unit:?})"));
            self.imports.insert(match unit {
                Some(_) => "holdup_flow::unit::{Measure, Unit, Units}",
                None => "holdup_flow::unit::{Measure, Units}",
            });
            lines +=
                &format!("    let units = Units::new({});\n", unit.as_deref().unwrap_or("None"));
        }
        for parameter in &self.blueprint.parameters {
            lines += &match self.variables.get(&parameter.name) {
                Some(Variable { identifier, call, is_used, .. }) => {
                    format!("    let {}{identifier} = {call};\n", if *is_used { "" } else { "_" })
                }
                None => {
                    self.imports.insert("holdup_flow::fixed_param");
                    let [name, text] =
                        [&parameter.name, &parameter.text].map(|it| literal::text(it));
                    format!("    fixed_param({name}, {text});\n")
                }
            };
        }
        lines
    }

    fn things(&mut self, section: &Section, places: &BTreeMap<usize, String>) -> String {
        let belongs = |thing: &Thing| thing.section.name == section.name;
        let mut lines = String::new();
        for (index, thing) in self.blueprint.things.iter().enumerate().filter(|it| belongs(it.1)) {
            let (name, kind, method) =
                (literal::text(&thing.name), thing.kind.rust, thing.kind.method);
            let (own, common) = (self.calls(&thing.settings), self.dressing(&thing.common));
            let binding = places.get(&index).map_or(String::new(), |it| format!("let {it} = "));
            lines +=
                &format!("    {binding}network.{method}({name}, {kind}::new(){own}){common};\n");
        }
        lines
    }

    fn link(&mut self, link: &Link, places: &BTreeMap<usize, String>) -> String {
        let calls = self.dressing(&link.settings);
        format!("    {}.to(&{}){calls};\n", places[&link.from], places[&link.to])
    }

    fn trigger(&mut self, link: &Link, places: &BTreeMap<usize, String>) -> String {
        let chance = link.settings.first().map_or("1.0".into(), |given| self.argument(given));
        format!("    {}.triggers(&{}, {chance});\n", places[&link.from], places[&link.to])
    }

    /// Calls on a place or a link. As on an entity or a port, a flag is a method with no
    /// arguments.
    fn dressing(&mut self, settings: &[Setting]) -> String {
        let call = |setting: &Setting| match &setting.value {
            Value::Flag(true) => format!(".{}()", setting.key.name),
            Value::Flag(false) => String::new(),
            _ => self.calls(std::slice::from_ref(setting)),
        };
        settings.iter().map(call).collect()
    }

    fn runner(&mut self) -> String {
        let run = &self.blueprint.run;
        let calendar = run.calendar.map(|it| {
            self.imports.insert("holdup::Calendar");
            let (start, seconds) = (literal::text(&it.start()), it.unit_seconds());
            format!("Calendar::new({start}, {seconds:?}).expect(\"a date\")")
        });
        let calls = [
            ("unit", run.unit.map(|unit| literal::text(unit.symbol()))),
            ("calendar", calendar),
            ("until", run.until.map(|time| self.clock.duration(time))),
            ("warmup", run.warmup.map(|time| self.clock.duration(time))),
            ("replications", run.replications.map(|count| count.to_string())),
            ("seed", run.seed.map(|seed| seed.to_string())),
        ];
        let calls = calls.into_iter().filter_map(|(name, it)| Some(format!(".{name}({})", it?)));
        format!("Runner::new(){}.run(model)", calls.collect::<String>())
    }
}

//! Gathering: the declarations of a file, of its script and of its sub-models, under whole names.

use std::cell::Cell;
use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use holdup_support::quote::quoted;
use holdup_support::spelling::{did_you_mean, same_word};

use super::parameters::{Given, Parameters};
use super::sources::Document;
use super::table::entry;
use super::value::{Context, date};
use super::{Reader, Spot};
use crate::catalogue::{self, Kind, SECTIONS, Section, Shape, TOP, VERSION};
use crate::file::blueprint::{Run, Value, setting};
use crate::file::limits::{MAX_LINKS, MAX_NAME, MAX_NODES};
use crate::file::raw::{Datum, Entry, Raw};
use crate::unit::{Unit, Units};

/// The top file, or one inclusion of a sub-model.
pub(super) struct Model {
    pub document: Arc<Document>,
    pub parent: Option<Rc<Model>>,
    /// Such as `town.bank.`.
    pub prefix: String,
    pub offset: (f64, f64),
    /// The unit that its own `[run]` gives, or else its parent's.
    pub unit: Option<Unit>,
    pub parameters: Parameters,
    /// Whether some of it could not be read, so that a name in it may be unknown through no fault.
    pub has_gaps: Cell<bool>,
}

/// One entry of a section.
#[derive(Clone)]
pub(super) struct Declared {
    pub section: &'static Section,
    pub model: Rc<Model>,
    /// The model's document, or its script's.
    pub document: Arc<Document>,
    /// Its whole name, if it has one.
    pub name: String,
    /// Its name or its header.
    pub span: Range<usize>,
    pub entries: Rc<[Entry]>,
    /// Its place in its section, if the top file's TOML declares it.
    pub own: Option<usize>,
}

impl Declared {
    pub fn is_in(&self, section: &Section) -> bool {
        self.section.name == section.name
    }

    pub fn entry(&self, key: &str) -> Option<&Entry> {
        entry(&self.entries, key)
    }

    pub fn spot(&self) -> Spot<'_> {
        Spot(&self.document, &self.span)
    }

    /// Where this key's value is, or else the declaration.
    pub fn spot_of(&self, key: &str) -> Spot<'_> {
        self.entry(key).map_or(self.spot(), |it| Spot(&self.document, &it.value.span))
    }

    pub fn context(&self) -> Context<'_> {
        Context { model: &self.model, document: &self.document }
    }
}

impl Model {
    pub fn new(document: Arc<Document>, parent: Option<Rc<Model>>) -> Model {
        let (prefix, offset, parameters, has_gaps) = Default::default();
        let unit = parent.as_ref().and_then(|it| it.unit);
        Model { document, parent, prefix, offset, unit, parameters, has_gaps }
    }

    /// A path as this model's file means it. Either slash divides folders.
    pub fn locate(&self, path: &str) -> PathBuf {
        self.document.text.path().parent().unwrap_or(Path::new("")).join(path.replace('\\', "/"))
    }

    /// Itself, then the model that includes it, and so on.
    pub fn lineage(&self) -> impl Iterator<Item = &Model> {
        std::iter::successors(Some(self), |it| it.parent.as_deref())
    }

    pub fn mark_gap(&self) {
        self.lineage().for_each(|it| it.has_gaps.set(true));
    }
}

impl Reader {
    /// Gathers one model. Any `given` values replace those of its parameters.
    pub(super) fn gather(&mut self, mut model: Model, given: Given<'_>) {
        let document = model.document.clone();
        if !self.check_top(&document) {
            self.is_halted = true;
            return;
        }
        self.read_run(&mut model);
        self.read_parameters(&mut model, given);
        let model = Rc::new(model);
        self.models.push(model.clone());
        let mut declared = Vec::new();
        for section in SECTIONS.iter().filter(|it| matches!(it.shape, Shape::Named | Shape::List)) {
            if let Some(entry) = entry(&document.entries, section.name) {
                self.section(&model, section, &entry.value, &mut declared);
            }
        }
        if let Some(entry) = entry(&document.entries, "script")
            && self.script(&model, &entry.value, &mut declared).is_none()
        {
            model.mark_gap();
        }
        let (included, rest): (Vec<_>, Vec<_>) =
            declared.into_iter().partition(|it| it.is_in(&catalogue::MODELS));
        rest.into_iter().for_each(|it| self.register(it));
        let mut names = HashSet::new();
        for declared in &included {
            if !names.insert(&declared.name) {
                self.repeated(declared);
            } else if self.include(declared).is_none() {
                model.mark_gap();
            }
        }
    }

    /// Whether the version is one that can be read.
    fn check_top(&mut self, document: &Document) -> bool {
        let first_line = format!("write `version = {VERSION}` as the first line");
        match entry(&document.entries, "version").map(|it| (&it.value.datum, &it.value.span)) {
            Some((Datum::Integer(1..=VERSION), _)) => {}
            Some((Datum::Integer(newer @ 1..), span)) => {
                let message =
                    format!("the file is of version {newer}, but this Holdup reads {VERSION}");
                self.error(Spot(document, span), message, "install a newer Holdup");
                return false;
            }
            Some((_, span)) => {
                self.error(Spot(document, span), "this is not a version", first_line)
            }
            None => {
                let spot = Spot(document, &(0..0));
                let mistake = spot.mistake("the file does not give its version", first_line);
                self.report(spot, Some("version"), mistake);
            }
        }
        let known = TOP.iter().map(|it| it.name).chain(SECTIONS.iter().map(|it| it.name));
        self.check_keys(document, &document.entries, known, "a model file");
        true
    }

    fn read_run(&mut self, model: &mut Model) {
        let document = model.document.clone();
        let Some(run) = entry(&document.entries, "run") else { return };
        let Some(entries) = self.entries(&document, &run.value, "[run]") else { return };
        let has_parameter = |it: &Entry| it.value.text().is_some_and(|it| it.contains('$'));
        let (refused, entries): (Vec<_>, Vec<_>) = entries.iter().cloned().partition(has_parameter);
        for entry in refused {
            let advice = "write the value here; flags such as --until change it for one run";
            self.error(Spot(&document, &entry.value.span), "[run] cannot use parameters", advice);
        }
        let entries = &entries[..];
        // Its other keys are measured in its unit.
        let unit = entry(entries, "unit");
        model.unit = unit.and_then(|it| it.value.text()?.parse().ok()).or(model.unit);
        match (&model.parent, unit) {
            (None, Some(_)) => self.units = Units::new(model.unit.or(Some(Unit::Second))),
            (Some(_), Some(unit)) if self.units.time().is_none() => {
                let message = "this sub-model has a unit of time, but the top file has none";
                let advice = "give `unit` under the top file's [run] too";
                self.error(Spot(&document, &unit.value.span), message, advice);
                self.is_halted = true;
                return;
            }
            _ => {}
        }
        // And its dates are counted from its start. All other dates are from the top file's.
        let start = entry(entries, "start").and_then(|it| it.value.text());
        let (top, unit) = (self.calendar, self.units.time());
        self.calendar = start.and_then(|it| date::calendar(it, unit).ok()).or(top);
        let at = Context { model, document: &document };
        let settings = self.table(at, &run.span, entries, &[catalogue::RUN.keys], "[run]", "run");
        if model.parent.is_some() {
            self.calendar = top;
            return;
        }
        let time = |key| setting(&settings, key).and_then(Value::number);
        let count = |key| match setting(&settings, key) {
            Some(Value::Integer(count)) => Some(count.unsigned_abs()),
            _ => None,
        };
        let (until, warmup) = (time("until"), time("warmup"));
        if let (Some(until), Some(warmup), Some(given)) = (until, warmup, entry(entries, "warmup"))
            && warmup >= until
            && warmup > 0.0
        {
            let advice = "make `warmup` shorter than `until`";
            self.error(Spot(&document, &given.value.span), "the warm-up outlasts the run", advice);
        }
        let (replications, seed) = (count("replications"), count("seed"));
        let (unit, calendar) = (model.unit, self.calendar);
        let item_limit = count("item_limit").map(|it| it as usize);
        self.blueprint.run = Run { unit, calendar, until, warmup, replications, seed, item_limit };
    }

    fn section(
        &mut self,
        model: &Rc<Model>,
        section: &'static Section,
        raw: &Raw,
        declared: &mut Vec<Declared>,
    ) {
        let (document, name) = (&model.document, section.name);
        let header = match section.shape {
            Shape::List => format!("[[{name}]]"),
            _ => format!("[{name}.NAME]"),
        };
        let rows: Vec<_> = match (&raw.datum, section.shape) {
            (Datum::List(rows), Shape::List) => {
                rows.iter().map(|it| (None, &it.span, it)).collect()
            }
            (Datum::Table(rows), Shape::Named) => {
                rows.iter().map(|it| (Some(it.key.as_str()), &it.span, &it.value)).collect()
            }
            (other, _) => {
                let message = format!("`{name}` cannot be {}", other.noun());
                let advice = format!("start each {} with the line {header}", section.noun);
                model.mark_gap();
                return self.error(Spot(document, &raw.span), message, advice);
            }
        };
        for (index, (name, span, row)) in rows.into_iter().enumerate() {
            let Some(entries) = self.entries(document, row, &header) else { continue };
            let own = model.parent.is_none().then_some(index);
            let row = self.declare(model, document, section, name, span, entries.into());
            declared.push(Declared { own, ..row });
        }
    }

    pub(super) fn declare(
        &mut self,
        model: &Rc<Model>,
        document: &Arc<Document>,
        section: &'static Section,
        name: Option<&str>,
        span: &Range<usize>,
        entries: Rc<[Entry]>,
    ) -> Declared {
        if let Some(name) = name
            && (!(1..=MAX_NAME).contains(&name.chars().count())
                || name.contains(|it: char| it == '.' || it.is_control())
                || name.starts_with(['$', '='])
                || name.trim() != name)
        {
            let advice = format!(
                "a name has 1 to {MAX_NAME} characters, no dot, no space at either end, and no $ \
                 or = at its start"
            );
            self.error(Spot(document, span), format!("{} cannot be a name", quoted(name)), advice);
        }
        let name = name.map(|name| format!("{}{name}", model.prefix)).unwrap_or_default();
        let (model, document, span) = (model.clone(), document.clone(), span.clone());
        Declared { section, model, document, name, span, entries, own: None }
    }

    fn register(&mut self, declared: Declared) {
        // Each name repeats its model's prefix, which may be long.
        if !self.spend(declared.spot(), declared.model.prefix.len()) {
            return;
        }
        if declared.section.shape == Shape::List {
            if self.connections.len() == MAX_LINKS {
                self.halt(declared.spot(), format_args!("{MAX_LINKS} links"));
            }
            self.connections.push(declared);
        } else if self.names.len() == MAX_NODES {
            self.halt(declared.spot(), format_args!("{MAX_NODES} nodes and other things"));
        } else if self.names.contains_key(&declared.name) {
            self.repeated(&declared);
        } else {
            let kind = self.kind(&declared);
            self.names.insert(declared.name.clone(), kind.map(|_| self.things.len()));
            self.things.extend(kind.map(|kind| (declared, kind)));
        }
    }

    fn repeated(&mut self, declared: &Declared) {
        let message = format!("the name {} is already taken", quoted(&declared.name));
        self.error(declared.spot(), message, "give each its own name, whatever its section");
    }

    fn kind(&mut self, declared: &Declared) -> Option<&'static Kind> {
        let (kinds, noun) = (declared.section.kinds, declared.section.noun);
        if let [only] = kinds {
            return Some(only);
        }
        let given = declared.entry("kind").map(|it| it.value.text().unwrap_or_default().trim());
        if let Some(kind) =
            kinds.iter().find(|it| given.is_some_and(|given| same_word(given, it.name)))
        {
            return Some(kind);
        }
        let advice = did_you_mean(given.unwrap_or_default(), kinds.iter().map(|it| it.name));
        if let Some(given) = given {
            let message = format!("{} is not a kind of {noun}", quoted(given));
            self.error(declared.spot_of("kind"), message, advice);
        } else {
            let message = format!("the {noun} {} has no `kind`", quoted(&declared.name));
            let mistake = declared.spot().mistake(message, format_args!("add one: {advice}"));
            self.report(declared.spot(), Some("kind"), mistake);
        }
        None
    }
}

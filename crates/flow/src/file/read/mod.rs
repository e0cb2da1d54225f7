//! The reader, which turns raw declarations into a blueprint and goes on past every mistake.
//!
//! It first gathers the declarations of the file, its script and its sub-models, so that every name
//! is known. Then it reads their keys, and last it checks the network as a whole.

mod dimensions;
mod graph;
mod inclusion;
mod model;
mod parameters;
mod sources;
mod table;
mod value;

use std::collections::HashMap;
use std::fmt::Display;
use std::ops::Range;
use std::rc::Rc;

use holdup::Calendar;

pub(super) use sources::Sources;
pub(super) use value::date::time as date;

use super::blueprint::{Blueprint, Link, Thing, Value};
use super::limits::{MAX_MISTAKES, MAX_TOTAL_BYTES};
use super::{Mistake, Mistakes, raw};
use crate::catalogue::{self, Kind};
use crate::unit::Units;
use dimensions::Dimensions;
use holdup_support::spelling::did_you_mean;
use model::Declared;
use sources::Document;

/// What came of reading a file.
pub(super) struct Reading {
    pub blueprint: Blueprint,
    pub mistakes: Mistakes,
    pub sources: Sources,
}

impl Reading {
    pub fn accepted(self) -> Result<Reading, Mistakes> {
        if self.mistakes.iter().all(|it| it.is_warning) { Ok(self) } else { Err(self.mistakes) }
    }
}

/// Reads the top file, with these parameters changed to these texts.
pub(super) fn read(sources: Sources, changes: &[(&str, &str)]) -> Reading {
    let mut reader = Reader {
        sources,
        blueprint: Blueprint::default(),
        units: Units::default(),
        calendar: None,
        dimensions: Dimensions::default(),
        doubts: Vec::new(),
        things: Vec::new(),
        connections: Vec::new(),
        names: HashMap::new(),
        models: Vec::new(),
        mistakes: Vec::new(),
        untold: 0,
        errors: 0,
        spent: Spent::default(),
        is_halted: false,
    };
    reader.gather_top(changes);
    if !reader.is_halted {
        reader.read_all();
    }
    let Reader { blueprint, mut mistakes, untold, sources, .. } = reader;
    let rank = |it: &Mistake| sources.paths().iter().position(|path| *path == it.file);
    mistakes.sort_by_cached_key(|it| (rank(it), it.span.start));
    Reading { blueprint, mistakes: Mistakes::new(mistakes, untold), sources }
}

struct Reader {
    sources: Sources,
    blueprint: Blueprint,
    units: Units,
    calendar: Option<Calendar>,
    dimensions: Dimensions,
    /// Warnings about values from `--set`, with their advice. An error would make them untrue.
    doubts: Vec<(Range<usize>, String, String)>,
    /// The declaration of each thing whose kind is known, in the blueprint's order.
    things: Vec<(Declared, &'static Kind)>,
    /// Links and triggers.
    connections: Vec<Declared>,
    /// Each thing's index, by its whole name; or none if a mistake has been reported in its place.
    names: HashMap<String, Option<usize>>,
    /// The top file, and each inclusion.
    models: Vec<Rc<model::Model>>,
    mistakes: Vec<Mistake>,
    /// How many more there were, past the limit.
    untold: usize,
    /// How many errors there have been, counting repeats.
    errors: usize,
    spent: Spent,
    /// Whether a limit has been passed, or the version is unknown, so that going on is useless.
    is_halted: bool,
}

/// What counts towards the limits.
#[derive(Default)]
struct Spent {
    text: usize,
    data: usize,
    operations: u64,
    name_searches: usize,
}

/// Some bytes of a document.
#[derive(Clone, Copy)]
struct Spot<'a>(&'a Document, &'a Range<usize>);

impl Spot<'_> {
    fn mistake(self, message: impl Display, suggestion: impl Display) -> Mistake {
        Mistake::new(&self.0.text, self.1.clone(), message).suggest(suggestion)
    }
}

impl Reader {
    fn read_all(&mut self) {
        let (things, connections) = (self.things.clone(), std::mem::take(&mut self.connections));
        let has_gaps = self.models.first().is_some_and(|top| top.has_gaps.get());
        let mut survey = graph::Survey::new(things.len(), !has_gaps);
        survey.is_whole &= self.names.len() == things.len();
        for (index, (declared, kind)) in things.iter().enumerate() {
            let (errors, name) = (self.errors, declared.name.clone());
            let mut settings = self.declared(declared, kind.keys, &name);
            let own =
                settings.partition_point(|it| kind.keys.iter().any(|key| key.name == it.key.name));
            let common = settings.split_off(own);
            let (section, is_own) = (declared.section, declared.own.is_some());
            let Declared { document, span, .. } = declared;
            let origin = (
                document.text.path().display().to_string(),
                document.text.line_at(span.start).0 as u32,
            );
            self.blueprint.things.push(Thing {
                name,
                section,
                kind,
                settings,
                common,
                is_own,
                origin,
            });
            survey.is_sound[index] = self.errors == errors;
        }
        for declared in &connections {
            self.connect(declared, &mut survey);
        }
        if !self.is_halted {
            self.check_network(&things, &survey);
            self.check_dimensions();
            self.finish_parameters();
        }
    }

    fn connect<'a>(&mut self, declared: &'a Declared, survey: &mut graph::Survey<'a>) {
        let errors = self.errors;
        let name = |key| declared.entry(key).and_then(|it| it.value.text()).unwrap_or_default();
        let label = format!("{}{}.{}", declared.model.prefix, name("from"), name("to"));
        let mut settings = self.declared(declared, &[], &label);
        let mut end = |key| {
            let place = settings.iter().position(|it| it.key.name == key)?;
            if let Value::Thing(index) = settings.remove(place).value { Some(index) } else { None }
        };
        let ends = [end("from"), end("to")];
        if self.errors > errors || ends.contains(&None) {
            ends[0].into_iter().for_each(|from| survey.is_sound[from] = false);
            survey.is_whole &= !ends.contains(&None);
            let from = format!("{}{}", declared.model.prefix, name("from"));
            survey.has_all_starts &= ends[0].is_some() || self.names.contains_key(&from);
        }
        let [Some(from), Some(to)] = ends else { return };
        let link = Link { from, to, settings, own: declared.own };
        if declared.is_in(&catalogue::LINKS) {
            self.blueprint.links.push(link);
            survey.links.push(declared);
        } else {
            self.blueprint.triggers.push(link);
            survey.triggers.push(declared);
        }
    }

    fn error(&mut self, spot: Spot<'_>, message: impl Display, suggestion: impl Display) {
        self.report(spot, None, spot.mistake(message, suggestion));
    }

    fn warn(&mut self, spot: Spot<'_>, message: impl Display, suggestion: impl Display) {
        let mut mistake = spot.mistake(message, suggestion);
        mistake.is_warning = true;
        self.report(spot, None, mistake);
    }

    /// Keeps a mistake, with the keys that lead to `spot` and then to `missing`. One in a file that
    /// is included twice is kept once.
    fn report(&mut self, spot: Spot<'_>, missing: Option<&str>, mut mistake: Mistake) {
        self.errors += usize::from(!mistake.is_warning);
        let list = &mut self.mistakes;
        let is_same = |it: &Mistake| {
            (&it.span, &it.message, &it.file) == (&mistake.span, &mistake.message, &mistake.file)
        };
        if list.iter().any(is_same) {
            return;
        }
        if list.iter().filter(|it| it.is_warning == mistake.is_warning).count() >= MAX_MISTAKES {
            self.untold += 1;
            return;
        }
        if let (Some(keys), true) =
            (raw::path_to(&spot.0.entries, spot.1), mistake.file == spot.0.text.path())
        {
            mistake.keys = keys.into_iter().chain(missing.map(String::from)).collect();
        }
        list.push(mistake);
    }

    /// Reports that a limit has been passed, and stops.
    fn halt(&mut self, spot: Spot<'_>, limit: impl Display) {
        if !std::mem::replace(&mut self.is_halted, true) {
            let message = format!("with this the model is over the limit of {limit}");
            self.error(spot, message, "make the model smaller, or write it in Rust");
        }
    }

    /// Counts text towards its limit, and says whether to go on.
    fn spend(&mut self, spot: Spot<'_>, bytes: usize) -> bool {
        self.spent.text = self.spent.text.saturating_add(bytes);
        if self.spent.text > MAX_TOTAL_BYTES {
            self.halt(spot, format_args!("{} MiB of text", MAX_TOTAL_BYTES >> 20));
        }
        !self.is_halted
    }

    /// The names of some sections' things as a sub-model knows them. Searching them all is slow,
    /// so only the first mistakes get one.
    fn names_within(&self, prefix: &str, sections: &[&str]) -> impl Iterator<Item = &str> + Clone {
        let searched = if self.spent.name_searches > MAX_MISTAKES { 0 } else { self.things.len() };
        self.things[..searched].iter().filter_map(move |(declared, _)| {
            declared.name.strip_prefix(prefix).filter(|_| sections.contains(&declared.section.name))
        })
    }

    fn suggest_name(&mut self, given: &str, prefix: &str, sections: &[&str]) -> String {
        self.spent.name_searches += 1;
        if self.spent.name_searches > MAX_MISTAKES {
            return format!("give the name of {}", a(&nouns(sections)));
        }
        did_you_mean(given, self.names_within(prefix, sections))
    }
}

/// What the entries of these sections are called, such as `berth or channel`.
fn nouns(sections: &[&str]) -> String {
    let named = catalogue::SECTIONS.iter().filter(|it| sections.contains(&it.name));
    let nouns: Vec<_> = named.map(|it| it.noun).collect();
    match &nouns[..] {
        [most @ .., last] if !most.is_empty() => format!("{} or {last}", most.join(", ")),
        _ => nouns.concat(),
    }
}

/// A noun with its article.
fn a(noun: &str) -> String {
    format!("{} {noun}", if noun.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" })
}

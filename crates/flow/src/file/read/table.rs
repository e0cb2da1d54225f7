//! Tables: matching the keys that were written to those of the catalogue.

use std::ops::Range;

use holdup_support::quote::quoted;
use holdup_support::spelling::{did_you_mean, nearest, same_word};

use super::model::Declared;
use super::sources::Document;
use super::value::Context;
use super::{Reader, Spot};
use crate::catalogue::{self, Key};
use crate::file::blueprint::Setting;
use crate::file::limits::MAX_MISTAKES;
use crate::file::raw::{Datum, Entry, Raw};

/// The entry for a keyword, in whatever letter case.
pub(super) fn entry<'a>(entries: &'a [Entry], key: &str) -> Option<&'a Entry> {
    entries.iter().find(|it| same_word(&it.key, key))
}

impl Reader {
    /// The entries of what must be a table, such as this header starts.
    pub(super) fn entries<'a>(
        &mut self,
        document: &Document,
        raw: &'a Raw,
        header: &str,
    ) -> Option<&'a [Entry]> {
        if let Datum::Table(entries) = &raw.datum {
            return Some(entries);
        }
        let message = format!("this should be a table, but it is {}", raw.datum.noun());
        self.error(
            Spot(document, &raw.span),
            message,
            format_args!("put its keys under a line {header}"),
        );
        None
    }

    /// The settings of a declaration: those of its kind, then those of its section.
    pub(super) fn declared(
        &mut self,
        declared: &Declared,
        keys: &'static [Key],
        label: &str,
    ) -> Vec<Setting> {
        let section = declared.section;
        let kind = declared.entry("kind").filter(|_| section.kinds.len() > 1);
        let noun = kind.and_then(|it| it.value.text()).unwrap_or(section.noun);
        let what = format!("this {}", noun.trim().to_lowercase());
        let (at, keys) = (declared.context(), [keys, section.keys]);
        let known = names(&keys).chain(kind.map(|_| "kind"));
        self.check_keys(at.document, &declared.entries, known, &what);
        self.settings(at, &declared.span, &declared.entries, &keys, &what, label)
    }

    /// The settings of the table at `span`, which messages call `what`.
    pub(super) fn table(
        &mut self,
        at: Context<'_>,
        span: &Range<usize>,
        entries: &[Entry],
        keys: &[&'static [Key]],
        what: &str,
        label: &str,
    ) -> Vec<Setting> {
        self.check_keys(at.document, entries, names(keys), what);
        self.settings(at, span, entries, keys, what, label)
    }

    fn settings(
        &mut self,
        at: Context<'_>,
        span: &Range<usize>,
        entries: &[Entry],
        keys: &[&'static [Key]],
        what: &str,
        label: &str,
    ) -> Vec<Setting> {
        let mut settings = Vec::new();
        for key in keys.iter().copied().flatten() {
            if self.is_halted {
                break;
            }
            if let Some(entry) = entry(entries, key.name) {
                settings.extend(self.setting(at, key, &entry.value, label));
            } else if key.is_required && !is_misspelt(key, entries, keys) {
                let advice = format!("add it, as in `{} = {}`", key.name, key.form.example());
                let mistake =
                    at.spot(span).mistake(format_args!("{what} needs `{}`", key.name), advice);
                self.report(at.spot(span), Some(key.name), mistake);
            }
        }
        settings
    }

    /// Reports keys that are unknown, or given twice in different letter cases.
    pub(super) fn check_keys(
        &mut self,
        document: &Document,
        entries: &[Entry],
        known: impl Iterator<Item = &'static str> + Clone,
        what: &str,
    ) {
        let mut seen = Vec::new();
        for Entry { key, span, .. } in entries {
            let spot = Spot(document, span);
            match known.clone().find(|it| same_word(key, it)) {
                Some(name) if seen.contains(&name) => {
                    let advice = "keep one: a key is the same in any letter case";
                    self.error(spot, format_args!("`{name}` is given twice"), advice);
                }
                Some(name) => seen.push(name),
                None => {
                    let advice = match self.untold {
                        ..MAX_MISTAKES => advice(key, known.clone()),
                        _ => "take it out".into(),
                    };
                    self.error(spot, format_args!("{what} has no key {}", quoted(key)), advice);
                }
            }
        }
    }
}

fn names(keys: &[&'static [Key]]) -> impl Iterator<Item = &'static str> + Clone {
    keys.iter().copied().flatten().map(|key| key.name)
}

/// Whether an unknown key seems meant for this one, so that one message is enough.
fn is_misspelt(key: &Key, entries: &[Entry], keys: &[&'static [Key]]) -> bool {
    let is_unknown = |entry: &&Entry| !names(keys).any(|it| same_word(&entry.key, it));
    entries
        .iter()
        .filter(is_unknown)
        .take(MAX_MISTAKES)
        .any(|it| nearest(&it.key, names(keys)) == Some(key.name))
}

fn advice(key: &str, known: impl Iterator<Item = &'static str> + Clone) -> String {
    let has = |keys: &[Key]| keys.iter().any(|it| same_word(key, it.name));
    if has(catalogue::TOP) {
        return "move it to the top of the file, above the first [header]".into();
    }
    if has(catalogue::RUN.keys) {
        return "it belongs under [run]".into();
    }
    let kinds = catalogue::NODES.kinds.iter().filter(|kind| has(kind.keys));
    let kinds: Vec<_> = kinds.map(|kind| kind.name).collect();
    let choice = did_you_mean(key, known);
    if kinds.is_empty() {
        choice
    } else {
        format!("it is a key of {}; here, {choice}", kinds.join(", "))
    }
}

//! Reading a table key by key. Asking for a key is what makes it known, so no list of keys can
//! fall behind the code; whatever has not been asked for at the end is a mistake.

use std::cell::{Cell, OnceCell, RefCell};
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};

use holdup_notation::limits::MAX_MISTAKES;
use holdup_notation::mistake::{Mistake, Mistakes};
use holdup_notation::raw::{Datum, Entry, Raw};
use holdup_notation::text::Text;
use holdup_support::quote::quoted;
use holdup_support::spelling::{did_you_mean, nearest, same_word};

use super::sources::Sources;
use super::value::{self, Parse};
use super::{MAX_NODES, Parameters};

/// A kind's name, and the reader of its keys.
pub(super) type Kind<T> = (&'static str, fn(&mut Table<'_>) -> T);

/// One reading of a file.
pub(super) struct Reader<'a> {
    text: &'a Text,
    pub sources: &'a Sources,
    /// `None` until it has been read, or if it is mistaken.
    pub nodes: Cell<Option<usize>>,
    /// The lowest node that a value has named so far.
    pub lowest_node: Cell<Option<usize>>,
    /// The time up to which the traffic that has been read is sure to go on, in seconds.
    pub traffic_until: Cell<f64>,
    warnings: RefCell<Vec<Mistake>>,
    parameters: OnceCell<Parameters>,
    mistakes: RefCell<Vec<Mistake>>,
    count: Cell<usize>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a Text, sources: &'a Sources) -> Reader<'a> {
        let (nodes, parameters, mistakes, count) = Default::default();
        let (lowest_node, traffic_until, warnings) = Default::default();
        Reader {
            text,
            sources,
            nodes,
            lowest_node,
            traffic_until,
            warnings,
            parameters,
            mistakes,
            count,
        }
    }

    pub fn top<T>(&'a self, entries: &'a [Entry], read: impl FnOnce(&mut Table<'a>) -> T) -> T {
        self.table("a scenario".into(), 0..0, entries, read)
    }

    /// Lets the values that follow use these parameters.
    pub fn define(&self, parameters: Parameters) {
        self.parameters.get_or_init(|| parameters);
    }

    /// Reads the number of one of the network's nodes.
    pub fn node(&self) -> impl Parse<usize> {
        |text: &str| {
            let node = value::whole(0..=self.nodes.get().unwrap_or(MAX_NODES) - 1)(text)?;
            self.lowest_node.set(Some(self.lowest_node.get().map_or(node, |it| it.min(node))));
            Ok(node)
        }
    }

    /// The file's name, and the line on which `span` begins.
    pub fn place(&self, span: &Range<usize>) -> (String, usize) {
        (self.text.path().display().to_string(), self.text.line_at(span.start).0)
    }

    pub fn warnings(&self) -> Mistakes {
        Mistakes::new(self.warnings.take(), 0)
    }

    pub fn finish(&self) -> Result<(), Mistakes> {
        let mut list = self.mistakes.take();
        list.sort_by_key(|it| it.span.start);
        let untold = self.count.get() - list.len();
        if list.is_empty() { Ok(()) } else { Err(Mistakes::new(list, untold)) }
    }

    fn table<T>(
        &'a self,
        name: String,
        span: Range<usize>,
        entries: &'a [Entry],
        read: impl FnOnce(&mut Table<'a>) -> T,
    ) -> T {
        let (entries, earlier) = (entries.iter().collect(), self.count.get());
        let (known, missing) = Default::default();
        let mut table = Table { reader: self, name, span, entries, known, missing, earlier };
        let result = read(&mut table);
        table.finish();
        result
    }
}

pub(super) struct Table<'a> {
    pub reader: &'a Reader<'a>,
    /// What messages call it.
    name: String,
    span: Range<usize>,
    entries: Vec<&'a Entry>,
    known: Vec<&'static str>,
    /// Required keys that are absent, each with an example of its value.
    missing: Vec<(&'static str, &'static str)>,
    /// How many mistakes came before it.
    earlier: usize,
}

impl<'a> Table<'a> {
    pub fn has(&self, key: &str) -> bool {
        self.find(key).is_some()
    }

    /// A key's value, unless it is absent or mistaken.
    pub fn get<T>(&mut self, key: &'static str, parse: impl Parse<T>) -> Option<T> {
        let raw = &self.ask(key)?.value;
        let written = self.single(key, raw)?;
        let text = value::substitute(&written, self.reader.parameters.get());
        let note = text.as_ref().ok().filter(|it| **it != written);
        let note = note.map(|text| format!("with the parameters, this is {}", quoted(text)));
        let value = text.and_then(|text| parse(text.trim()));
        value.map_err(|why| self.error(&raw.span, format_args!("`{key}`: {why}"), note)).ok()
    }

    /// Like [`get`](Self::get), for a key that must be there.
    pub fn need<T>(
        &mut self,
        key: &'static str,
        example: &'static str,
        parse: impl Parse<T>,
    ) -> Option<T> {
        self.missing.extend((!self.has(key)).then_some((key, example)));
        self.get(key, parse)
    }

    /// Gives a key's value, if it has one, to a builder.
    pub fn apply<B, T>(
        &mut self,
        builder: B,
        key: &'static str,
        parse: impl Parse<T>,
        with: fn(B, T) -> B,
    ) -> B {
        self.get(key, parse).into_iter().fold(builder, with)
    }

    /// Puts a key's value, if it has one, in place of a default.
    pub fn set<T>(&mut self, setting: &mut T, key: &'static str, parse: impl Parse<T>) {
        if let Some(value) = self.get(key, parse) {
            *setting = value;
        }
    }

    /// The path that `file` gives. It takes no parameter, so that every file of a scenario is known
    /// before any run, to be protected and fingerprinted.
    pub fn file(&mut self, example: &'static str) -> Option<PathBuf> {
        self.missing.extend((!self.has("file")).then_some(("file", example)));
        let raw = &self.ask("file")?.value;
        let written = self.single("file", raw)?;
        if written.contains('$') {
            self.error(&raw.span, "a file's name cannot hold a parameter", None);
            return None;
        }
        let folder = self.reader.text.path().parent().unwrap_or(Path::new(""));
        Some(folder.join(written.replace('\\', "/")))
    }

    /// Reads the table under a key, which is empty if the key is absent.
    pub fn section<T>(&mut self, key: &'static str, read: impl FnOnce(&mut Table<'a>) -> T) -> T {
        let (span, entries) = match self.ask(key) {
            Some(entry) => (entry.span.clone(), self.entries(&entry.value, &format!("[{key}]"))),
            None => (self.span.clone(), &[][..]),
        };
        self.reader.table(format!("[{key}]"), span, entries, read)
    }

    /// Reads each table in the list under a key.
    pub fn list<T>(
        &mut self,
        key: &'static str,
        mut read: impl FnMut(&mut Table<'a>) -> Option<T>,
    ) -> Vec<T> {
        let Some(Entry { value, .. }) = self.ask(key) else { return Vec::new() };
        let Datum::List(items) = &value.datum else {
            let message =
                format_args!("`{key}` should be a list, but it is {}", value.datum.noun());
            self.error(&value.span, message, Some("a list's header has two brackets".into()));
            return Vec::new();
        };
        let item = |raw: &'a Raw| {
            let entries = self.entries(raw, &format!("[[{key}]]"));
            self.reader.table(
                format!("this entry of `{key}`"),
                raw.span.clone(),
                entries,
                &mut read,
            )
        };
        items.iter().filter_map(item).collect()
    }

    /// Reads the keys of the `kind` that is chosen, which by default is the first. They may also
    /// be in a table of the kind's name, where they are checked even if it is not chosen.
    pub fn kind<T>(&mut self, kinds: &[Kind<Option<T>>]) -> Option<T> {
        let named: Vec<_> = kinds.iter().map(|kind| (kind.0, *kind)).collect();
        let (name, read) = match self.get("kind", value::choice(&named)) {
            Some(kind) => kind,
            None if self.has("kind") => return self.give_up(),
            None => kinds[0],
        };
        for entry in std::mem::take(&mut self.entries) {
            match (kinds.iter().find(|it| same_word(&entry.key, it.0)), &entry.value.datum) {
                (Some(kind), Datum::Table(own)) if kind.0 == name => self.entries.extend(own),
                (Some(&(other, read)), Datum::Table(own)) => {
                    self.reader.table(format!("`{other}`"), entry.span.clone(), own, read);
                }
                _ => self.entries.push(entry),
            }
        }
        self.name = format!("{} of kind `{name}`", self.name);
        read(self)
    }

    /// Every entry, for a table whose keys are the user's own.
    pub fn take_all(&mut self) -> Vec<&'a Entry> {
        std::mem::take(&mut self.entries)
    }

    /// Leaves the other keys unread, after a mistake that makes them meaningless.
    pub fn give_up<T>(&mut self) -> Option<T> {
        self.entries.clear();
        None
    }

    /// Reports what a layer's own check has found, at the key that it names first.
    pub fn check(&self, outcome: Result<(), impl Display>) {
        let Err(why) = outcome else { return };
        let why = why.to_string();
        let words = why.to_lowercase().replace([' ', '-'], "_");
        let named = self.known.iter().filter(|key| self.has(key));
        let first = named.filter_map(|key| Some((words.find(key)?, usize::MAX - key.len(), *key)));
        self.blame(first.min().map_or("kind", |it| it.2), why);
    }

    /// Reports a key's value, or the table if it has no such key. After another mistake in the
    /// table this says nothing, since a default may be standing in for what was meant.
    pub fn blame(&self, key: &str, why: impl Display) {
        if self.reader.count.get() == self.earlier && self.missing.is_empty() {
            self.error(&self.span_of(key), why, None);
        }
    }

    /// Notes something about a key's value that does not keep the scenario from running.
    pub fn warn(&self, key: &str, message: impl Display) {
        let mut warning = Mistake::new(self.reader.text, self.span_of(key), message);
        warning.is_warning = true;
        self.reader.warnings.borrow_mut().push(warning);
    }

    /// Where a key's value is, or the table if it has no such key.
    pub fn span_of(&self, key: &str) -> Range<usize> {
        self.find(key).map_or(&self.span, |it| &it.value.span).clone()
    }

    pub fn error(&self, span: &Range<usize>, message: impl Display, advice: Option<String>) {
        let Reader { text, mistakes, count, .. } = self.reader;
        if count.replace(count.get() + 1) < MAX_MISTAKES {
            let mistake = Mistake::new(text, span.clone(), message);
            mistakes.borrow_mut().push(advice.into_iter().fold(mistake, Mistake::suggest));
        }
    }

    fn find(&self, key: &str) -> Option<&'a Entry> {
        self.entries.iter().copied().find(|it| same_word(&it.key, key))
    }

    fn ask(&mut self, key: &'static str) -> Option<&'a Entry> {
        self.known.push(key);
        self.find(key)
    }

    fn single(&self, key: &str, raw: &Raw) -> Option<String> {
        if matches!(raw.datum, Datum::List(_) | Datum::Table(_)) {
            let message = format_args!("`{key}` takes one value, not {}", raw.datum.noun());
            self.error(&raw.span, message, None);
            return None;
        }
        Some(raw.datum.to_text())
    }

    fn entries(&self, raw: &'a Raw, header: &str) -> &'a [Entry] {
        if let Datum::Table(entries) = &raw.datum {
            return entries;
        }
        let message = format!("this should be a table, but it is {}", raw.datum.noun());
        self.error(&raw.span, message, Some(format!("put its keys under a line {header}")));
        &[]
    }

    fn finish(mut self) {
        let (mut seen, known) = (Vec::new(), self.known.iter().copied());
        for Entry { key, span, .. } in &self.entries {
            match known.clone().find(|it| same_word(key, it)) {
                Some(name) if seen.contains(&name) => {
                    self.error(span, format_args!("`{name}` is given twice"), None);
                }
                Some(name) => seen.push(name),
                None if self.reader.count.get() >= MAX_MISTAKES => self.error(span, "", None),
                None => {
                    // One message is enough for a required key that is misspelt.
                    let meant = nearest(key, known.clone());
                    self.missing.retain(|it| Some(it.0) != meant);
                    let message = format_args!("{} has no key {}", self.name, quoted(key));
                    self.error(span, message, Some(did_you_mean(key, known.clone())));
                }
            }
        }
        for (key, example) in &self.missing {
            let advice = format!("add it, as in `{key} = {example}`");
            self.error(&self.span, format_args!("{} needs `{key}`", self.name), Some(advice));
        }
    }
}

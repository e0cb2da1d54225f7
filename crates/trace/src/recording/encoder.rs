//! Turns what an observer hears into the lines that a filter lets through, with names and numbers
//! in place of handles. It knows the types of values, and leaves kinds to the table of records.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt::{self, Arguments, Write};

use base64::display::Base64Display;
use base64::engine::general_purpose::STANDARD;
use holdup_kernel::observe::text::{Field, Key, Value, Visitor, key};
use holdup_kernel::observe::{Happening, MessageId, Record};
use holdup_kernel::{Entity, ProcessId, Time};

use super::MAX_TEXT_BYTES;
use super::scene::Scene;
use crate::{Filter, Pattern};

/// A form that a record is written in, such as a line of JSON or a row of the page. One value is
/// used for record after record, and takes each record's keys between its opening and closing.
pub trait Line: Visitor + Clone + Default {
    /// Begins a record.
    fn open(&mut self, time: Time, event: u64, process: Option<&str>, owner: Option<&str>);

    /// Begins a record that opens as the last one did.
    fn reopen(&mut self);

    /// Ends the record.
    fn close(&mut self);

    /// Writes a record that was read from a trace.
    fn fill(&mut self, record: &crate::Record) {
        self.open(record.time, record.event, record.process.as_deref(), record.owner.as_deref());
        record.what.visit(key!(kind), self);
        record.at.visit(key!(at), self);
        self.close();
    }
}

/// The time, event and process with which a line begins.
type Opening = (Time, u64, Option<ProcessId>);

/// Makes a [`Line`] of each record that a filter lets through.
pub struct Encoder<L> {
    filter: Filter,
    /// Until the filter's start.
    scene: Option<Scene<L>>,
    /// The scene of all that has been given out, if that is to be kept.
    standing: Option<Scene<L>>,
    line: L,
    /// Whether the line so far names anything that the filter asks for.
    wanted: bool,
    /// How the last line opened, which is often how the next does, and whether that was wanted.
    opening: Option<(Opening, bool)>,
    /// The text that was formatted last.
    formatted: String,
    entities: Entities,
    /// Each message's number, and whether it is wanted. The kernel uses the id of a message that
    /// has gone for a later one, so this stays as small as its pool, even if none is ever read.
    messages: BTreeMap<MessageId, (u64, bool)>,
    sent: u64,
    /// The message that this line numbers.
    new_message: Option<MessageId>,
}

impl<L: Line> Encoder<L> {
    /// Begins a run.
    pub fn new(filter: Filter) -> Encoder<L> {
        Encoder {
            scene: filter.from.map(|_| Scene::default()),
            standing: None,
            filter,
            line: L::default(),
            wanted: false,
            opening: None,
            formatted: String::new(),
            entities: Entities::default(),
            messages: BTreeMap::new(),
            sent: 0,
            new_message: None,
        }
    }

    /// Also keeps track of the [`scene`](Encoder::scene).
    #[must_use]
    pub fn keeping_scene(self) -> Encoder<L> {
        Encoder { standing: Some(Scene::default()), ..self }
    }

    /// If it is [kept](Encoder::keeping_scene), those of the lines so far that describe things as
    /// they now stand. A trace that began now would open with them.
    pub fn scene(&self) -> impl Iterator<Item = &L> {
        self.standing.iter().flat_map(Scene::lines)
    }

    /// Gives `out` each line that is due.
    pub fn encode(&mut self, record: &Record<'_>, out: &mut impl FnMut(&L)) {
        if self.filter.to.is_some_and(|to| record.time > to) {
            return;
        }
        if Some(record.time) >= self.filter.from {
            self.release_scene(out);
            if self.write(record) {
                out(&self.line);
                if let Some(scene) = &mut self.standing
                    && let Some(subject) = scene.update(record)
                {
                    scene.keep(subject, &self.line);
                }
            }
        } else if let Some(subject) = self.scene.as_mut().and_then(|it| it.update(record))
            && self.write(record)
            && let Some(scene) = &mut self.scene
        {
            scene.keep(subject, &self.line);
        }
    }

    /// Gives `out` the lines that were held back until the filter's start.
    #[inline]
    pub fn release_scene(&mut self, out: &mut impl FnMut(&L)) {
        if let Some(scene) = self.scene.take() {
            scene.lines().for_each(out);
        }
    }

    /// Makes the line, and says whether it is wanted.
    fn write(&mut self, record: &Record<'_>) -> bool {
        let opening = (record.time, record.event, record.process);
        match self.opening {
            // A process may have been given its name since it last ran.
            Some((last, wanted))
                if last == opening && !matches!(record.what, Happening::Resumes) =>
            {
                self.line.reopen();
                self.wanted = wanted;
            }
            _ => {
                self.open(record);
                self.opening = Some((opening, self.wanted));
            }
        }
        self.new_message = None;
        record.what.visit(key!(kind), self);
        self.line.close();
        if let Some(message) = self.new_message {
            self.messages.insert(message, (self.sent, self.wanted));
        }
        self.wanted || matches!(record.what, Happening::Warning { .. })
    }

    fn open(&mut self, record: &Record<'_>) {
        self.wanted = self.filter.entities.is_empty();
        let Some(process) = record.process else {
            return self.line.open(record.time, record.event, None, None);
        };
        self.format_process(process);
        let owner = process.entity().map(|it| self.entities.name(it, &self.filter.entities));
        self.wanted |= owner.as_ref().is_some_and(|it| it.1);
        let (process, owner) = (cut(&self.formatted), owner.as_ref().map(|it| cut(&it.0)));
        self.line.open(record.time, record.event, Some(&process), owner.as_deref());
    }

    #[inline]
    fn format(&mut self, text: Arguments<'_>) {
        self.formatted.clear();
        // A `Debug` that fails has still said something, and must not end the run.
        let _ = self.formatted.write_fmt(text);
    }

    fn format_process(&mut self, process: ProcessId) {
        self.format(format_args!("{process}"));
        let patterns = &self.filter.entities;
        self.wanted = self.wanted || patterns.iter().any(|it| it.matches_process(&self.formatted));
    }
}

impl<L: Line> Visitor for Encoder<L> {
    // Each caller knows its variant, so inlining leaves one arm.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self, key: Key, value: Value<'_>) {
        match value {
            Value::Text(text) => write_text(&mut self.line, key, text),
            Value::Format(text) => {
                self.format(*text);
                write_text(&mut self.line, key, &self.formatted);
            }
            _ => self.line.value(key, value),
        }
    }

    fn entity(&mut self, key: Key, entity: Entity) {
        let (name, wanted) = self.entities.name(entity, &self.filter.entities);
        self.wanted |= wanted;
        write_text(&mut self.line, key, &name);
    }

    fn process(&mut self, key: Key, process: ProcessId) {
        let owner = || process.entity().and_then(|it| self.entities.get(it));
        self.wanted = self.wanted || owner().is_some_and(|it| it.1);
        self.format_process(process);
        write_text(&mut self.line, key, &self.formatted);
    }

    fn part(&mut self, key: Key, name: &str) {
        self.wanted = self.wanted || self.filter.entities.iter().any(|it| it.matches(name));
        write_text(&mut self.line, key, name);
    }

    fn image(&mut self, key: Key, media_type: &str, bytes: &[u8]) {
        let data = Base64Display::new(bytes, &STANDARD);
        self.value(key, Value::Format(&format_args!("data:{media_type};base64,{data}")));
    }

    #[inline]
    fn message(&mut self, key: Key, message: MessageId, is_new: bool) {
        let (number, wanted) = if is_new {
            self.sent += 1;
            self.new_message = Some(message);
            (self.sent, false)
        } else {
            self.messages.get(&message).copied().unwrap_or_default()
        };
        self.wanted |= wanted;
        self.line.value(key, Value::Integer(number));
    }
}

impl<L> fmt::Debug for Encoder<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}

#[inline]
fn write_text(line: &mut impl Line, key: Key, text: &str) {
    if text.len() <= MAX_TEXT_BYTES {
        line.value(key, Value::Text(text));
    } else {
        line.value(key, Value::Text(&cut(text)));
    }
}

/// Keeps a text within the limit, so that every line that is written can be read.
#[inline]
pub(super) fn cut(text: &str) -> Cow<'_, str> {
    if text.len() <= MAX_TEXT_BYTES {
        return text.into();
    }
    let end = (0..=MAX_TEXT_BYTES).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    format!("{}… ({} bytes more)", &text[..end], text.len() - end).into()
}

/// The unique names of a run's entities.
#[derive(Default)]
struct Entities {
    /// By region and index, each entity's unique name, and whether it is wanted.
    names: Vec<Vec<(Box<str>, bool)>>,
    /// How many entities have borne each name.
    namesakes: BTreeMap<Box<str>, u32>,
}

impl Entities {
    fn get(&self, entity: Entity) -> Option<&(Box<str>, bool)> {
        self.names.get(entity.region() as usize)?.get(entity.index())
    }

    /// An entity's unique name, and whether a pattern matches it.
    #[inline]
    fn name(&mut self, entity: Entity, patterns: &[Pattern]) -> (Cow<'_, str>, bool) {
        let (region, index) = (entity.region() as usize, entity.index());
        if region >= self.names.len() {
            self.names.resize_with(region + 1, Vec::new);
        }
        if index == self.names[region].len() {
            self.introduce(region, entity.name(), patterns);
        }
        match self.names[region].get(index) {
            Some((name, wanted)) => (Cow::Borrowed(name), *wanted),
            // Its making went unheard.
            None => (Cow::Owned(entity.name()), false),
        }
    }

    fn introduce(&mut self, region: usize, given: String, patterns: &[Pattern]) {
        let mut name = given.clone();
        while let Some(count) = self.namesakes.get_mut(&*name) {
            *count += 1;
            name = format!("{name}~{count}");
        }
        self.namesakes.insert(name.as_str().into(), 1);
        let wanted = patterns.iter().any(|it| it.matches(&given) || it.matches(&name));
        self.names[region].push((name.into(), wanted));
    }
}

//! What a trace that starts late must still say: the records that describe things as they stand.

use std::collections::BTreeMap;

use holdup_kernel::observe::{Cause, Happening, InboxId, MessageId, Record};
use holdup_kernel::{Entity, ProcessId};

/// The latest line on each subject, with its place in the order of the run.
#[derive(Default)]
pub(super) struct Scene<L> {
    lines: BTreeMap<Subject, (u64, L)>,
    count: u64,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Subject {
    Entity(Entity),
    Position(Entity),
    Line(Entity),
    Level(Entity),
    Ring(Entity),
    Icon(Entity, Option<String>),
    State(Entity),
    Value(Entity, String),
    Link(Entity, String, InboxId),
    Bends(Entity, String),
    Curve(Entity, String),
    Measure(String, String),
    Process(ProcessId),
    Sending(MessageId),
    Arrival(MessageId),
    Deferral(MessageId),
}

impl<L: Clone> Scene<L> {
    /// Forgets what the record ends, and gives the subject on which it is now the latest word.
    pub fn update(&mut self, record: &Record<'_>) -> Option<Subject> {
        Some(match record.what {
            Happening::Creates { entity } => Subject::Entity(entity),
            Happening::Places { entity, .. }
            | Happening::Glides { entity, .. }
            | Happening::Hides { entity } => Subject::Position(entity),
            Happening::Stretches { entity, .. } => Subject::Line(entity),
            Happening::Fills { entity, .. } => Subject::Level(entity),
            Happening::Rings { entity, .. } => Subject::Ring(entity),
            Happening::Wears { entity, state, .. } => Subject::Icon(entity, state.map(Into::into)),
            Happening::Enters { entity, .. } => Subject::State(entity),
            Happening::Shows { entity, name, .. } => Subject::Value(entity, name.into()),
            Happening::Links { from, port, to, .. } => Subject::Link(from, port.into(), to),
            Happening::Bends { from, port, .. } => Subject::Bends(from, port.into()),
            Happening::Curves { from, port } => Subject::Curve(from, port.into()),
            Happening::Measures { part, quantity, .. } => {
                Subject::Measure(part.into(), quantity.into())
            }
            Happening::Spawns { process, .. } => Subject::Process(process),
            Happening::Event { cause: Cause::Message { message, .. } } => Subject::Arrival(message),
            Happening::Defers { message, .. } => Subject::Deferral(message),
            Happening::Sends { message, .. } | Happening::PutsBack { message, .. } => {
                self.forget(message);
                Subject::Sending(message)
            }
            Happening::Receives { message, .. } | Happening::Cancels { message } => {
                self.forget(message);
                return None;
            }
            Happening::Ends { .. } => {
                self.lines.remove(&Subject::Process(record.process?));
                return None;
            }
            _ => return None,
        })
    }

    fn forget(&mut self, message: MessageId) {
        for subject in [Subject::Sending, Subject::Arrival, Subject::Deferral] {
            self.lines.remove(&subject(message));
        }
    }

    pub fn keep(&mut self, subject: Subject, line: &L) {
        self.count += 1;
        self.lines.insert(subject, (self.count, line.clone()));
    }

    /// The lines, in the order that they happened.
    pub fn lines(&self) -> impl Iterator<Item = &L> {
        let numbered = self.lines.values().map(|(place, line)| (place, line));
        numbered.collect::<BTreeMap<_, _>>().into_values()
    }
}

//! A trace in figures. Memory grows with the entities and their states, not with the run's length.

use std::collections::BTreeMap;

use holdup::Time;
use holdup_trace::{Closing, Happening, Record};

/// Counts of what a trace holds. Start from the default, and [`add`](Counts::add) each record.
#[derive(Clone, Debug, Default)]
pub struct Counts {
    /// The time of the latest record.
    pub end: Time,
    /// How many records there are of each kind.
    pub kinds: BTreeMap<&'static str, u64>,
    /// The figures of each entity.
    pub entities: BTreeMap<String, EntityCounts>,
    /// How the run ended, if the trace says.
    pub closing: Option<Closing>,
}

/// What one entity did.
#[derive(Clone, Debug, Default)]
pub struct EntityCounts {
    /// Messages sent and things handed over, not counting those lost.
    pub sent: u64,
    /// Messages taken from its inboxes, and things handed over to it.
    pub received: u64,
    /// Messages dropped by its broken ports.
    pub lost: u64,
    past: BTreeMap<String, Time>,
    current: Option<(String, Time)>,
}

impl Counts {
    /// Counts the next record.
    pub fn add(&mut self, record: &Record) {
        self.end = record.time;
        *self.kinds.entry(record.what.kind()).or_default() += 1;
        match &record.what {
            Happening::Creates { entity } => _ = self.entity(entity),
            Happening::Enters { entity, state } => self.entity(entity).enter(state, record.time),
            Happening::Sends { from: Some(from), .. } => self.entity(from).sent += 1,
            Happening::HandsOver { from, to, .. } => {
                self.entity(from).sent += 1;
                self.entity(to).received += 1;
            }
            Happening::Loses { from, .. } => self.entity(from).lost += 1,
            Happening::Receives { to, .. } => self.entity(to).received += 1,
            Happening::Closes(closing) => self.closing = Some(closing.clone()),
            _ => {}
        }
    }

    fn entity(&mut self, name: &str) -> &mut EntityCounts {
        self.entities.entry(name.into()).or_default()
    }
}

impl EntityCounts {
    /// The time spent in each state, if the last one lasts until `end`.
    pub fn states(&self, end: Time) -> BTreeMap<String, Time> {
        let mut ended = self.clone();
        ended.leave(end);
        ended.past
    }

    fn enter(&mut self, state: &str, time: Time) {
        self.leave(time);
        self.current = Some((state.into(), time));
    }

    fn leave(&mut self, time: Time) {
        if let Some((state, since)) = self.current.take() {
            *self.past.entry(state).or_default() += time - since;
        }
    }
}

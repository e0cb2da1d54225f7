//! The time that an entity spends in each of its states.

use super::Statistics;
use super::keyed::Keyed;
use crate::core::Time;

/// Time before the first state is not counted.
#[derive(Default)]
pub(super) struct States {
    /// In the order first entered, each with its time up to `since`.
    totals: Keyed<Time>,
    current: usize,
    since: Time,
}

impl States {
    pub fn current(&self) -> Option<&str> {
        self.totals.entries.get(self.current).map(|(state, _)| &**state)
    }

    /// Returns whether that was a change.
    pub fn enter(&mut self, state: &str, now: Time) -> bool {
        if self.current() == Some(state) {
            return false;
        }
        if let Some((_, total)) = self.totals.entries.get_mut(self.current) {
            *total += now - self.since;
        }
        self.since = now;
        self.current = self.totals.position(state).0;
        true
    }

    pub fn reset(&mut self, now: Time) {
        self.totals.entries.iter_mut().for_each(|(_, total)| *total = Time::ZERO);
        self.since = now;
    }

    /// The share of time in each state, by name, so that like entities share a table.
    pub fn statistics(&self, entity: &str, now: Time) -> Option<Statistics> {
        let mut totals = self.totals.entries.clone();
        totals.get_mut(self.current)?.1 += now - self.since;
        totals.sort();
        let whole: Time = totals.iter().map(|&(_, total)| total).sum();
        Some(totals.into_iter().fold(
            Statistics::new(entity, "entity"),
            |shares, (state, total)| {
                shares.with_amount(state, (whole > Time::ZERO).then(|| total / whole))
            },
        ))
    }
}

//! Who is still waiting at the end of a run.

use std::collections::BTreeMap;

use holdup_support::number::counted;

use super::{ProcessView, View};
use crate::core::{Awaited, Place, Time};
use crate::model::users_place;

/// A process that will wait for ever, or seems likely to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Blocked {
    /// Its name.
    pub process: String,
    /// The function that it runs.
    pub function: String,
    /// What it waits on, as a phrase: "waits for a message in cpu.in".
    pub waits: String,
    /// When it last ran.
    pub since: Time,
    /// The line of the model that waits, if it is known.
    pub place: Option<Place>,
    /// What may be wrong.
    pub hint: Option<String>,
}

impl ProcessView {
    /// Everything that it waits on, as one phrase.
    pub fn describe(&self) -> String {
        let waits: Vec<_> = self.waits.iter().map(|wait| wait.on.to_string()).collect();
        if waits.is_empty() { "waits on another crate's future".into() } else { waits.join(" or ") }
    }
}

impl Blocked {
    pub(super) fn list(view: &View<'_>, processes: Vec<ProcessView>) -> Vec<Blocked> {
        if processes.is_empty() {
            return Vec::new();
        }
        let inboxes = view.inboxes(None, 0).into_iter().filter(|inbox| inbox.deferred_count > 0);
        let deferred: BTreeMap<_, _> = inboxes.map(|it| (it.id, it.deferred_count)).collect();
        let hint = |on: &Awaited| {
            let Awaited::Message { inbox, arrivals_only: true } = on else { return None };
            let messages = counted(*deferred.get(inbox)? as u64, "deferred message");
            Some(format!(
                "{inbox} holds {messages}, but `wait` and `wait_for` see only new arrivals; \
                 did you mean `recv` or `select`?"
            ))
        };
        let blocked = |process: ProcessView| Blocked {
            process: process.id.to_string(),
            function: view.0.function_of(process.id),
            waits: process.describe(),
            since: process.since,
            place: (process.waits.first()).and_then(|it| match &it.on {
                Awaited::Message { inbox, .. } => {
                    users_place(view.0, it.location.into(), Some(&inbox.entity().name()))
                }
                on => users_place(view.0, it.location.into(), on.part_name()),
            }),
            hint: process.waits.iter().find_map(|wait| hint(&wait.on)),
        };
        processes.into_iter().map(blocked).collect()
    }

    /// Those that seem stuck while events remain: they wait only for new arrivals.
    pub(super) fn suspects(view: &View<'_>, mut processes: Vec<ProcessView>) -> Vec<Blocked> {
        processes.retain(|process| {
            let mut waits = process.waits.iter().filter(|it| !matches!(it.on, Awaited::Interrupt));
            waits.all(|it| matches!(it.on, Awaited::Message { arrivals_only: true, .. }))
        });
        Blocked::list(view, processes).into_iter().filter(|it| it.is_suspect(view.time())).collect()
    }

    /// Any process may pass over deferred messages for a while, but hardly for a tenth of the run.
    pub(super) fn is_suspect(&self, now: Time) -> bool {
        self.hint.is_some() && (now - self.since).ticks() > now.ticks() / 10
    }
}

//! Questions about the paused run, and their answers as plain data.

use std::collections::{BTreeSet, VecDeque};

use holdup_kernel::observe::{InboxView, PartView, ProcessView, View};
use holdup_kernel::report::{Place, Statistics};
use holdup_kernel::{Calendar, Entity, ProcessId, Time};
use holdup_support::spelling::nearest;
use holdup_trace::Pattern;

use super::causes::{Causes, Precursor};
use super::{DebugError, Debugger};

/// The start of a list that may be long.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing<T> {
    /// The first items.
    pub items: Vec<T>,
    /// How many more there are.
    pub left_out: usize,
}

impl<T> Listing<T> {
    fn of<S>(all: impl IntoIterator<Item = S>, most: usize, make: impl FnMut(S) -> T) -> Self {
        let mut all = all.into_iter().fuse();
        Listing { items: all.by_ref().take(most).map(make).collect(), left_out: all.count() }
    }
}

/// A process, and what it waits on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Waiting {
    /// Its name.
    pub process: String,
    /// The entity that it belongs to.
    pub entity: Option<String>,
    /// What it waits on: "holds until 5".
    pub waits: String,
    /// When it last ran.
    pub since: Time,
    /// The line that waits.
    pub place: Option<Place>,
    /// The processes that hold what it waits for.
    pub held_by: Listing<String>,
}

/// An event that is yet to happen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coming {
    /// When it is due.
    pub time: Time,
    /// Its priority.
    pub priority: i32,
    /// What it is, with the text of its message.
    pub what: String,
}

/// Everything about one entity, process, inbox, resource or other part.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inspection {
    /// Its name.
    pub name: String,
    /// What it is: "entity", "resource".
    pub kind: &'static str,
    /// Its state and values, as labelled text.
    pub facts: Vec<(String, String)>,
    /// Its processes, deferred messages, holders and waiters. None is empty.
    pub sections: Vec<Section>,
    /// For a process, the line that waits.
    pub place: Option<Place>,
}

/// A list in an [`Inspection`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Section {
    /// What it lists: "holders".
    pub title: String,
    /// A line for each.
    pub lines: Listing<String>,
}

/// Why a process is where it is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Why {
    /// The process, then those that hold it up, then those that hold them up.
    pub waits: Listing<Waiting>,
    /// Whether that chain comes back to the process.
    pub is_cycle: bool,
    /// What last woke it, then what caused that, for up to a dozen steps. Finding it takes a
    /// replay, which can fail.
    pub woken_by: Result<Vec<Precursor>, DebugError>,
}

impl Inspection {
    fn new(name: String, kind: &'static str, facts: Vec<(String, String)>) -> Inspection {
        Inspection { name, kind, facts, sections: Vec::new(), place: None }
    }

    fn with(mut self, title: impl Into<String>, lines: Listing<String>) -> Inspection {
        if lines.items.len() + lines.left_out > 0 {
            self.sections.push(Section { title: title.into(), lines });
        }
        self
    }

    fn with_inbox(self, inbox: &InboxView, most: usize) -> Inspection {
        let line = |(time, text): &(Time, String)| {
            format!("{text}, since {}", time.as_date(Calendar::current()))
        };
        let items: Vec<_> = inbox.deferred.iter().map(line).collect();
        let deferred = Listing { left_out: inbox.deferred_count - items.len(), items };
        let waiting = Listing::of(&inbox.waiting, most, ProcessId::to_string);
        self.with(format!("deferred in {}", inbox.id), deferred)
            .with(format!("in line at {}", inbox.id), waiting)
    }

    /// The fact with this label.
    pub fn fact(&self, label: &str) -> Option<&str> {
        self.facts.iter().find(|it| it.0 == label).map(|it| it.1.as_str())
    }
}

/// Anything that has a name.
enum Thing<'a> {
    Entity(Entity),
    Part(PartView<'a>),
    Inbox(InboxView),
    Process(&'a ProcessView),
}

impl<'a> Thing<'a> {
    fn all(
        view: &View<'a>,
        processes: &'a [ProcessView],
        most: usize,
    ) -> impl Iterator<Item = (String, Thing<'a>)> {
        (view.entities().map(|it| (it.name(), Thing::Entity(it))))
            .chain(view.parts().into_iter().map(|it| (it.name(), Thing::Part(it))))
            .chain(
                view.inboxes(None, most)
                    .into_iter()
                    .map(|it| (it.id.to_string(), Thing::Inbox(it))),
            )
            .chain(processes.iter().map(|it| (it.id.to_string(), Thing::Process(it))))
    }
}

impl Debugger {
    /// The processes whose name, function or entity fits a pattern, up to `most`.
    pub fn processes(&self, pattern: &str, most: usize) -> Listing<Waiting> {
        let name = Pattern::new(pattern);
        let fits = |process: &&ProcessView| {
            pattern == "*"
                || name.matches_process(&process.id.to_string())
                || process.id.entity().is_some_and(|it| name.matches_process(&it.name()))
        };
        self.sim().view(|view| {
            Listing::of(view.processes().iter().filter(fits), most, |it| self.waiting(it, most))
        })
    }

    /// The coming events in the order that they would happen, up to `most`.
    pub fn queue(&self, most: usize) -> Listing<Coming> {
        self.sim().view(|view| {
            let mut coming = Listing::of(view.coming(most), most, |it| {
                let colon = if it.content.is_empty() { "" } else { ": " };
                let what = format!("{}{colon}{}", it.cause, it.content);
                Coming { time: it.time, priority: it.priority, what }
            });
            coming.left_out = view.pending().saturating_sub(coming.items.len());
            coming
        })
    }

    /// The statistics so far of the things whose names fit a pattern.
    pub fn statistics(&self, pattern: &str) -> Vec<Statistics> {
        let (name, mut all) = (Pattern::new(pattern), self.sim().view(|view| view.statistics()));
        all.retain(|it| name.matches_process(it.name()));
        all
    }

    /// The name of every entity, part, inbox and process, each with what it is.
    pub fn names(&self) -> Vec<(String, &'static str)> {
        self.sim().view(|view| {
            let kind = |thing| match thing {
                Thing::Entity(_) => "entity",
                Thing::Part(part) => part.kind(),
                Thing::Inbox(_) => "inbox",
                Thing::Process(_) => "process",
            };
            Thing::all(view, &view.processes(), 0).map(|(name, it)| (name, kind(it))).collect()
        })
    }

    /// Whatever has a name that fits a pattern. Each list has up to `most` items.
    pub fn inspect(&self, pattern: &str, most: usize) -> Result<Listing<Inspection>, DebugError> {
        let wanted = Pattern::new(pattern);
        let found = self.sim().view(|view| {
            let processes = view.processes();
            let things =
                Thing::all(view, &processes, most).filter(|it| wanted.matches_process(&it.0));
            Listing::of(things, most, |(name, thing)| match thing {
                Thing::Entity(entity) => self.inspect_entity(view, entity, &processes, most),
                Thing::Part(part) => Inspection::new(name, part.kind(), part.details())
                    .with("holders", Listing::of(part.holders(), most, |it| it.to_string()))
                    .with("in line", Listing::of(part.waiting(), most, waits_for)),
                Thing::Inbox(inbox) => {
                    let facts = vec![("deferred".into(), inbox.deferred_count.to_string())];
                    Inspection::new(name, "inbox", facts).with_inbox(&inbox, most)
                }
                Thing::Process(process) => self.inspect_process(view, process, most),
            })
        });
        if found.items.len() + found.left_out == 0 {
            let nearest = nearest(pattern, self.names().into_iter().map(|it| it.0));
            let kind = "entity, process, inbox or part";
            return Err(DebugError::NoSuchName { kind, name: pattern.into(), nearest });
        }
        Ok(found)
    }

    /// What holds up the first process whose name fits, or else whose entity does, and what last
    /// woke it.
    pub fn why(&self, process: &str, most: usize) -> Result<Why, DebugError> {
        let first = self.find_process(process)?;
        let (waits, is_cycle) = self.sim().view(|view| {
            let (processes, mut chain) = (view.processes(), Vec::new());
            let (mut seen, mut sets) = (BTreeSet::from([first]), BTreeSet::new());
            let (mut open, mut is_cycle) = (VecDeque::from([first]), false);
            while let Some(id) = open.pop_front() {
                let Ok(index) = processes.binary_search_by_key(&id, |it| it.id) else { continue };
                chain.push(&processes[index]);
                // Many waits may share one long list of holders, which need be read only once.
                let waits = processes[index].waits.iter();
                for wait in waits.filter(|wait| sets.insert(wait.holders.as_ptr())) {
                    is_cycle |= wait.holders.contains(&first);
                    open.extend(wait.holders.iter().filter(|&&it| seen.insert(it)));
                }
            }
            (Listing::of(chain, most, |it| self.waiting(it, most)), is_cycle)
        });
        let replay =
            self.checked_replay(self.stop.event, |probe| probe.causes = Some(Causes::default()));
        let woken_by = replay.map(|run| run.probe.borrow_mut().causes.take());
        Ok(Why { waits, is_cycle, woken_by: woken_by.map(|it| it.unwrap_or_default().of(first)) })
    }

    pub(super) fn find_process(&self, pattern: &str) -> Result<ProcessId, DebugError> {
        let name = Pattern::new(pattern);
        self.sim().view(|view| {
            let processes = view.processes();
            let ids = processes.iter().map(|it| it.id);
            let by_entity = |id: &ProcessId| id.entity().is_some_and(|it| name.matches(&it.name()));
            let found = ids.clone().find(|id| name.matches_process(&id.to_string()));
            found.or_else(|| ids.clone().find(by_entity)).ok_or_else(|| {
                let nearest = nearest(pattern, ids.map(|id| id.to_string()));
                DebugError::NoSuchName { kind: "process", name: pattern.into(), nearest }
            })
        })
    }

    fn waiting(&self, process: &ProcessView, most: usize) -> Waiting {
        let holders = process.waits.iter().flat_map(|wait| wait.holders.iter());
        let mut waiting = Waiting {
            process: process.id.to_string(),
            entity: process.id.entity().map(|it| it.name()),
            waits: process.describe(),
            since: process.since,
            place: process.waits.first().map(|wait| wait.location.into()),
            held_by: Listing::of(holders, most, ProcessId::to_string),
        };
        match &self.run.outcome {
            Err(error) if error.process() == Some(&waiting.process) => {
                (waiting.waits, waiting.place) = ("has failed".into(), error.place().cloned());
            }
            Err(_) if process.waits.is_empty() => waiting.waits = "was about to run".into(),
            _ => {}
        }
        waiting
    }

    fn inspect_entity(
        &self,
        view: &View<'_>,
        entity: Entity,
        processes: &[ProcessView],
        most: usize,
    ) -> Inspection {
        let state = entity.state().map(|state| ("state".into(), state));
        let facts = state.into_iter().chain(entity.shown()).collect();
        let own = processes.iter().filter(|it| it.id.entity() == Some(entity));
        let line = |it: &ProcessView| format!("{} {}", it.id, self.waiting(it, 0).waits);
        let inspection = Inspection::new(entity.name(), "entity", facts)
            .with("processes", Listing::of(own, most, line));
        let inboxes = view.inboxes(Some(entity), most);
        inboxes.iter().fold(inspection, |inspection, inbox| inspection.with_inbox(inbox, most))
    }

    fn inspect_process(&self, view: &View<'_>, process: &ProcessView, most: usize) -> Inspection {
        let Waiting { process: name, entity, waits, since, place, held_by } =
            self.waiting(process, most);
        let facts = [
            ("entity", entity),
            ("now", Some(waits)),
            ("since", Some(since.as_date(view.calendar()))),
        ];
        let facts = facts.into_iter().filter_map(|(label, text)| Some((label.into(), text?)));
        let held = view.parts().into_iter().filter(|part| part.holders().contains(&process.id));
        Inspection { place, ..Inspection::new(name, "process", facts.collect()) }
            .with("holds", Listing::of(held, most, |part| part.name()))
            .with("held up by", held_by)
    }
}

fn waits_for((process, what): (ProcessId, String)) -> String {
    format!("{process} waits for {what}")
}

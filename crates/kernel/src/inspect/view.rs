//! The read-only view of a paused simulation.
//!
//! A running process pays nothing to be described: its waits are read back from the timers and
//! lines that hold them, and only when someone asks.

use std::marker::PhantomData;
use std::panic::Location;
use std::rc::{Rc, Weak};

use super::{Deadlock, PartView, WaitGraph};
use crate::core::{
    Awaited, Cause, Core, Entity, Entry, Flags, InboxId, ProcessId, TIMER, Time, Wakeup,
};
use crate::message::for_each_inbox;
use crate::model::{Calendar, Entities, Part, Parts, Regions, Settings, Statistics, in_each};
use crate::waiting::{Conditions, Interrupts};

/// What exists in a simulation between two events. Get one from [`Sim::view`](crate::Sim::view).
///
/// Each method takes time in proportion to the size of the model.
pub struct View<'a>(pub(crate) &'a Core);

/// A process that has not ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProcessView {
    /// Which.
    pub id: ProcessId,
    /// When it last ran.
    pub since: Time,
    /// What it waits on: several things in a race, and none if it waits on another crate's future.
    pub waits: Vec<WaitView>,
}

/// One wait of a process.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WaitView {
    /// On what.
    pub on: Awaited,
    /// At which line of the model.
    pub location: &'static Location<'static>,
    /// The processes that could end the wait by releasing something, or by ending.
    pub holders: Rc<[ProcessId]>,
    /// The part that it waits on, if that lends permits which can be moved.
    pub(crate) part: Option<Weak<dyn Part>>,
}

// Nothing public reaches the part.
impl std::panic::UnwindSafe for WaitView {}
impl std::panic::RefUnwindSafe for WaitView {}

/// An event that is yet to happen.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EventView {
    /// When it is due.
    pub time: Time,
    /// Its priority.
    pub priority: i32,
    /// What it is.
    pub cause: Cause,
    /// The text of its message; empty for other events.
    pub content: String,
}

/// An inbox.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InboxView {
    /// Which.
    pub id: InboxId,
    /// How many messages are deferred.
    pub deferred_count: usize,
    /// The oldest of them, as times of arrival and text.
    pub deferred: Vec<(Time, String)>,
    /// The processes waiting on it, in order.
    pub waiting: Vec<ProcessId>,
}

impl<'a> View<'a> {
    /// The simulated time.
    pub fn time(&self) -> Time {
        self.0.now.get()
    }

    /// The calendar, if the run started on a date.
    pub fn calendar(&self) -> Option<Calendar> {
        Calendar::of(self.0)
    }

    /// How many events have happened.
    pub fn events(&self) -> u64 {
        self.0.events.get()
    }

    /// How many events are scheduled.
    pub fn pending(&self) -> usize {
        in_each(self.0, |core| core.queue.borrow().len()).iter().sum()
    }

    /// The next events, up to `most`, in the order that they would happen.
    pub fn coming(&self, most: usize) -> Vec<EventView> {
        let mut coming = self.gather(|view| view.own_coming(most));
        coming.sort_by_key(|event| event.time);
        coming.truncate(most);
        coming
    }

    /// What each region has, in order; or, if there are none, what the simulation has.
    fn gather<T>(&self, mut list: impl FnMut(&View<'_>) -> Vec<T>) -> Vec<T> {
        let mut lists = in_each(self.0, |core| list(&View(core))).into_iter();
        let mut all = lists.next().unwrap_or_default();
        all.extend(lists.flatten());
        all
    }

    fn own_coming(&self, most: usize) -> Vec<EventView> {
        let core = self.0;
        let describe = |(entry, priority): (Entry, i32)| {
            let (cause, content) = if entry.source() == TIMER {
                let header =
                    core.processes.headers.get(entry.key()).filter(|it| it.is(Flags::PENDING))?;
                let process = core.live_process(core.slot_behind(header.timer_wakeup(entry.key())));
                (Cause::Timer(process), String::new())
            } else {
                core.source(entry.source()).describe(entry.key())?
            };
            Some(EventView { time: entry.time, priority, cause, content })
        };
        let entries = core.queue.borrow().in_order();
        entries.into_iter().filter_map(describe).take(most).collect()
    }

    /// Every entity, in the order that they were made.
    pub fn entities(&self) -> impl ExactSizeIterator<Item = Entity> + use<> {
        let own = |View(core): &View<'_>| {
            (0..Entities::of(core).len()).filter_map(|index| core.entity(index)).collect()
        };
        self.gather(own).into_iter()
    }

    /// The first entity of this name. As in a trace, `cpu~2` is the second that is named `cpu`.
    pub fn entity(&self, name: &str) -> Option<Entity> {
        let nth = |name: &str, index| self.entities().filter(|it| it.name() == name).nth(index);
        nth(name, 0).or_else(|| {
            let (name, count) = name.rsplit_once('~')?;
            nth(name, count.parse::<usize>().ok()?.checked_sub(1)?)
        })
    }

    /// The name of each [`Live`](crate::Live) value, and what it is now.
    pub fn live_values(&self) -> Vec<(String, String)> {
        let mut values = self.gather(|View(core)| {
            let values = Settings::of(core).parameters.live.borrow();
            values.iter().map(|(name, live)| (name.clone(), live.text())).collect()
        });
        values.sort_by(|one, other| one.0.cmp(&other.0));
        values.dedup_by(|one, other| one.0 == other.0);
        values
    }

    /// The inboxes of one entity, or of all, each with up to `most` of its deferred messages.
    pub fn inboxes(&self, entity: Option<Entity>, most: usize) -> Vec<InboxView> {
        self.gather(|view| match entity {
            Some(entity) if entity.owner != view.0.owner => Vec::new(),
            _ => view.own_inboxes(entity, most),
        })
    }

    fn own_inboxes(&self, entity: Option<Entity>, most: usize) -> Vec<InboxView> {
        let mut inboxes = Vec::new();
        for_each_inbox(self.0, |inbox| {
            if entity.is_none_or(|it| it == inbox.id.entity()) {
                let deferred = inbox.deferred.take(most);
                inboxes.push(InboxView {
                    id: inbox.id,
                    deferred_count: inbox.deferred_count,
                    deferred: deferred.map(|(time, it)| (time, format!("{it:?}"))).collect(),
                    waiting: inbox.waiters.filter_map(|(waiter, _)| waiter.process()).collect(),
                });
            }
        });
        inboxes
    }

    /// Every resource, port, collector and other part, in the order that they were made.
    pub fn parts(&self) -> Vec<PartView<'a>> {
        self.gather(|View(core)| {
            let parts = Parts::of(core).live().into_iter();
            parts.map(|part| PartView(part, core.shared(), PhantomData)).collect()
        })
    }

    /// The statistics so far, as a report would give them.
    pub fn statistics(&self) -> Vec<Statistics> {
        Regions::of(self.0).merged(self.gather(|view| {
            let mut all: Vec<_> = view.parts().iter().filter_map(PartView::statistics).collect();
            let entities = Entities::of(view.0);
            all.extend(
                entities.statistics(view.time()).into_iter().map(|row| row.qualified(view.0)),
            );
            Statistics::make_names_distinct(&mut all);
            all
        }))
    }

    /// A cycle of waits that no pending event or message could end, if there is one.
    ///
    /// It takes each permit to be with the process that asked for it. [`Sim::finish`](crate::Sim::finish)
    /// finds out where permits really are.
    pub fn deadlock(&self) -> Option<Deadlock> {
        WaitGraph::new(self.0, &self.processes()).deadlock(self.0)
    }

    /// Whether anybody waits for something that is held, or past deferred messages. It is much
    /// quicker than listing the processes.
    pub(crate) fn may_have_stuck_processes(&self) -> bool {
        let is_lent =
            |part: &Rc<dyn Part>| part.last_holders().is_some() || !part.holders().is_empty();
        let is_contended =
            Parts::of(self.0).live().iter().any(|it| is_lent(it) && !it.waiting().is_empty());
        let mut passes_over = false;
        for_each_inbox(self.0, |inbox| {
            passes_over |= inbox.deferred_count > 0 && inbox.waiters.filter(|it| it.1).count() > 0;
        });
        let is_joined =
            self.0.processes.extras.borrow().values().any(|it| !it.joiners.borrow().is_empty());
        is_contended || passes_over || is_joined
    }

    /// Every process that has not ended, by function and then in the order spawned.
    pub fn processes(&self) -> Vec<ProcessView> {
        self.gather(|view| view.own_processes())
    }

    fn own_processes(&self) -> Vec<ProcessView> {
        let alive = self.0.processes.headers.iter().filter_map(|(index, header)| {
            let (id, since) = (self.0.live_process(index)?, header.since.get());
            Some((index, ProcessView { id, since, waits: Vec::new() }))
        });
        let (slots, mut processes): (Vec<_>, Vec<_>) = alive.unzip();
        self.for_each_wait(&mut |wakeup, wait| {
            if let Ok(place) = slots.binary_search(&self.0.slot_behind(wakeup)) {
                processes[place].waits.reserve_exact(1);
                processes[place].waits.push(wait);
            }
        });
        processes.sort_by_key(|process| process.id);
        processes
    }

    fn for_each_wait(&self, visit: &mut dyn FnMut(Wakeup, WaitView)) {
        let core = self.0;
        let nobody: Rc<[ProcessId]> = Rc::new([]);

        for part in Parts::of(self.0).live() {
            let waiting = part.waiting();
            if !waiting.is_empty() {
                let (name, holders) = (self.0.qualified(&part.name()), part.holders().into());
                let lender = part.last_holders().map(|_| Rc::downgrade(&part));
                for (waiter, what) in waiting {
                    let on = Awaited::Part { name: name.clone(), what };
                    let (location, holders, part) =
                        (waiter.location(), Rc::clone(&holders), lender.clone());
                    visit(waiter.wakeup, WaitView { on, location, holders, part });
                }
            }
        }
        let mut add = |wakeup, location, on, holders: &Rc<[ProcessId]>| {
            visit(wakeup, WaitView { on, location, holders: holders.clone(), part: None });
        };
        for_each_inbox(core, |inbox| {
            for (waiter, arrivals_only) in inbox.waiters {
                let on = Awaited::Message { inbox: inbox.id, arrivals_only };
                add(waiter.wakeup, waiter.location(), on, &nobody);
            }
        });
        let conditions = core.extension::<Conditions>().line.borrow();
        for waiter in conditions.iter().map(|ticket| conditions.waiter(ticket)) {
            add(waiter.wakeup, waiter.location(), Awaited::Condition, &nobody);
        }
        let extras = core.processes.extras.borrow();
        for (&slot, extras) in &*extras {
            let (process, joiners) = (core.process_id(slot), extras.joiners.borrow());
            let holders: Rc<[_]> = Rc::new([process]);
            for waiter in joiners.iter().map(|ticket| joiners.waiter(ticket)) {
                add(waiter.wakeup, waiter.location(), Awaited::End(process), &holders);
            }
        }
        let mut add_timer = |slot: u32, state: Flags, due: Time| {
            let header = &core.processes.headers[slot];
            if header.is(state) {
                add(
                    header.timer_wakeup(slot),
                    header.timer_location.get(),
                    Awaited::Time(due),
                    &nobody,
                );
            }
        };
        core.queue.borrow().for_each(|entry| {
            if entry.source() == TIMER {
                add_timer(entry.key(), Flags::PENDING, entry.time);
            }
        });
        (0..core.processes.headers.len())
            .for_each(|slot| add_timer(slot, Flags::ENDLESS, Time::FOREVER));
        let interrupts = extras.values().filter_map(|it| it.extensions.get::<Interrupts>());
        for listeners in interrupts.map(|it| it.listeners.borrow()) {
            if let Some(waiter) = listeners.first().map(|ticket| listeners.waiter(ticket)) {
                add(waiter.wakeup, waiter.location(), Awaited::Interrupt, &nobody);
            }
        }
    }
}

impl std::fmt::Debug for View<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("View").field("time", &self.time()).finish_non_exhaustive()
    }
}

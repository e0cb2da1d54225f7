//! The read-only view of a paused simulation.
//!
//! A running process pays nothing to be described: its waits are read back from the timers and
//! lines that hold them, and only when someone asks.

use std::marker::PhantomData;
use std::panic::Location;
use std::rc::{Rc, Weak};

use super::part::Part;
use super::{Awaited, Cause, InboxId, PartView};
use crate::executor::{Flags, Kernel, TIMER, Wakeup};
use crate::report::{Deadlock, Statistics, WaitGraph};
use crate::{Calendar, Entity, ProcessId, Time};

/// What exists in a simulation between two events. Get one from [`Sim::view`](crate::Sim::view).
///
/// Each method takes time in proportion to the size of the model.
pub struct View<'a>(pub(crate) &'a Kernel);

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
        self.0.calendar.get()
    }

    /// How many events have happened.
    pub fn events(&self) -> u64 {
        self.0.events.get()
    }

    /// How many events are scheduled.
    pub fn pending(&self) -> usize {
        self.0.in_each(|kernel| kernel.core.borrow().queue.len()).iter().sum()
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
        let mut lists = self.0.in_each(|kernel| list(&View(kernel))).into_iter();
        let mut all = lists.next().unwrap_or_default();
        all.extend(lists.flatten());
        all
    }

    fn own_coming(&self, most: usize) -> Vec<EventView> {
        let core = self.0.core.borrow();
        let describe = |(entry, priority): (crate::queue::Entry, i32)| {
            let (cause, content) = if entry.source() == TIMER {
                let slot = Some(&core.slots[entry.key()]).filter(|slot| slot.is(Flags::PENDING))?;
                let process = self.0.live_process(core.process_behind(slot.timer_wakes));
                (Cause::Timer(process), String::new())
            } else {
                core.sources[entry.source() as usize].describe(entry.key())?
            };
            Some(EventView { time: entry.time, priority, cause, content })
        };
        core.queue.in_order().into_iter().filter_map(describe).take(most).collect()
    }

    /// Every entity, in the order that they were made.
    pub fn entities(&self) -> impl ExactSizeIterator<Item = Entity> + use<> {
        let own = |View(kernel): &View<'_>| {
            (0..kernel.entities.borrow().len()).filter_map(|index| kernel.entity(index)).collect()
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
        let mut values = self.gather(|View(kernel)| {
            let dials = kernel.settings.parameters.live.borrow();
            dials.iter().map(|(name, dial)| (name.clone(), dial.text())).collect()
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
        let core = self.0.core.borrow();
        let mut inboxes = Vec::new();
        for source in &core.sources {
            source.inboxes(entity.map(|entity| entity.index), &mut |inbox| {
                let deferred = inbox.deferred.take(most);
                inboxes.push(InboxView {
                    id: inbox.id,
                    deferred_count: inbox.deferred_count,
                    deferred: deferred.map(|(time, it)| (time, format!("{it:?}"))).collect(),
                    waiting: inbox.waiters.filter_map(|(waiter, _)| waiter.process()).collect(),
                });
            });
        }
        inboxes
    }

    /// Every resource, port, collector and other part, in the order that they were made.
    pub fn parts(&self) -> Vec<PartView<'a>> {
        self.gather(|View(kernel)| {
            let parts = kernel.live_parts().into_iter();
            parts.map(|part| PartView(part, kernel.shared(), PhantomData)).collect()
        })
    }

    /// The statistics so far, as a report would give them.
    pub fn statistics(&self) -> Vec<Statistics> {
        self.0.merged(self.gather(|view| {
            let mut all: Vec<_> = view.parts().iter().filter_map(PartView::statistics).collect();
            let entities = view.0.entities.borrow();
            all.extend(entities.statistics(view.time()).map(|row| row.qualified(view.0)));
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
            self.0.live_parts().iter().any(|it| is_lent(it) && !it.waiting().is_empty());
        let core = self.0.core.borrow();
        let mut passes_over = false;
        for source in &core.sources {
            source.inboxes(None, &mut |inbox| {
                passes_over |=
                    inbox.deferred_count > 0 && inbox.waiters.filter(|it| it.1).count() > 0;
            });
        }
        is_contended
            || passes_over
            || core.slots.ties.values().any(|it| !it.joiners.borrow().is_empty())
    }

    /// Every process that has not ended, by function and then in the order spawned.
    pub fn processes(&self) -> Vec<ProcessView> {
        self.gather(|view| view.own_processes())
    }

    fn own_processes(&self) -> Vec<ProcessView> {
        let core = self.0.core.borrow();
        let alive = (0..core.slots.len()).filter_map(|index| {
            let (id, since) = (self.0.live_process(index)?, core.slots[index].since);
            Some((index, ProcessView { id, since, waits: Vec::new() }))
        });
        let (slots, mut processes): (Vec<_>, Vec<_>) = alive.unzip();
        self.for_each_wait(&mut |wakeup, wait| {
            if let Ok(place) = slots.binary_search(&core.process_behind(wakeup)) {
                processes[place].waits.reserve_exact(1);
                processes[place].waits.push(wait);
            }
        });
        processes.sort_by_key(|process| process.id);
        processes
    }

    fn for_each_wait(&self, visit: &mut dyn FnMut(Wakeup, WaitView)) {
        let core = self.0.core.borrow();
        let nobody: Rc<[ProcessId]> = Rc::new([]);

        for part in self.0.live_parts() {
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
        for source in &core.sources {
            source.inboxes(None, &mut |inbox| {
                for (waiter, arrivals_only) in inbox.waiters {
                    let on = Awaited::Message { inbox: inbox.id, arrivals_only };
                    add(waiter.wakeup, waiter.location(), on, &nobody);
                }
            });
        }
        let conditions = self.0.conditions.line.borrow();
        for waiter in conditions.iter().map(|ticket| conditions.waiter(ticket)) {
            add(waiter.wakeup, waiter.location(), Awaited::Condition, &nobody);
        }
        for (&index, ties) in &core.slots.ties {
            let (process, joiners) = (self.0.process_id(index), ties.joiners.borrow());
            let holders: Rc<[_]> = Rc::new([process]);
            for waiter in joiners.iter().map(|ticket| joiners.waiter(ticket)) {
                add(waiter.wakeup, waiter.location(), Awaited::End(process), &holders);
            }
        }
        let mut add_timer = |index: u32, state: Flags, due: Time| {
            let slot = &core.slots[index];
            if slot.is(state) {
                add(slot.timer_wakes, slot.timer_location, Awaited::Time(due), &nobody);
            }
        };
        core.queue.for_each(|entry| {
            if entry.source() == TIMER {
                add_timer(entry.key(), Flags::PENDING, entry.time);
            }
        });
        (0..core.slots.len()).for_each(|index| add_timer(index, Flags::ENDLESS, Time::FOREVER));
        for listeners in core.slots.ties.values().map(|ties| ties.listeners.borrow()) {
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

//! The driver's loop. It runs the model in legs, each of which ends at the next thing that comes from
//! outside the event queue: the end of the warm-up, an intervention, or the caller's limit. A leg
//! belongs to the core of an undivided simulation; regions take turns in it, an event at a time.

use std::collections::VecDeque;

use super::Intervention;
use super::intervention::intervene;
use crate::core::{Core, Ending, Time};
use crate::model::{Entities, Parts, Regions, Settings, in_each};

/// How far to run.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub time: Time,
    /// The count of events at which to pause.
    pub events: u64,
    /// Whether the clock goes on to `time` if events run out.
    pub idles: bool,
}

pub(super) fn drive(host: &Core, script: &mut VecDeque<Intervention>, limit: Limit) -> Ending {
    let executor = &host.executor;
    loop {
        let next = script.front().filter(|it| it.time <= limit.time && it.event <= limit.events);
        let mut leg = match next {
            None => Limit { idles: limit.idles || !script.is_empty(), ..limit },
            Some(next) => {
                let time = next.time.max(host.now.get());
                // While the clock has yet to get there, no event is due, so none need be forbidden.
                let is_due = host.events.get() + 1 >= next.event;
                let events = if is_due && host.now.get() < time {
                    host.events.get() + 1
                } else {
                    next.event.saturating_sub(1)
                };
                Limit { time, events, idles: true }
            }
        };
        leg.idles &= leg.time != Time::FOREVER;
        // The end of the warm-up is not an event, so that it changes nothing but the statistics.
        let warmup = Settings::of(host).warmup.get().filter(|&it| it <= leg.time);
        let (until, before) =
            (warmup.map_or(leg.time, |it| Time::from_ticks(it.ticks() - 1)), host.events.get());

        executor.pause_at.set(if executor.is_stopped.get() { 0 } else { leg.events });
        let ending =
            if Regions::of(host).exist() { take_turns(host, until) } else { host.run(until) };

        let has_arrived = ending == Ending::Reached || ending == Ending::Drained && leg.idles;
        if let Some(warmup) = warmup.filter(|_| has_arrived) {
            end_warmup(host, warmup);
            continue;
        } else if has_arrived && leg.time != Time::FOREVER {
            host.set_clock(leg.time);
        }
        let Some(next) = next else {
            return if ending == Ending::Drained && !script.is_empty() {
                Ending::Reached
            } else {
                ending
            };
        };
        let was_paused = executor.pause_at.get() == 0 && host.events.get() > before;
        // If the model has been edited, the script may no longer fit its events.
        if ending == Ending::Stopped || was_paused || host.events.get() >= limit.events {
            return ending;
        } else if host.now.get() < leg.time && host.events.get() < next.event {
            continue;
        }
        executor.pause_at.set(u64::MAX);
        intervene(host, &next.change);
        script.pop_front();
        if executor.pause_at.get() == 0 {
            return executor.take_pause();
        }
    }
}

fn end_warmup(host: &Core, time: Time) {
    host.set_clock(time);
    Settings::of(host).warmup.set(None);
    in_each(host, |core| {
        Settings::of(core).warmup.set(None);
        Parts::of(core).live().iter().for_each(|part| part.reset(time));
        Entities::of(core).reset(time);
    });
}

/// Of regions with events at one time, the first goes first.
fn take_turns(host: &Core, limit: Time) -> Ending {
    let regions = Regions::of(host).here.borrow().clone();
    regions.iter().for_each(|region| in_region(host, region, || region.catch_up()));
    while host.events.get() < host.executor.pause_at.get() {
        let due = regions.iter().filter_map(|region| Some((region.next_time()?, region)));
        match due.min_by_key(|&(time, _)| time) {
            None => return Ending::Drained,
            Some((time, _)) if time > limit => return Ending::Reached,
            // It may have nothing due so soon, but will then name a later time.
            Some((time, region)) => in_region(host, region, || {
                region.executor.pause_at.set(region.events.get() + 1);
                region.run(time);
            }),
        }
    }
    Ending::Paused
}

/// Runs model code in a region, as part of its host's run.
pub(super) fn in_region(host: &Core, region: &Core, work: impl FnOnce()) {
    if region.owner == host.owner {
        return work();
    }
    region.events.set(host.events.get());
    region.executor.pause_at.set(u64::MAX);
    let outcome = region.enter(|| region.catch(work));
    host.events.set(region.events.get());
    host.set_clock(region.now.get().max(host.now.get()));
    if region.executor.pause_at.get() == 0 {
        host.executor.pause_at.set(0);
    }
    if let Err(incident) = outcome {
        incident.raise();
    }
}

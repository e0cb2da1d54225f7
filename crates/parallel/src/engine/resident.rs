//! A region on the worker where it lives: how far it may run, and what holds it back.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use holdup::extend::region::next_time;
use holdup::{Ending, Sim, SimError, Time};

use super::backlog::Backlog;
use crate::model::Share;
use crate::spread::{Hindrance, RegionSpread};

/// The frontier of a region that will do no more.
pub(super) const NEVER: u64 = u64::MAX;
/// A region runs for about this long before the other workers are told how far it has got.
const SLICE: Duration = Duration::from_micros(250);
/// Every worker follows every link's progress, so a large graph gets longer slices.
const SLICE_A_LINK: Duration = Duration::from_micros(2);
/// With no other worker to tell, this makes better use of the cache.
const LONGEST_SLICE: Duration = Duration::from_millis(10);

/// Timely's timestamp for a time.
pub(super) fn ticks(time: Time) -> u64 {
    time.ticks().max(0) as u64
}

/// Why a region cannot run, with the link at fault.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Wait {
    Lookahead(usize),
    Backlog(usize),
}

pub(super) struct Resident {
    pub region: usize,
    /// The links that lead here, each with its near end and its lookahead.
    entrances: Vec<(usize, usize, u64)>,
    /// The links that leave, each with its far end.
    pub exits: Vec<(usize, usize, Backlog)>,
    pub error: Option<SimError>,
    pub sent: u64,
    pub received: u64,
    slice: Duration,
    events_a_slice: u64,
    busy: Duration,
    wait: Option<Wait>,
    waited: BTreeMap<Wait, Duration>,
}

impl Resident {
    pub fn new(share: &Share, region: usize, workers: usize) -> Resident {
        let links = || share.links.iter().enumerate();
        Resident {
            region,
            entrances: (links().filter(|(_, plan)| plan.to == region))
                .map(|(link, plan)| (link, plan.from, ticks(plan.lookahead)))
                .collect(),
            exits: (links().filter(|(_, plan)| plan.from == region))
                .map(|(link, plan)| (link, plan.to, Backlog::default()))
                .collect(),
            error: None,
            sent: 0,
            received: 0,
            slice: match workers {
                1 => LONGEST_SLICE,
                _ => (SLICE_A_LINK * share.links.len() as u32).clamp(SLICE, LONGEST_SLICE),
            },
            events_a_slice: 1,
            busy: Duration::ZERO,
            wait: None,
            waited: BTreeMap::new(),
        }
    }

    /// Runs a slice, if it may. No event is due before `next`, and no region will do anything
    /// before its `frontier`. Gives the new `next`, and whether there is more to do at once.
    pub fn run(
        &mut self,
        sim: &mut Sim,
        next: u64,
        until: u64,
        frontier: impl Fn(usize) -> u64,
    ) -> (u64, bool) {
        let soonest = |&(link, from, lookahead): &(usize, usize, u64)| {
            (frontier(from).saturating_add(lookahead), link)
        };
        let arrival = self.entrances.iter().map(soonest).min().filter(|&(time, _)| time <= until);
        // A run with no limit checks what is left waiting, which must wait until all have ended.
        let limit = arrival.map_or(until.min(ticks(Time::FOREVER) - 1), |(time, _)| time - 1);
        self.wait = arrival.map(|(_, link)| Wait::Lookahead(link));
        if next > limit {
            return (next, false);
        }
        for (link, to, backlog) in &mut self.exits {
            if backlog.is_full(frontier(*to)) {
                self.wait = Some(Wait::Backlog(*link));
                return (next, false);
            }
        }
        let started = Instant::now();
        let ending = sim.approach(Time::from_ticks(limit as i64), self.events_a_slice);
        let took = started.elapsed();
        self.busy += took;
        if took > self.slice {
            self.events_a_slice = self.events_a_slice.div_ceil(2);
        } else if ending == Ok(Ending::Paused) {
            self.events_a_slice = self.events_a_slice.saturating_mul(2).min(1 << 16);
        }
        match ending {
            Ok(ending) => {
                let next = next_time(sim).map_or(NEVER, |time| ticks(time).max(next));
                (next, ending == Ending::Paused)
            }
            Err(error) => {
                self.error = Some(error);
                (NEVER, false)
            }
        }
    }

    /// Notes that its worker had nothing to run for this long.
    pub fn idled(&mut self, time: Duration) {
        if let Some(wait) = self.wait {
            *self.waited.entry(wait).or_default() += time;
        }
    }

    pub fn spread(&self, share: &Share, worker: usize) -> RegionSpread {
        let hindrance = |(&wait, time): (&Wait, &Duration)| {
            let (Wait::Lookahead(link) | Wait::Backlog(link)) = wait;
            let plan = share.links[link];
            Hindrance {
                from: share.names[plan.from].clone(),
                to: share.names[plan.to].clone(),
                lookahead: plan.lookahead.as_f64(),
                is_backlog: matches!(wait, Wait::Backlog(_)),
                seconds: time.as_secs_f64(),
            }
        };
        RegionSpread {
            name: share.names[self.region].clone(),
            worker,
            events: share.sims[self.region].as_ref().map_or(0, Sim::events),
            sent: self.sent,
            received: self.received,
            busy_seconds: self.busy.as_secs_f64(),
            waiting_seconds: self.waited.values().sum::<Duration>().as_secs_f64(),
            held_back_by: self.waited.iter().max_by_key(|&(_, time)| time).map(hindrance),
        }
    }
}

//! A resource's stock: its units, who holds them, and who loses them to pre-emption.
//!
//! `busy` is the sum of the holdings that have not been lost. It may exceed a capacity that has
//! shrunk, until enough come back.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use holdup_kernel::extend::{Line, Ticket};
use holdup_kernel::report::Statistics;
use holdup_kernel::{ProcessId, Time};
use slab::Slab;

use super::Preempted;
use super::joint::Joint;
use crate::desk::{Answer, Gauge, LineRecord, Lines, Nobody, Stock, Waiting, Want};

pub(super) struct Units {
    pub capacity: usize,
    /// The most that the capacity has been, or has been said to reach.
    pub most: usize,
    pub busy: usize,
    pub holdings: Slab<Holding>,
    pub preemption: Option<Box<Preemption>>,
    /// Once it has been named in an `acquire_all`.
    pub joint: Option<Rc<Joint>>,
    measured_since: Time,
    in_use: Gauge,
    /// The capacity, or what is in use while that is more.
    on_offer: Gauge,
}

pub(super) struct Holding {
    pub process: Option<ProcessId>,
    pub units: usize,
    /// The priority, and the count at which it asked: the greatest is the first to lose.
    rank: (i32, u64),
    since: Time,
    pub lost: Option<Box<Preempted>>,
}

#[derive(Default)]
pub(super) struct Preemption {
    /// The holdings that have been handed over and not lost.
    by_rank: BTreeMap<(i32, u64), usize>,
    /// Processes that wait to hear of a loss, and which holding each waits on.
    pub watchers: Line<()>,
    pub watched: BTreeSet<(usize, Ticket)>,
    asked: u64,
    count: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub units: usize,
    pub priority: i32,
    /// This and `asked` matter only for pre-emption.
    process: Option<ProcessId>,
    asked: u64,
}

impl Claim {
    #[inline]
    pub fn new(units: usize) -> Claim {
        Claim { units, priority: 0, process: None, asked: 0 }
    }
}

impl Units {
    pub fn new(capacity: usize, now: Time) -> Units {
        Units {
            capacity,
            most: capacity,
            busy: 0,
            holdings: Slab::new(),
            preemption: None,
            joint: None,
            measured_since: now,
            in_use: Gauge::new(0.0, now),
            on_offer: Gauge::new(capacity as f64, now),
        }
    }

    pub fn available(&self) -> usize {
        self.capacity.saturating_sub(self.busy)
    }

    /// When it was made, or the warm-up ended.
    pub fn measured_since(&self) -> Time {
        self.measured_since
    }

    #[inline]
    pub fn set_busy(&mut self, busy: usize, now: Time) {
        let was_over = self.busy > self.capacity;
        self.busy = busy;
        self.in_use.set(busy as i64 as f64, now);
        if was_over {
            self.set_capacity(self.capacity, now);
        }
    }

    pub fn set_capacity(&mut self, capacity: usize, now: Time) {
        (self.capacity, self.most) = (capacity, self.most.max(capacity));
        self.on_offer.set(capacity.max(self.busy) as f64, now);
    }

    #[inline]
    pub fn release(&mut self, key: usize, now: Time) {
        let holding = self.holdings.remove(key);
        if holding.lost.is_none() {
            self.set_busy(self.busy - holding.units, now);
            if let Some(preemption) = &mut self.preemption {
                preemption.by_rank.remove(&holding.rank);
            }
        }
    }

    pub fn protect(&mut self, key: usize) {
        if let Some(preemption) = &mut self.preemption {
            preemption.by_rank.remove(&self.holdings[key].rank);
        }
    }

    /// Frees `short` units from holders of a worse priority, or if they have too few, none.
    #[inline(never)]
    fn preempt(&mut self, claim: &Claim, short: usize, now: Time) -> bool {
        let Some(preemption) = &mut self.preemption else { return false };
        let worse = preemption.by_rank.range((claim.priority, u64::MAX)..).rev();
        let mut freed = 0;
        let enough = worse.map(|(_, &key)| self.holdings[key].units).position(|units| {
            freed += units;
            freed >= short
        });
        let Some(last) = enough else { return false };
        for _ in 0..=last {
            let (_, key) = preemption.by_rank.pop_last().expect("they were just counted");
            let holding = &mut self.holdings[key];
            let held_for = now - holding.since;
            holding.lost = Some(Box::new(Preempted { by: claim.process, at: now, held_for }));
            preemption.count += 1;
            let watchers = preemption.watched.range((key, Ticket::FIRST)..);
            for &(_, ticket) in watchers.take_while(|&&(watched, _)| watched == key) {
                preemption.watchers.call(ticket);
            }
        }
        self.set_busy(self.busy - freed, now);
        true
    }
}

pub(super) fn some_of(units: usize, name: &str) -> String {
    if units == 1 { name.to_owned() } else { format!("{units} units of {name}") }
}

impl Want for Claim {
    type Stock = Units;
    /// The key of the holding.
    type Grant = usize;

    #[inline(always)]
    fn line(lines: &mut Lines<Units>) -> &mut Waiting<Claim> {
        &mut lines.first
    }

    #[inline(always)]
    fn admit(&mut self, stock: &mut Units, name: &str) -> Result<(), String> {
        // One that starts with no capacity at all is plainly going to be given some.
        if self.units > stock.most && stock.most > 0 {
            return Err(too_many(self.units, stock.most, name));
        }
        if let Some(preemption) = &mut stock.preemption {
            preemption.asked += 1;
            self.asked = preemption.asked;
            self.process = ProcessId::running();
        }
        Ok(())
    }

    #[inline(always)]
    fn set_aside(&mut self, stock: &mut Units, now: Time) -> Answer {
        let wanted = stock.busy.saturating_add(self.units);
        if wanted > stock.capacity
            && !(stock.preemption.is_some() && stock.preempt(self, wanted - stock.capacity, now))
        {
            return Answer::No;
        }
        stock.set_busy(stock.busy + self.units, now);
        Answer::Yes
    }

    #[inline(always)]
    fn hand_over(&mut self, stock: &mut Units, now: Time) -> usize {
        let (process, units, rank) =
            (ProcessId::running(), self.units, (self.priority, self.asked));
        let key = stock.holdings.insert(Holding { process, units, rank, since: now, lost: None });
        // Nothing is gained by pre-empting a permit for no units.
        if let Some(preemption) = &mut stock.preemption
            && units > 0
        {
            preemption.by_rank.insert(rank, key);
        }
        key
    }

    /// Units can be pre-empted only once they have been handed over.
    #[inline(always)]
    fn helps_others(stock: &Units) -> bool {
        stock.preemption.is_some()
    }

    fn put_back(&mut self, stock: &mut Units, now: Time) {
        stock.set_busy(stock.busy - self.units, now);
    }

    fn wanted(&self, name: &str) -> String {
        some_of(self.units, name)
    }

    fn deed(&self, name: &str) -> String {
        format!("takes {}", some_of(self.units, name))
    }
}

impl Stock for Units {
    type First = Claim;
    type Second = Nobody<Units>;

    const KIND: &'static str = "resource";
    const HANDLE: &'static str = "a resource";
    const LENDS_GUARDS: bool = true;

    fn level(&self) -> Option<(&'static str, f64)> {
        Some(("in_use", self.busy as f64))
    }

    fn report(&self, statistics: Statistics, now: Time) -> Option<Statistics> {
        let on_offer = self.on_offer.mean(now).filter(|&mean| mean > 0.0);
        let utilisation =
            self.in_use.mean(now).zip(on_offer).map(|(used, offered)| (used / offered).min(1.0));
        let statistics = statistics.with("capacity", self.capacity as f64);
        let statistics = statistics.with_amount("utilisation", utilisation);
        let statistics = statistics.with_amount("mean_in_use", self.in_use.mean(now));
        Some(match &self.joint {
            Some(joint) => joint.record.borrow().report(statistics, "joint_", now),
            None => statistics,
        })
    }

    fn report_losses(&self, statistics: Statistics, line: &LineRecord) -> Statistics {
        let statistics = statistics.with_amount("turned_away", line.turned_away as f64);
        match &self.preemption {
            Some(preemption) => statistics.with_amount("preempted", preemption.count as f64),
            None => statistics,
        }
    }

    fn reset(&mut self, now: Time) {
        self.in_use.reset(now);
        self.on_offer.reset(now);
        self.measured_since = now;
        self.joint.iter().for_each(|joint| joint.record.borrow_mut().reset(now));
        self.preemption.iter_mut().for_each(|preemption| preemption.count = 0);
    }

    fn holders(&self) -> Vec<ProcessId> {
        let held = self.holdings.iter().filter(|(_, holding)| holding.lost.is_none());
        held.filter_map(|(_, holding)| holding.process).collect()
    }

    fn details(&self) -> Vec<(String, String)> {
        vec![("in use".into(), format!("{} of {}", self.busy, self.capacity))]
    }
}

#[cold]
fn too_many(units: usize, most: usize, name: &str) -> String {
    format!(
        "asked for {units} units of {name}, which has at most {most}\n\
         if its capacity is going to grow, say so with `Resource::grows_to`"
    )
}

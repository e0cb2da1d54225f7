//! A resource's stock: its units, who holds them, and who loses them to pre-emption.
//!
//! `busy` is the sum of the holdings that have not been lost. It may exceed a capacity that has
//! shrunk, until enough come back.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use holdup_kernel::extend::{Line, Running, Ticket};
use holdup_kernel::report::Statistics;
use holdup_kernel::{ProcessId, Time};

use super::Preempted;
use super::joint::{self, Joint};
use super::permit::Watchers;
use crate::resource_core::{
    Demand, Gauge, NoDemand, QueueStatistics, Queues, Reservation, ResourceCore, Stock, WaitQueue,
};

pub(super) struct Units {
    pub capacity: usize,
    /// The most that the capacity has been, or has been said to reach.
    pub most: usize,
    pub busy: usize,
    /// By the key in each permit.
    pub holdings: Vec<Holding>,
    free_holding: usize,
    pub preemption: Option<Box<Preemption>>,
    /// Once it has been named in an `acquire_all`.
    pub joint: Option<Rc<Joint>>,
    measured_since: Time,
    in_use: Gauge,
    /// The capacity, or what is in use while that is more.
    on_offer: Gauge,
}

/// What one permit holds, and for whom.
pub(super) struct Holding {
    process: Option<ProcessId>,
    /// In a holding that is not in use, the key of the next such.
    pub units: usize,
}

/// What only a pre-emptive resource keeps.
pub(super) struct Preemption {
    /// By the key of the holding.
    pub tenures: Vec<Tenure>,
    /// The holdings that have been granted and not lost.
    by_rank: BTreeMap<(i32, u64), usize>,
    /// Processes that wait to hear of a loss, and which holding each waits on.
    pub watchers: Line<()>,
    pub watched: BTreeSet<(usize, Ticket)>,
    _part: Rc<Watchers>,
    asked: u64,
    count: u64,
}

#[derive(Clone, Default)]
pub(super) struct Tenure {
    /// The priority, and the count at which it asked: the greatest is the first to lose.
    rank: (i32, u64),
    since: Time,
    pub lost: Option<Preempted>,
}

impl Preemption {
    /// `permits` is how many keys have been used so far.
    pub fn new(part: Rc<Watchers>, permits: usize) -> Preemption {
        let (by_rank, watchers, watched) = Default::default();
        let tenures = vec![Tenure::default(); permits];
        Preemption { tenures, by_rank, watchers, watched, _part: part, asked: 0, count: 0 }
    }

    #[inline(never)]
    fn contender(&mut self, priority: i32) -> Box<Contender> {
        self.asked += 1;
        Box::new(Contender { process: ProcessId::running(), rank: (priority, self.asked) })
    }

    #[inline(never)]
    fn begin_tenure(&mut self, key: usize, units: usize, rank: (i32, u64), since: Time) {
        self.tenures.resize(self.tenures.len().max(key + 1), Tenure::default());
        self.tenures[key] = Tenure { rank, since, lost: None };
        // Nothing is gained by pre-empting a permit for no units.
        if units > 0 {
            self.by_rank.insert(rank, key);
        }
    }

    /// Puts a holding out of reach of pre-emption, and says whether it was lost already.
    #[inline(never)]
    fn end_tenure(&mut self, key: usize) -> bool {
        self.by_rank.remove(&self.tenures[key].rank);
        self.tenures[key].lost.is_some()
    }
}

#[derive(Clone, Default)]
pub(super) struct Claim {
    pub units: usize,
    /// On a pre-emptive resource.
    contender: Option<Box<Contender>>,
}

#[derive(Clone, Copy)]
struct Contender {
    process: Option<ProcessId>,
    rank: (i32, u64),
}

impl Claim {
    #[inline]
    pub fn new(units: usize) -> Claim {
        Claim { units, contender: None }
    }
}

impl Units {
    pub fn new(capacity: usize, now: Time) -> Units {
        Units {
            capacity,
            most: capacity,
            busy: 0,
            holdings: Vec::new(),
            free_holding: 0,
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

    #[inline(always)]
    pub fn set_busy(&mut self, busy: usize, now: Time) {
        let was_over = self.busy > self.capacity;
        self.busy = busy;
        self.in_use.set(busy as i64 as f64, now);
        if was_over {
            self.set_capacity(self.capacity, now);
        }
    }

    #[inline(never)]
    pub fn set_capacity(&mut self, capacity: usize, now: Time) {
        (self.capacity, self.most) = (capacity, self.most.max(capacity));
        self.on_offer.set(capacity.max(self.busy) as f64, now);
    }

    #[inline(always)]
    fn add_holding(&mut self, holding: Holding) -> usize {
        let key = self.free_holding;
        if key == self.holdings.len() {
            self.add_key();
        }
        self.free_holding = std::mem::replace(&mut self.holdings[key], holding).units;
        key
    }

    #[cold]
    fn add_key(&mut self) {
        self.holdings.push(Holding { process: None, units: self.holdings.len() + 1 });
    }

    #[inline(always)]
    pub fn release(&mut self, key: usize, now: Time) {
        let holding = &mut self.holdings[key];
        holding.process = None;
        let units = std::mem::replace(&mut holding.units, self.free_holding);
        self.free_holding = key;
        if !self.preemption.as_mut().is_some_and(|it| it.end_tenure(key)) {
            self.set_busy(self.busy - units, now);
        }
    }

    pub fn protect(&mut self, key: usize) {
        if let Some(preemption) = &mut self.preemption {
            preemption.end_tenure(key);
        }
    }

    /// Frees `short` units from holders of a worse priority, or if they have too few, none.
    #[inline(never)]
    fn preempt(&mut self, claim: &Contender, short: usize, now: Time) -> bool {
        let Some(preemption) = &mut self.preemption else { return false };
        let worse = preemption.by_rank.range((claim.rank.0, u64::MAX)..).rev();
        let mut freed = 0;
        let enough = worse.map(|(_, &key)| self.holdings[key].units).position(|units| {
            freed += units;
            freed >= short
        });
        let Some(last) = enough else { return false };
        for _ in 0..=last {
            let (_, key) = preemption.by_rank.pop_last().expect("they were just counted");
            let tenure = &mut preemption.tenures[key];
            tenure.lost =
                Some(Preempted { by: claim.process, at: now, held_for: now - tenure.since });
            self.holdings[key].process = None;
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

impl Demand for Claim {
    type Stock = Units;
    /// The key of the holding.
    type Grant = usize;

    #[inline(always)]
    fn queue(queues: &mut Queues<Units>) -> &mut WaitQueue<Claim> {
        &mut queues.first
    }

    #[inline(always)]
    fn validate(&mut self, stock: &mut Units, priority: i32, name: &str) -> Result<(), String> {
        // One that starts with no capacity at all is plainly going to be given some.
        if self.units > stock.most && stock.most > 0 {
            return Err(too_many(self.units, stock.most, name));
        }
        if let Some(preemption) = &mut stock.preemption {
            self.contender = Some(preemption.contender(priority));
        }
        Ok(())
    }

    #[inline(always)]
    fn reserve(&mut self, stock: &mut Units, now: Time) -> Reservation {
        let wanted = stock.busy.saturating_add(self.units);
        if wanted > stock.capacity
            && !self
                .contender
                .as_ref()
                .is_some_and(|it| stock.preempt(it, wanted - stock.capacity, now))
        {
            return Reservation::Blocked;
        }
        stock.set_busy(stock.busy + self.units, now);
        Reservation::Made
    }

    #[inline(always)]
    fn grant(&mut self, stock: &mut Units, sim: Running<'_>) -> usize {
        let key = stock.add_holding(Holding { process: sim.process(), units: self.units });
        if let Some(preemption) = &mut stock.preemption {
            let rank = self.contender.as_ref().map_or((0, 0), |it| it.rank);
            preemption.begin_tenure(key, self.units, rank, sim.now());
        }
        key
    }

    /// Units can be pre-empted only once they have been granted.
    #[inline(always)]
    fn helps_others(stock: &Units) -> bool {
        stock.preemption.is_some()
    }

    fn unreserve(&mut self, stock: &mut Units, now: Time) {
        stock.set_busy(stock.busy - self.units, now);
    }

    fn describe_wait(&self, name: &str) -> String {
        some_of(self.units, name)
    }

    fn describe_grant(&self, name: &str) -> String {
        format!("takes {}", some_of(self.units, name))
    }
}

impl Stock for Units {
    type First = Claim;
    type Second = NoDemand<Units>;

    const KIND: &'static str = "resource";
    const HANDLE: &'static str = "a resource";
    const LENDS_GUARDS: bool = true;

    fn level(&self) -> Option<(&'static str, f64)> {
        Some(("in_use", self.busy as f64))
    }

    #[inline(always)]
    fn has_dependants(&self) -> bool {
        self.joint.is_some()
    }

    fn serve_dependants(core: &ResourceCore<Units>) {
        joint::serve(core);
    }

    fn report(&self, statistics: Statistics, now: Time) -> Option<Statistics> {
        let on_offer = self.on_offer.mean(now).filter(|&mean| mean > 0.0);
        let utilisation =
            self.in_use.mean(now).zip(on_offer).map(|(used, offered)| (used / offered).min(1.0));
        let statistics = statistics.with("capacity", self.capacity as f64);
        let statistics = statistics.with_amount("utilisation", utilisation);
        let statistics = statistics.with_amount("mean_in_use", self.in_use.mean(now));
        Some(match &self.joint {
            Some(joint) => joint.statistics.borrow().report(statistics, "joint_", now),
            None => statistics,
        })
    }

    fn report_losses(&self, statistics: Statistics, line: &QueueStatistics) -> Statistics {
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
        self.joint.iter().for_each(|joint| joint.statistics.borrow_mut().reset(now));
        self.preemption.iter_mut().for_each(|preemption| preemption.count = 0);
    }

    fn holders(&self) -> Vec<ProcessId> {
        self.holdings.iter().filter_map(|holding| holding.process).collect()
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

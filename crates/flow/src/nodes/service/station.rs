//! A station: the servers of a node, with their shifts and breakdowns.
//!
//! The end of a shift, or a signal, lets work in hand finish. A breakdown suspends it.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use holdup::extend::{Gauge, fail};
use holdup::report::Statistics;
use holdup::{Permit, Resource, Time, hold, now};

use super::Shifts;
use crate::network::Gate;
use crate::{Amount, Here, Item};

/// What a station is made from.
#[derive(Clone)]
pub(super) struct Plan {
    pub servers: usize,
    pub service: Amount,
    pub preemptive: bool,
    pub blocking: bool,
    pub shifts: Shifts,
    pub up_time: Option<Amount>,
    pub repair_time: Option<Amount>,
}

impl Default for Plan {
    fn default() -> Plan {
        let (preemptive, blocking, shifts, up_time, repair_time) = Default::default();
        Plan { servers: 1, service: 0.into(), preemptive, blocking, shifts, up_time, repair_time }
    }
}

pub(super) struct Station {
    pub plan: Plan,
    pub servers: Resource,
    /// The places in line, if the node blocks when they are full.
    blocks_at: Option<usize>,
    on_shift: Cell<usize>,
    /// Items with work in hand, which goes on unless the station is down.
    in_service: Cell<usize>,
    down_since: Cell<Option<Time>>,
    /// The length of all the breakdowns that have ended.
    time_down: Cell<Time>,
    repaired: OnceCell<Rc<Gate>>,
    gauges: RefCell<Gauges>,
}

struct Gauges {
    working: Gauge,
    /// The servers on shift, or those in use while that is more.
    staffed: Gauge,
    down: Gauge,
}

impl Station {
    /// `line` is the most that may wait, and `shape` sets up the line.
    pub fn new(
        plan: Plan,
        line: Option<usize>,
        here: &Here,
        shape: impl FnOnce(Resource) -> Resource,
    ) -> Station {
        let name = here.name();
        plan.shifts.check(name);
        if plan.up_time.is_some() != plan.repair_time.is_some() {
            fail(format_args!("to break down, {name} needs both `up_time` and `repair_time`"));
        }
        let servers = shape(Resource::new(name, 0).unreported());
        let gauge = Gauge::new(0.0, now());
        let station = Station {
            servers: if plan.preemptive { servers.preemptive() } else { servers },
            blocks_at: line.filter(|_| plan.blocking),
            on_shift: Cell::new(plan.shifts.first(plan.servers)),
            in_service: Cell::new(0),
            down_since: Cell::new(None),
            time_down: Cell::new(Time::ZERO),
            repaired: OnceCell::new(),
            gauges: RefCell::new(Gauges { working: gauge, staffed: gauge, down: gauge }),
            plan,
        };
        station.adjust(here);
        station
    }

    /// Works on an item. If the server is taken away, returns the work that is left.
    #[inline(always)]
    pub async fn serve(&self, server: &Permit, work: Time, here: &Here) -> Result<(), Time> {
        self.set_in_service(self.in_service.get() + 1);
        let outcome = if self.plan.preemptive || self.plan.up_time.is_some() {
            // Boxed, to keep the future of a plain visit small.
            Box::pin(self.serve_disturbed(server, work, here)).await
        } else {
            hold(work).await;
            Ok(())
        };
        self.set_in_service(self.in_service.get() - 1);
        outcome
    }

    async fn serve_disturbed(&self, server: &Permit, work: Time, here: &Here) -> Result<(), Time> {
        let due = self.clock().checked_add(work).unwrap_or(Time::FOREVER);
        let outcome = server.during(self.work_until(due, here)).await;
        if outcome.is_err() && self.clock() < due {
            return Err(due - self.clock());
        }
        if self.plan.preemptive {
            // Finished work is not disturbed, however long it is blocked.
            server.protect();
        }
        Ok(())
    }

    async fn work_until(&self, due: Time, here: &Here) {
        let gate = || Gate::new(here.name(), format!("the repair of {}", here.name()));
        while self.clock() < due {
            if self.is_down() {
                self.repaired.get_or_init(gate).wait(here.added()).await;
            } else {
                hold(due - self.clock()).await;
            }
        }
    }

    /// A clock that stands still during breakdowns.
    #[inline]
    fn clock(&self) -> Time {
        self.down_since.get().unwrap_or_else(now) - self.time_down.get()
    }

    #[inline]
    pub fn release(&self, server: Permit, here: &Here) {
        let is_over = self.servers.in_use() > self.servers.capacity();
        drop(server);
        if is_over {
            self.adjust(here);
        }
    }

    #[inline]
    fn set_in_service(&self, items: usize) {
        self.in_service.set(items);
        let working = if self.is_down() { 0.0 } else { items as f64 };
        self.gauges.borrow_mut().working.set(working, now());
    }

    /// Brings the capacity into line with the shift, any breakdown and any signal.
    pub fn adjust(&self, here: &Here) {
        let capacity = if here.is_open() && !self.is_down() { self.on_shift.get() } else { 0 };
        if capacity != self.servers.capacity() {
            self.servers.set_capacity(capacity);
        }
        let in_use = self.servers.in_use();
        self.gauges.borrow_mut().staffed.set(self.on_shift.get().max(in_use) as f64, now());
        if let Some(line) = self.blocks_at {
            here.set_room(line.saturating_add(capacity.max(in_use)));
        }
    }

    /// Follows the shifts and the breakdowns.
    pub async fn run(&self, here: &Here) {
        let shifts = self.plan.shifts.follow(|servers| {
            self.on_shift.set(servers);
            self.adjust(here);
            here.show();
        });
        match self.plan.up_time.as_ref().zip(self.plan.repair_time.as_ref()) {
            None => shifts.await,
            Some((up_time, repair_time)) => holdup::race! {
                () = self.break_down(up_time, repair_time, here) => {},
                () = async { shifts.await; std::future::pending().await } => {},
            },
        }
    }

    async fn break_down(&self, up_time: &Amount, repair_time: &Amount, here: &Here) {
        let nothing = Item::new();
        loop {
            hold(up_time.duration("up_time", &nothing, here)).await;
            self.set_down(true, here);
            hold(repair_time.duration("repair_time", &nothing, here)).await;
            self.set_down(false, here);
        }
    }

    fn set_down(&self, down: bool, here: &Here) {
        if let Some(since) = self.down_since.replace(down.then(now)) {
            self.time_down.set(self.time_down.get() + (now() - since));
            self.repaired.get().inspect(|gate| gate.let_all_through());
        }
        self.gauges.borrow_mut().down.set(f64::from(down), now());
        self.set_in_service(self.in_service.get());
        self.adjust(here);
        here.show();
    }

    #[inline]
    pub fn is_down(&self) -> bool {
        self.down_since.get().is_some()
    }

    pub fn state(&self) -> Option<&'static str> {
        let is_off = self.on_shift.get() == 0 && self.in_service.get() == 0;
        self.is_down().then_some("down").or(is_off.then_some("off shift"))
    }

    pub fn report(&self, row: Statistics, here: &Here, now: Time) -> Statistics {
        let Gauges { working, staffed, down } = &*self.gauges.borrow();
        let share = |mean: Option<f64>| Some(mean? / staffed.mean(now).filter(|&it| it > 0.0)?);
        row.with_amount("utilisation", share(working.mean(now)))
            .with_amount("blocked", share(here.mean_blocked(now)))
            .with_amount("down", down.mean(now))
    }

    pub fn reset(&self, now: Time) {
        let Gauges { working, staffed, down } = &mut *self.gauges.borrow_mut();
        [working, staffed, down].into_iter().for_each(|gauge| gauge.reset(now));
    }
}

/// The settings that servers and facilities have in common, for a type with a `plan` and a
/// `station`.
macro_rules! station_settings {
    () => {
        /// The number of servers: 1 unless given.
        pub fn servers(mut self, servers: usize) -> Self {
            self.plan.servers = servers;
            self
        }

        /// How long an item's service takes.
        pub fn service(mut self, duration: impl Into<Amount>) -> Self {
            self.plan.service = duration.into();
            self
        }

        /// Lets an item take the server of one with a strictly worse priority.
        pub fn preemptive(mut self, preemptive: bool) -> Self {
            self.plan.preemptive = preemptive;
            self
        }

        /// When it is full, items wait in the node before instead of being turned away.
        pub fn blocking(mut self, blocking: bool) -> Self {
            self.plan.blocking = blocking;
            self
        }

        /// Times, each with the number of servers from then on. Work in hand is finished first.
        pub fn shifts<T: Into<f64>>(
            mut self,
            shifts: impl IntoIterator<Item = (T, usize)>,
        ) -> Self {
            self.plan.shifts.set(shifts);
            self
        }

        /// Starts the shifts again after each period. The last runs on until the first begins.
        pub fn shifts_repeat(mut self, period: impl Into<f64>) -> Self {
            self.plan.shifts.repeat = Some(period.into());
            self
        }

        /// The time from each repair to the next breakdown, busy or not. A breakdown stops every
        /// server, and their work goes on after the repair.
        pub fn up_time(mut self, duration: impl Into<Amount>) -> Self {
            self.plan.up_time = Some(duration.into());
            self
        }

        /// How long a breakdown lasts.
        pub fn repair_time(mut self, duration: impl Into<Amount>) -> Self {
            self.plan.repair_time = Some(duration.into());
            self
        }

        #[inline]
        fn station(&self) -> &Station {
            self.station.as_ref().expect("a node is prepared as it is added")
        }
    };
}

pub(super) use station_settings;

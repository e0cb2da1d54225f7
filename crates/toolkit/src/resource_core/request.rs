//! One process's request, from asking to being served or giving up.

use std::cell::RefMut;
use std::fmt;
use std::panic::Location;
use std::rc::Rc;

use holdup_kernel::Time;
use holdup_kernel::extend::{Owner, Request, Running, Start, Ticket, Waiter, fail, fail_at};
use holdup_kernel::observe::Awaited;

use super::queue::Entry;
use super::{Demand, Reservation, ResourceCore, State, Stock};

/// The queue was full.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TurnedAway;

impl fmt::Display for TurnedAway {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the line was full")
    }
}

impl std::error::Error for TurnedAway {}

pub(crate) struct PendingRequest<'a, D: Demand> {
    pub core: &'a Rc<ResourceCore<D::Stock>>,
    pub demand: D,
    /// Whether the demand has been moved into the queue.
    is_queued: bool,
    pub priority: i32,
    /// Whether it goes before its equals, however long the queue is.
    pub ahead: bool,
}

impl<'a, D: Demand> PendingRequest<'a, D> {
    #[inline]
    pub fn new(core: &'a Rc<ResourceCore<D::Stock>>, demand: D) -> PendingRequest<'a, D> {
        PendingRequest { core, demand, is_queued: false, priority: 0, ahead: false }
    }

    /// Fails if it is too late to set a priority.
    #[inline]
    #[track_caller]
    pub fn check_not_queued(&self) {
        if self.is_queued {
            fail("a priority must be set before waiting");
        }
    }
}

impl<S: Stock> ResourceCore<S> {
    /// Serves a demand now if that passes nobody in the queue. Otherwise the demand is as it was.
    #[inline(always)]
    #[track_caller]
    pub fn serve_now<D: Demand<Stock = S>>(&self, demand: &mut D) -> Option<D::Grant> {
        let location = Location::caller();
        self.owner.lend(S::HANDLE, |sim| {
            let mut state = self.validate(demand, 0, location);
            state.reserve_for_newcomer(demand, 0, sim.now()).then(|| self.grant(state, demand, sim))
        })
    }

    /// Borrows the state for a new demand, which must be one that could be met.
    #[inline(always)]
    fn validate<D: Demand<Stock = S>>(
        &self,
        demand: &mut D,
        priority: i32,
        location: &Location<'_>,
    ) -> RefMut<'_, State<S>> {
        let mut state = self.state_mut(location);
        if let Err(message) = demand.validate(&mut state.stock, priority, &self.name) {
            drop(state);
            fail_at(location, message);
        }
        state
    }

    #[inline(always)]
    fn grant<'a, D: Demand<Stock = S>>(
        &'a self,
        mut state: RefMut<'a, State<S>>,
        demand: &mut D,
        sim: Running<'_>,
    ) -> D::Grant {
        if sim.is_observed() {
            // An item's `Debug` impl may read its store.
            drop(state);
            self.announce_now(|| demand.describe_grant(&self.name));
            state = self.state.borrow_mut();
        }
        D::queue(&mut state.queues).statistics.served += 1;
        let grant = demand.grant(&mut state.stock, sim);
        if D::helps_others(&state.stock) {
            state.serve(sim);
        }
        self.end_change(state, sim);
        grant
    }
}

impl<S: Stock> State<S> {
    /// Reserves what a newcomer wants, if that passes nobody in the queue.
    #[inline(always)]
    fn reserve_for_newcomer<D: Demand<Stock = S>>(
        &mut self,
        demand: &mut D,
        priority: i32,
        now: Time,
    ) -> bool {
        let line = &D::queue(&mut self.queues).line;
        let goes_first = D::OVERTAKING
            || line
                .first_priority()
                .is_none_or(|first| priority < first || priority == first && self.lifo);
        goes_first && demand.reserve(&mut self.stock, now) == Reservation::Made
    }
}

impl<D: Demand + Default> Request for PendingRequest<'_, D> {
    type Output = Result<D::Grant, TurnedAway>;
    const HANDLE: &'static str = D::Stock::HANDLE;

    #[inline]
    fn owner(&self) -> Owner {
        self.core.owner
    }

    fn start(&mut self, waiter: Waiter) -> Start<Self::Output> {
        self.owner().lend(Self::HANDLE, |sim| self.start_in(sim, waiter))
    }

    fn collect(&mut self, ticket: Ticket) -> Option<Self::Output> {
        self.owner().lend(Self::HANDLE, |sim| self.collect_in(sim, ticket))
    }

    #[inline(always)]
    fn start_in(&mut self, sim: Running<'_>, waiter: Waiter) -> Start<Self::Output> {
        let (core, now) = (&**self.core, sim.now());
        let demand = &mut self.demand;
        let mut state = core.validate(demand, self.priority, waiter.location());
        if state.reserve_for_newcomer(demand, self.priority, now) {
            return Start::Served(Ok(core.grant(state, demand, sim)));
        }
        let (lifo, limit) = (state.lifo || self.ahead, state.limit);
        let queue = D::queue(&mut state.queues);
        if queue.line.len() >= limit && !self.ahead {
            queue.statistics.turned_away += 1;
            drop(state);
            core.announce(|| format!("is turned away from {}", core.name));
            return Start::Served(Err(TurnedAway));
        }
        self.is_queued = true;
        let entry = Entry { demand: std::mem::take(demand), since: now };
        let ticket = match lifo {
            false => queue.line.join(waiter, self.priority, entry),
            true => queue.line.join_ahead(waiter, self.priority, entry),
        };
        queue.note_length(now);
        if self.ahead {
            // It may now be at the head, and want less than the one that it passed.
            state.serve(sim);
        }
        core.end_change(state, sim);
        Start::Queued(ticket)
    }

    #[inline(always)]
    fn collect_in(&mut self, sim: Running<'_>, ticket: Ticket) -> Option<Self::Output> {
        let core = &**self.core;
        let mut state = core.state.borrow_mut();
        let queue = D::queue(&mut state.queues);
        let Entry { mut demand, since } = queue.line.collect(ticket)?;
        queue.statistics.waited(Time::from_ticks(sim.now().ticks() - since.ticks()));
        Some(Ok(core.grant(state, &mut demand, sim)))
    }

    fn withdraw(&mut self, ticket: Ticket) {
        let core = &**self.core;
        // The demand may hold values of the model's, so it outlives the borrow.
        let _demand = core.owner.lend(Self::HANDLE, |sim| {
            if sim.is_observed() {
                core.announce_now(|| format!("gives up on {}", core.name));
            }
            let mut state = core.state.borrow_mut();
            let queue = D::queue(&mut state.queues);
            let was_called = queue.line.is_called(ticket);
            let mut demand = queue.line.leave(ticket).demand;
            queue.statistics.gave_up += 1;
            queue.note_length(sim.now());
            if was_called {
                demand.unreserve(&mut state.stock, sim.now());
            }
            state.serve(sim);
            core.end_change(state, sim);
            demand
        });
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        D::queue(&mut self.core.state.borrow_mut().queues).line.replace_waiter(ticket, waiter);
    }

    fn awaited(&self, ticket: Ticket) -> Awaited {
        let (name, mut state) = (self.core.name.clone(), self.core.state.borrow_mut());
        let what = D::queue(&mut state.queues).line[ticket].demand.describe_wait(&name);
        Awaited::Part { name, what }
    }
}

//! What everything in the toolkit that makes a process wait is built on: a [`Stock`], and the queues
//! of processes that each have a [`Demand`] on it.
//!
//! Serving takes two steps. When a waiter's turn comes, what it wants is *reserved* and it is woken;
//! when it runs, that is *granted*. If it is cancelled in between, the reservation is undone. So a
//! cancelled wait has had no effect. After every change the queues are served until no more can be,
//! so nobody waits who could be served.
//!
//! The only model code that runs while the state is borrowed for writing is a store's filter, and it
//! is an error for that to use the store.

mod gauge;
mod queue;
mod request;
mod statistics;
mod stock;

use std::cell::{Ref, RefCell, RefMut};
use std::panic::Location;
use std::rc::Rc;

use holdup_kernel::extend::{Owner, Part, Running, Waiter, fail_at};
use holdup_kernel::report::Statistics;
use holdup_kernel::{ProcessId, Time};

pub use gauge::Gauge;
pub(crate) use queue::{Queues, WaitQueue};
pub(crate) use request::PendingRequest;
pub use request::TurnedAway;
pub(crate) use statistics::QueueStatistics;
pub(crate) use stock::{Demand, NoDemand, Reservation, Stock};

pub(crate) struct ResourceCore<S: Stock> {
    pub owner: Owner,
    pub name: String,
    state: RefCell<State<S>>,
}

struct State<S: Stock> {
    stock: S,
    queues: Queues<S>,
    lifo: bool,
    reported: bool,
    /// The most that may wait in one queue.
    limit: usize,
    /// The level and the queues' lengths, as observers last heard them.
    published: [f64; 3],
    /// See [`Part::last_holders`].
    last_holders: Vec<ProcessId>,
}

impl<S: Stock> ResourceCore<S> {
    /// A new one in the running simulation. If it has a row in the report, it is kept to the end.
    #[track_caller]
    pub fn new(function: &str, name: String, stock: impl FnOnce(Time) -> S) -> Rc<Self> {
        let owner = Owner::current(function);
        let now = owner.check(S::HANDLE);
        let (stock, queues) = (stock(now), Queues::new(now));
        let reported = stock.report(Statistics::new("", S::KIND), now).is_some();
        let state = State {
            stock,
            queues,
            lifo: false,
            reported,
            limit: usize::MAX,
            published: [f64::NAN; 3],
            last_holders: Vec::new(),
        };
        let core = Rc::new(ResourceCore { owner, name, state: RefCell::new(state) });
        owner.register(&core);
        if reported {
            owner.keep(core.clone());
        }
        core.publish();
        core
    }

    pub fn set_lifo(&self) {
        self.state.borrow_mut().lifo = true;
    }

    pub fn set_unreported(&self) {
        if std::mem::take(&mut self.state.borrow_mut().reported) {
            self.owner.stop_keeping(self);
        }
    }

    pub fn set_limit(&self, limit: usize) {
        self.state.borrow_mut().limit = limit;
    }

    #[inline]
    #[track_caller]
    fn state(&self) -> Ref<'_, State<S>> {
        let location = Location::caller();
        self.state.try_borrow().unwrap_or_else(|_| self.reentered(location))
    }

    #[inline(always)]
    fn state_mut(&self, location: &Location<'_>) -> RefMut<'_, State<S>> {
        self.state.try_borrow_mut().unwrap_or_else(|_| self.reentered(location))
    }

    #[cold]
    fn reentered(&self, location: &Location<'_>) -> ! {
        let name = &self.name;
        fail_at(
            location,
            format_args!(
                "{name} was used by code that it was calling\n\
                 a filter may not use its own {0}, and `peek` or a `Debug` impl may only read it",
                S::KIND
            ),
        )
    }

    #[inline]
    #[track_caller]
    pub fn stock(&self) -> Ref<'_, S> {
        Ref::map(self.state(), |state| &state.stock)
    }

    /// How many wait in the first queue.
    #[inline]
    #[track_caller]
    pub fn waiting(&self) -> usize {
        self.state().queues.first.line.len()
    }

    #[track_caller]
    pub fn waiting_in_second(&self) -> usize {
        self.state().queues.second.line.len()
    }

    /// Changes the stock, and serves whoever that helps.
    #[track_caller]
    pub fn change<T>(&self, change: impl FnOnce(&mut S, Time) -> T) -> T {
        let location = Location::caller();
        self.owner.lend(S::HANDLE, |sim| self.change_in(sim, location, change))
    }

    #[inline(always)]
    pub fn change_in<T>(
        &self,
        sim: Running<'_>,
        location: &Location<'_>,
        change: impl FnOnce(&mut S, Time) -> T,
    ) -> T {
        let mut state = self.state_mut(location);
        let State { stock, queues, .. } = &mut *state;
        let result = change(stock, sim.now());
        queues.serve_inline(stock, sim);
        self.end_change(state, sim);
        result
    }

    /// Every change ends here.
    #[inline(always)]
    fn end_change(&self, state: RefMut<'_, State<S>>, sim: Running<'_>) {
        let has_dependants = state.stock.has_dependants();
        drop(state);
        if sim.is_observed() {
            self.publish();
        }
        if has_dependants {
            S::serve_dependants(self);
        }
    }

    /// Tells observers what the running process does.
    #[inline(always)]
    pub fn announce(&self, text: impl FnOnce() -> String) {
        if self.owner.is_observed() {
            self.announce_now(text);
        }
    }

    /// Like `announce`, for a guard that is being dropped. `is_held` says whether it still had anything.
    #[inline]
    pub fn announce_release(&self, is_held: impl FnOnce() -> bool, text: impl FnOnce() -> String) {
        if self.owner.is_observed() && self.owner.is_finishing() && is_held() {
            self.state.borrow_mut().last_holders.extend(ProcessId::running());
        }
        self.announce(text);
    }

    #[cold]
    #[inline(never)]
    fn announce_now(&self, text: impl FnOnce() -> String) {
        if !self.owner.is_finishing() {
            self.owner.announce_use(&self.name, format_args!("{}", text()));
        }
    }

    /// Tells observers of each quantity that has changed.
    #[cold]
    fn publish(&self) {
        if !self.owner.is_observed() {
            return;
        }
        let mut state = self.state.borrow_mut();
        let level = state.stock.level().map(|(quantity, value)| ("", quantity, value));
        let quantities = [level, state.queues.first.quantity(), state.queues.second.quantity()];
        let values = quantities.map(|it| it.map_or(f64::NAN, |(.., value)| value));
        let published = std::mem::replace(&mut state.published, values);
        drop(state);
        for (quantity, last) in quantities.into_iter().zip(published) {
            if let Some((prefix, quantity, value)) = quantity.filter(|it| it.2 != last) {
                self.owner.announce_value(&self.name, &format!("{prefix}{quantity}"), value);
            }
        }
    }
}

impl<S: Stock> State<S> {
    #[inline(always)]
    fn serve(&mut self, sim: Running<'_>) {
        self.queues.serve(&mut self.stock, sim);
    }
}

impl<S: Stock> Part for ResourceCore<S> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn kind(&self) -> &'static str {
        S::KIND
    }

    fn waiting(&self) -> Vec<(Waiter, String)> {
        let queues = &self.state.borrow().queues;
        queues.first.describe(&self.name).chain(queues.second.describe(&self.name)).collect()
    }

    fn holders(&self) -> Vec<ProcessId> {
        self.stock().holders()
    }

    fn last_holders(&self) -> Option<Vec<ProcessId>> {
        S::LENDS_GUARDS.then(|| self.state.borrow().last_holders.clone())
    }

    fn details(&self) -> Vec<(String, String)> {
        self.stock().details()
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        let State { stock, queues, reported: true, .. } = &*self.state.borrow() else {
            return None;
        };
        let statistics = stock.report(Statistics::new(&self.name, S::KIND), now)?;
        let statistics = queues.second.report(queues.first.report(statistics, now), now);
        Some(stock.report_losses(statistics, &queues.first.statistics))
    }

    fn reset(&self, now: Time) {
        let mut state = self.state.borrow_mut();
        state.stock.reset(now);
        state.queues.first.statistics.reset(now);
        state.queues.second.statistics.reset(now);
    }

    fn clear(&self) -> bool {
        let values = self.state.borrow_mut().stock.clear();
        values.is_some()
    }
}

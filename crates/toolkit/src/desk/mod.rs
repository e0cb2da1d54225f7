//! A desk: some stock, and the lines of processes that wait for it. Everything in the toolkit that
//! makes a process wait is a desk with a different [`Stock`].
//!
//! Serving takes two steps. When a waiter's turn comes, what it wants is *set aside* and it is
//! woken; when it runs, that is *handed over*. If it is cancelled in between, that is *put back*.
//! So a cancelled wait has had no effect. After every change the lines are served until no more
//! can be, so nobody sleeps who could be served.

mod gauge;
mod record;
mod stock;
mod visit;
mod waiting;

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use holdup_kernel::extend::{Owner, Part, Waiter};
use holdup_kernel::report::Statistics;
use holdup_kernel::{ProcessId, Time};

pub use gauge::Gauge;
pub(crate) use record::LineRecord;
pub(crate) use stock::{Answer, Nobody, Stock, Want};
pub use visit::TurnedAway;
pub(crate) use visit::Visit;
pub(crate) use waiting::{Lines, Waiting};

pub(crate) struct Desk<S: Stock> {
    pub owner: Owner,
    pub name: String,
    state: RefCell<State<S>>,
}

struct State<S: Stock> {
    stock: S,
    lines: Lines<S>,
    lifo: bool,
    reported: bool,
    /// The most that may wait in one line.
    limit: usize,
    /// The level and the lines' lengths, as observers last heard them.
    published: [f64; 3],
    /// See [`Part::last_holders`].
    last_holders: Vec<ProcessId>,
}

impl<S: Stock> Desk<S> {
    /// A desk in the running simulation. One that has a row in the report is kept to the end.
    #[track_caller]
    pub fn new(function: &str, name: String, stock: impl FnOnce(Time) -> S) -> Rc<Desk<S>> {
        let owner = Owner::current(function);
        let now = owner.check(S::HANDLE);
        let (stock, lines) = (stock(now), Lines::new(now));
        let reported = stock.report(Statistics::new("", S::KIND), now).is_some();
        let state = State {
            stock,
            lines,
            lifo: false,
            reported,
            limit: usize::MAX,
            published: [f64::NAN; 3],
            last_holders: Vec::new(),
        };
        let desk = Rc::new(Desk { owner, name, state: RefCell::new(state) });
        owner.register(&desk);
        if reported {
            owner.keep(desk.clone());
        }
        desk.publish();
        desk
    }

    pub fn set_lifo(&self) {
        self.state.borrow_mut().lifo = true;
    }

    pub fn set_unreported(&self) {
        self.state.borrow_mut().reported = false;
    }

    pub fn set_limit(&self, limit: usize) {
        self.state.borrow_mut().limit = limit;
    }

    #[inline]
    pub fn stock(&self) -> Ref<'_, S> {
        Ref::map(self.state.borrow(), |state| &state.stock)
    }

    /// How many wait in the line for `W`.
    #[inline]
    pub fn waiting<W: Want<Stock = S>>(&self) -> usize {
        W::line(&mut self.state.borrow_mut().lines).line.len()
    }

    /// Changes the stock, and serves whoever that helps.
    #[inline]
    #[track_caller]
    pub fn change<T>(&self, change: impl FnOnce(&mut S, Time) -> T) -> T {
        let now = self.owner.check(S::HANDLE);
        let mut state = self.state.borrow_mut();
        let State { stock, lines, .. } = &mut *state;
        let result = change(stock, now);
        lines.serve(stock, now);
        drop(state);
        self.publish();
        result
    }

    /// Tells observers what the running process does.
    #[inline(always)]
    pub fn announce(&self, text: impl FnOnce() -> String) {
        if self.owner.is_observed() {
            self.announce_now(text);
        }
    }

    /// Like `announce`, for a guard that is being dropped. `is_held` says whether it still had anything.
    #[inline(always)]
    pub fn announce_release(&self, is_held: impl FnOnce() -> bool, text: impl FnOnce() -> String) {
        if self.owner.is_observed() {
            self.announce_release_now(is_held, text);
        }
    }

    #[cold]
    #[inline(never)]
    fn announce_release_now(&self, is_held: impl FnOnce() -> bool, text: impl FnOnce() -> String) {
        if !self.owner.is_finishing() {
            self.announce_now(text);
        } else if is_held() {
            self.state.borrow_mut().last_holders.extend(ProcessId::running());
        }
    }

    #[cold]
    #[inline(never)]
    fn announce_now(&self, text: impl FnOnce() -> String) {
        self.owner.announce_use(&self.name, format_args!("{}", text()));
    }

    #[inline]
    fn publish(&self) {
        if self.owner.is_observed() {
            self.publish_changes();
        }
    }

    #[cold]
    fn publish_changes(&self) {
        let state = &mut *self.state.borrow_mut();
        let level = state.stock.level().map(|(quantity, value)| ("", quantity, value));
        let quantities = [level, state.lines.first.quantity(), state.lines.second.quantity()];
        for ((prefix, quantity, value), last) in
            quantities.into_iter().flatten().zip(&mut state.published)
        {
            if std::mem::replace(last, value) != value {
                self.owner.announce_value(&self.name, &format!("{prefix}{quantity}"), value);
            }
        }
    }
}

impl<S: Stock> Part for Desk<S> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn kind(&self) -> &'static str {
        S::KIND
    }

    fn waiting(&self) -> Vec<(Waiter, String)> {
        let lines = &self.state.borrow().lines;
        lines.first.describe(&self.name).chain(lines.second.describe(&self.name)).collect()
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
        let State { stock, lines, reported: true, .. } = &*self.state.borrow() else { return None };
        let statistics = stock.report(Statistics::new(&self.name, S::KIND), now)?;
        let statistics = lines.second.report(lines.first.report(statistics, now), now);
        Some(stock.report_losses(statistics, &lines.first.record))
    }

    fn reset(&self, now: Time) {
        let mut state = self.state.borrow_mut();
        state.stock.reset(now);
        state.lines.first.record.reset(now);
        state.lines.second.record.reset(now);
    }

    fn clear(&self) -> bool {
        let values = self.state.borrow_mut().stock.clear();
        values.is_some()
    }
}

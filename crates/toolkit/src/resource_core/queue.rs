//! A queue of demands, with its statistics.

use holdup_kernel::Time;
use holdup_kernel::extend::{Line, Running, Ticket, Waiter};
use holdup_kernel::report::Statistics;

use super::{Demand, QueueStatistics, Reservation, Stock};

pub(crate) struct Queues<S: Stock> {
    pub first: WaitQueue<S::First>,
    pub second: WaitQueue<S::Second>,
}

pub(crate) struct WaitQueue<D> {
    pub(super) line: Line<Entry<D>>,
    pub(super) statistics: QueueStatistics,
}

pub(super) struct Entry<D> {
    pub demand: D,
    pub since: Time,
}

impl<S: Stock> Queues<S> {
    pub(super) fn new(now: Time) -> Queues<S> {
        Queues { first: WaitQueue::new(now), second: WaitQueue::new(now) }
    }

    /// Like `serve_inline`, where it is seldom that anyone waits.
    #[inline(always)]
    pub(super) fn serve(&mut self, stock: &mut S, sim: Running<'_>) {
        if !self.first.line.is_empty() || !self.second.line.is_empty() {
            self.serve_out_of_line(stock, sim);
        }
    }

    #[inline(never)]
    fn serve_out_of_line(&mut self, stock: &mut S, sim: Running<'_>) {
        self.serve_inline(stock, sim);
    }

    /// Reserving only takes from the stock, so one pass leaves nobody who could be served.
    #[inline(always)]
    pub(super) fn serve_inline(&mut self, stock: &mut S, sim: Running<'_>) {
        self.first.serve(stock, sim);
        if S::Second::PREFIX.is_some() {
            self.second.serve(stock, sim);
        }
    }
}

impl<D: Demand> WaitQueue<D> {
    fn new(now: Time) -> WaitQueue<D> {
        WaitQueue { line: Line::default(), statistics: QueueStatistics::new(0.0, now) }
    }

    #[inline(always)]
    pub(super) fn note_length(&mut self, now: Time) {
        self.statistics.length.set(self.line.len() as i64 as f64, now);
    }

    #[inline(always)]
    fn serve(&mut self, stock: &mut D::Stock, sim: Running<'_>) {
        while let Some(first) = self.line.first() {
            match self.line[first].demand.reserve(stock, sim.now()) {
                Reservation::Made => self.call(first, sim),
                Reservation::Blocked => return,
                Reservation::Skipped => return self.serve_behind(first, stock, sim),
            }
        }
    }

    #[inline(never)]
    fn serve_behind(&mut self, mut skipped: Ticket, stock: &mut D::Stock, sim: Running<'_>) {
        while let Some(next) = self.line.after(skipped) {
            match self.line[next].demand.reserve(stock, sim.now()) {
                Reservation::Made => self.call(next, sim),
                Reservation::Blocked => return,
                Reservation::Skipped => skipped = next,
            }
        }
    }

    #[inline(always)]
    fn call(&mut self, ticket: Ticket, sim: Running<'_>) {
        self.line.call_in(sim, ticket);
        self.note_length(sim.now());
    }

    pub(super) fn describe(&self, name: &str) -> impl Iterator<Item = (Waiter, String)> {
        self.line.iter().map(|it| (self.line.waiter(it), self.line[it].demand.describe_wait(name)))
    }

    pub(super) fn report(&self, statistics: Statistics, now: Time) -> Statistics {
        match D::PREFIX {
            Some(prefix) => self.statistics.report(statistics, prefix, now),
            None => statistics,
        }
    }

    /// Its length, as a quantity for observers.
    pub(super) fn quantity(&self) -> Option<(&'static str, &'static str, f64)> {
        Some((D::PREFIX?, "line", self.line.len() as f64))
    }
}

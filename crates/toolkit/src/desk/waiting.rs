//! One of a desk's lines, with its statistics.

use holdup_kernel::Time;
use holdup_kernel::extend::{Line, Waiter};
use holdup_kernel::report::Statistics;

use super::{Answer, LineRecord, Stock, Want};

pub(crate) struct Lines<S: Stock> {
    pub first: Waiting<S::First>,
    pub second: Waiting<S::Second>,
}

pub(crate) struct Waiting<W> {
    pub(super) line: Line<Entry<W>>,
    pub(super) record: LineRecord,
}

pub(super) struct Entry<W> {
    pub want: W,
    pub since: Time,
}

impl<S: Stock> Lines<S> {
    pub(super) fn new(now: Time) -> Lines<S> {
        Lines { first: Waiting::new(now), second: Waiting::new(now) }
    }

    /// Setting aside only takes from the stock, so one pass leaves nobody who could be served.
    #[inline(always)]
    pub(super) fn serve(&mut self, stock: &mut S, now: Time) {
        if !self.first.line.is_empty() {
            self.first.serve(stock, now);
        }
        if S::Second::PREFIX.is_some() && !self.second.line.is_empty() {
            self.second.serve(stock, now);
        }
    }
}

impl<W: Want> Waiting<W> {
    fn new(now: Time) -> Waiting<W> {
        Waiting { line: Line::default(), record: LineRecord::new(0.0, now) }
    }

    #[inline]
    pub(super) fn note_length(&mut self, now: Time) {
        self.record.length.set(self.line.len() as i64 as f64, now);
    }

    #[inline(never)]
    fn serve(&mut self, stock: &mut W::Stock, now: Time) {
        let mut next = self.line.first();
        while let Some(ticket) = next {
            let answer = self.line[ticket].want.set_aside(stock, now);
            if answer == Answer::No {
                return;
            }
            next = self.line.after(ticket);
            if answer == Answer::Yes {
                self.line.call(ticket);
                self.note_length(now);
            }
        }
    }

    pub(super) fn describe(&self, name: &str) -> impl Iterator<Item = (Waiter, String)> {
        self.line.iter().map(|it| (self.line.waiter(it), self.line[it].want.wanted(name)))
    }

    pub(super) fn report(&self, statistics: Statistics, now: Time) -> Statistics {
        match W::PREFIX {
            Some(prefix) => self.record.report(statistics, prefix, now),
            None => statistics,
        }
    }

    /// Its length, as a quantity for observers.
    pub(super) fn quantity(&self) -> Option<(&'static str, &'static str, f64)> {
        Some((W::PREFIX?, "line", self.line.len() as f64))
    }
}

//! A desk: some stock, and the lines of processes that wait for it. Everything in the toolkit that
//! makes a process wait is a desk with a different [`Stock`].
//!
//! Serving takes two steps. When a waiter's turn comes, what it wants is *set aside* and it is
//! woken; when it runs, that is *handed over*. If it is cancelled in between, that is *put back*.
//! So a cancelled wait has had no effect. After every change the lines are served until no more
//! can be, so nobody sleeps who could be served.

mod gauge;
mod record;
mod visit;

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use holdup_kernel::extend::{Line, Owner, Part, Waiter};
use holdup_kernel::report::Statistics;
use holdup_kernel::{ProcessId, Time};

pub(crate) use gauge::Gauge;
pub(crate) use record::LineRecord;
pub use visit::TurnedAway;
pub(crate) use visit::{Visit, future_of_visit};

/// What a desk hands out, and by what rules.
///
/// The desk is borrowed during every call, so none may drop a value of the model's; those stay in
/// the `Want`, which the desk drops afterwards.
pub(crate) trait Stock: 'static {
    /// One process's request, and what has been set aside for it.
    type Want;
    /// What the process gets.
    type Grant;

    /// What this is in the report: "resource".
    const KIND: &'static str;
    /// What this is in an error: "a resource".
    const HANDLE: &'static str;
    /// The prefix of each line's figures: one line, or two, as for putting and getting.
    const LINES: &'static [&'static str] = &[""];
    /// Whether a newcomer may take what nobody in line wants.
    const OVERTAKING: bool = false;

    /// Which line a request joins.
    fn line_of(_want: &Self::Want) -> usize {
        0
    }

    /// Sees each request once, before anything else. An error stops the run at the caller's line.
    fn admit(&mut self, _want: &mut Self::Want, _name: &str) -> Result<(), String> {
        Ok(())
    }

    fn set_aside(&mut self, want: &mut Self::Want, now: Time) -> Answer;

    fn hand_over(&mut self, want: &mut Self::Want, now: Time) -> Self::Grant;

    /// Whether a hand-over can help anyone else, as an item taken makes room for another.
    fn hand_over_helps(&self) -> bool {
        true
    }

    fn put_back(&mut self, want: &mut Self::Want, now: Time);

    /// The words that follow "waits for".
    fn wanted(&self, want: &Self::Want, name: &str) -> String;

    /// What the log says of a process as it is served: "takes tellers".
    fn deed(&self, want: &Self::Want, name: &str) -> String;

    /// The stock's own quantity, for observers.
    fn level(&self) -> Option<(&'static str, f64)> {
        None
    }

    /// Adds the stock's own figures, or returns `None` to stay out of the report.
    fn report(&self, statistics: Statistics, now: Time) -> Option<Statistics>;

    /// Adds the figures of what was lost, which come last.
    fn report_losses(&self, statistics: Statistics, _line: &LineRecord) -> Statistics {
        statistics
    }

    /// See [`Part::reset`].
    fn reset(&mut self, _now: Time) {}

    /// See [`Part::holders`].
    fn holders(&self) -> Vec<ProcessId> {
        Vec::new()
    }

    /// See [`Part::details`].
    fn details(&self) -> Vec<(String, String)>;

    /// Gives up any values of the model's, to be dropped at the end of the simulation.
    fn clear(&mut self) -> Option<Box<dyn std::any::Any>> {
        None
    }
}

/// Whether a request can be met now.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Answer {
    /// Yes, and it has been set aside.
    Yes,
    /// No, and those behind it must wait too.
    No,
    /// No, but those behind it may be served.
    NotThisOne,
}

pub(crate) struct Desk<S: Stock> {
    pub owner: Owner,
    pub name: String,
    state: RefCell<State<S>>,
}

struct State<S: Stock> {
    stock: S,
    lines: [Waiting<S::Want>; 2],
    lifo: bool,
    /// The most that may wait in one line.
    limit: usize,
    /// The level and the lines' lengths, as observers last heard them.
    published: [f64; 3],
}

struct Waiting<W> {
    line: Line<Entry<W>>,
    record: LineRecord,
}

struct Entry<W> {
    want: W,
    since: Time,
}

impl<W> Waiting<W> {
    #[inline]
    fn note_length(&mut self, now: Time) {
        self.record.length.set(self.line.len() as i64 as f64, now);
    }
}

impl<S: Stock> State<S> {
    /// Setting aside only takes from the stock, so one pass leaves nobody who could be served.
    #[inline(always)]
    fn serve(&mut self, now: Time) {
        if self.lines[..S::LINES.len()].iter().any(|waiting| !waiting.line.is_empty()) {
            self.serve_lines(now);
        }
    }

    fn serve_lines(&mut self, now: Time) {
        for waiting in &mut self.lines[..S::LINES.len()] {
            let mut passed = None;
            while let Some(ticket) =
                passed.map_or(waiting.line.first(), |it| waiting.line.after(it))
            {
                match self.stock.set_aside(&mut waiting.line[ticket].want, now) {
                    Answer::Yes => {
                        waiting.line.call(ticket);
                        waiting.note_length(now);
                    }
                    Answer::No => break,
                    Answer::NotThisOne => passed = Some(ticket),
                }
            }
        }
    }
}

impl<S: Stock> Desk<S> {
    /// A desk in the running simulation. One that has a row in the report is kept to the end.
    #[track_caller]
    pub fn new(function: &str, name: String, stock: impl FnOnce(Time) -> S) -> Rc<Desk<S>> {
        let owner = Owner::current(function);
        let now = owner.check(S::HANDLE);
        let waiting = |_| Waiting { line: Line::default(), record: LineRecord::new(0.0, now) };
        let (stock, lines) = (stock(now), [0, 1].map(waiting));
        let reported = stock.report(Statistics::new("", S::KIND), now).is_some();
        let state =
            State { stock, lines, lifo: false, limit: usize::MAX, published: [f64::NAN; 3] };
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

    pub fn set_limit(&self, limit: usize) {
        self.state.borrow_mut().limit = limit;
    }

    #[inline]
    pub fn stock(&self) -> Ref<'_, S> {
        Ref::map(self.state.borrow(), |state| &state.stock)
    }

    /// How many wait in a line.
    #[inline]
    pub fn waiting(&self, line: usize) -> usize {
        self.state.borrow().lines[line].line.len()
    }

    /// Changes the stock, and serves whoever that helps.
    #[inline]
    #[track_caller]
    pub fn change<T>(&self, change: impl FnOnce(&mut S, Time) -> T) -> T {
        let now = self.owner.check(S::HANDLE);
        let mut state = self.state.borrow_mut();
        let result = change(&mut state.stock, now);
        state.serve(now);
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
        let lengths = (S::LINES.iter().zip(&state.lines))
            .map(|(prefix, waiting)| (*prefix, "line", waiting.line.len() as f64));
        for ((prefix, quantity, value), last) in
            level.into_iter().chain(lengths).zip(&mut state.published)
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
        let state = self.state.borrow();
        let tickets =
            state.lines.iter().flat_map(|it| it.line.iter().map(|ticket| (&it.line, ticket)));
        tickets
            .map(|(line, it)| (line.waiter(it), state.stock.wanted(&line[it].want, &self.name)))
            .collect()
    }

    fn holders(&self) -> Vec<ProcessId> {
        self.stock().holders()
    }

    fn details(&self) -> Vec<(String, String)> {
        self.stock().details()
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        let state = self.state.borrow();
        let mut statistics = state.stock.report(Statistics::new(&self.name, S::KIND), now)?;
        for (prefix, waiting) in S::LINES.iter().zip(&state.lines) {
            statistics = waiting.record.report(statistics, prefix, now);
        }
        Some(state.stock.report_losses(statistics, &state.lines[0].record))
    }

    fn reset(&self, now: Time) {
        let mut state = self.state.borrow_mut();
        state.stock.reset(now);
        state.lines.iter_mut().for_each(|waiting| waiting.record.reset(now));
    }

    fn clear(&self) -> bool {
        let values = self.state.borrow_mut().stock.clear();
        values.is_some()
    }
}

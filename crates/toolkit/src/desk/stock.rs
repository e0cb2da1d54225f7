//! What a desk is told about its stock, and about each kind of request for it.
//!
//! The desk is borrowed during every call, so none may drop a value of the model's; those stay in
//! the `Want`, which the desk drops afterwards.

use std::any::Any;

use holdup_kernel::report::Statistics;
use holdup_kernel::{ProcessId, Time};

use super::{LineRecord, Lines, Waiting};

/// What a desk hands out.
pub(crate) trait Stock: Sized + 'static {
    /// What those in the first line want.
    type First: Want<Stock = Self>;
    /// What those in the second line want, or [`Nobody`] if there is only one.
    type Second: Want<Stock = Self>;

    /// What this is in the report: "resource".
    const KIND: &'static str;
    /// What this is in an error: "a resource".
    const HANDLE: &'static str;
    /// Whether it lends guards that a process can pass on.
    const LENDS_GUARDS: bool = false;

    /// The stock's own quantity, for observers.
    fn level(&self) -> Option<(&'static str, f64)> {
        None
    }

    /// Adds the stock's own figures, or returns `None` to stay out of the report.
    fn report(&self, statistics: Statistics, now: Time) -> Option<Statistics>;

    /// Adds the figures of what was lost, which come last.
    fn report_losses(&self, statistics: Statistics, _first: &LineRecord) -> Statistics {
        statistics
    }

    /// See [`Part::reset`](holdup_kernel::extend::Part::reset).
    fn reset(&mut self, _now: Time) {}

    /// See [`Part::holders`](holdup_kernel::extend::Part::holders).
    fn holders(&self) -> Vec<ProcessId> {
        Vec::new()
    }

    /// See [`Part::details`](holdup_kernel::extend::Part::details).
    fn details(&self) -> Vec<(String, String)>;

    /// Gives up any values of the model's, to be dropped at the end of the simulation.
    fn clear(&mut self) -> Option<Box<dyn Any>> {
        None
    }
}

/// One process's request, which also keeps whatever has been set aside for it.
pub(crate) trait Want: Sized {
    type Stock: Stock;
    /// What the process gets.
    type Grant;

    /// What goes before the names of its line's figures, or `None` if there is no such line.
    const PREFIX: Option<&'static str> = Some("");
    /// Whether a newcomer may take what nobody in line wants.
    const OVERTAKING: bool = false;

    /// The line that it joins.
    fn line(lines: &mut Lines<Self::Stock>) -> &mut Waiting<Self>;

    /// Called once, before anything else. An error stops the run at the caller's line.
    #[inline(always)]
    fn admit(&mut self, _stock: &mut Self::Stock, _name: &str) -> Result<(), String> {
        Ok(())
    }

    /// It may only take from the stock: it must not make another request possible.
    fn set_aside(&mut self, stock: &mut Self::Stock, now: Time) -> Answer;

    fn hand_over(&mut self, stock: &mut Self::Stock, now: Time) -> Self::Grant;

    /// Whether its hand-over can help anyone else, as an item taken makes room for another.
    #[inline(always)]
    fn helps_others(_stock: &Self::Stock) -> bool {
        true
    }

    /// Undoes `set_aside`.
    fn put_back(&mut self, stock: &mut Self::Stock, now: Time);

    /// The words that follow "waits for".
    fn wanted(&self, name: &str) -> String;

    /// What the log says of a process that is about to be handed this: "takes tellers".
    fn deed(&self, name: &str) -> String;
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

/// The second line of a desk that has only one. There are no values of this type.
pub(crate) struct Nobody<S>(std::convert::Infallible, std::marker::PhantomData<S>);

impl<S: Stock<Second = Nobody<S>>> Want for Nobody<S> {
    type Stock = S;
    type Grant = ();

    const PREFIX: Option<&'static str> = None;

    fn line(lines: &mut Lines<S>) -> &mut Waiting<Self> {
        &mut lines.second
    }

    fn set_aside(&mut self, _: &mut S, _: Time) -> Answer {
        match self.0 {}
    }

    fn hand_over(&mut self, _: &mut S, _: Time) {}

    fn put_back(&mut self, _: &mut S, _: Time) {}

    fn wanted(&self, _: &str) -> String {
        match self.0 {}
    }

    fn deed(&self, _: &str) -> String {
        match self.0 {}
    }
}

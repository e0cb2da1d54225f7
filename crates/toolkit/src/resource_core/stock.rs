//! What a [`ResourceCore`] is told about its stock, and about each kind of demand on it.
//!
//! Its state is borrowed during these calls, so none may drop a value of the model's; those stay in
//! the `Demand`, which is dropped afterwards.

use std::any::Any;

use holdup_kernel::extend::Running;
use holdup_kernel::report::Statistics;
use holdup_kernel::{ProcessId, Time};

use super::{QueueStatistics, Queues, ResourceCore, WaitQueue};

/// What processes wait for a share of.
pub(crate) trait Stock: Sized + 'static {
    /// What those in the first queue want.
    type First: Demand<Stock = Self>;
    /// What those in the second queue want, or [`NoDemand`] if there is only one.
    type Second: Demand<Stock = Self>;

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

    /// Whether any requests outside its own queues depend on it.
    #[inline(always)]
    fn has_dependants(&self) -> bool {
        false
    }

    /// Serves those. It is called after every change, once the queues have been served, and nothing is
    /// borrowed.
    fn serve_dependants(_core: &ResourceCore<Self>) {}

    /// Adds the stock's own figures, or returns `None` to stay out of the report.
    fn report(&self, statistics: Statistics, now: Time) -> Option<Statistics>;

    /// Adds the figures of what was lost, which come last.
    fn report_losses(&self, statistics: Statistics, _first: &QueueStatistics) -> Statistics {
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

/// What one process asks for, and whatever has been reserved for it.
pub(crate) trait Demand: Sized {
    type Stock: Stock;
    /// What the process gets.
    type Grant;

    /// What goes before the names of its queue's figures, or `None` if there is no such queue.
    const PREFIX: Option<&'static str> = Some("");
    /// Whether a newcomer may take what nobody in the queue wants.
    const OVERTAKING: bool = false;

    /// The queue that it joins.
    fn queue(queues: &mut Queues<Self::Stock>) -> &mut WaitQueue<Self>;

    /// Called once, before anything else. An error stops the run at the caller's line.
    #[inline(always)]
    fn validate(
        &mut self,
        _stock: &mut Self::Stock,
        _priority: i32,
        _name: &str,
    ) -> Result<(), String> {
        Ok(())
    }

    /// It may only take from the stock: it must not make another request possible.
    fn reserve(&mut self, stock: &mut Self::Stock, now: Time) -> Reservation;

    /// Gives the running process what has been reserved.
    fn grant(&mut self, stock: &mut Self::Stock, sim: Running<'_>) -> Self::Grant;

    /// Whether granting it can help anyone else, as an item taken makes room for another.
    #[inline(always)]
    fn helps_others(_stock: &Self::Stock) -> bool {
        true
    }

    /// Undoes `reserve`.
    fn unreserve(&mut self, stock: &mut Self::Stock, now: Time);

    /// The words that follow "waits for".
    fn describe_wait(&self, name: &str) -> String;

    /// What the log says of a process that is about to be granted this: "takes tellers".
    fn describe_grant(&self, name: &str) -> String;
}

/// Whether a demand can be met now.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reservation {
    /// Yes, and it has been reserved.
    Made,
    /// No, and those behind it must wait too.
    Blocked,
    /// No, but those behind it may be served.
    Skipped,
}

/// The demand of a second queue that does not exist. There are no values of this type.
pub(crate) struct NoDemand<S>(std::convert::Infallible, std::marker::PhantomData<S>);

impl<S: Stock<Second = NoDemand<S>>> Demand for NoDemand<S> {
    type Stock = S;
    type Grant = ();

    const PREFIX: Option<&'static str> = None;

    fn queue(queues: &mut Queues<S>) -> &mut WaitQueue<Self> {
        &mut queues.second
    }

    fn reserve(&mut self, _: &mut S, _: Time) -> Reservation {
        match self.0 {}
    }

    fn grant(&mut self, _: &mut S, _: Running<'_>) {}

    fn unreserve(&mut self, _: &mut S, _: Time) {}

    fn describe_wait(&self, _: &str) -> String {
        match self.0 {}
    }

    fn describe_grant(&self, _: &str) -> String {
        match self.0 {}
    }
}

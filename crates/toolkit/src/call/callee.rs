//! A proxy's stock: one object, lent to one call at a time.

use std::any::Any;
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use holdup_kernel::extend::{Running, Wait};
use holdup_kernel::report::Statistics;
use holdup_kernel::{ProcessId, Time};

use crate::resource_core::{
    Demand, Gauge, NoDemand, PendingRequest, Queues, Reservation, ResourceCore, Stock, WaitQueue,
};

pub(super) struct Callee<T> {
    /// Boxed, since it moves out and back for every call.
    object: Option<Box<T>>,
    borrower: Option<ProcessId>,
    busy: Gauge,
}

impl<T> Callee<T> {
    pub fn new(object: T, now: Time) -> Callee<T> {
        Callee { object: Some(Box::new(object)), borrower: None, busy: Gauge::new(0.0, now) }
    }

    fn take_back(&mut self, object: Option<Box<T>>, now: Time) {
        (self.object, self.borrower) = (object, None);
        self.busy.set(0.0, now);
    }
}

/// The object, in the hands of a call. It goes back however the call ends.
pub(super) struct Loan<'a, T: 'static> {
    core: &'a ResourceCore<Callee<T>>,
    object: Option<Box<T>>,
}

impl<'a, T: 'static> Loan<'a, T> {
    pub async fn take(
        core: &'a Rc<ResourceCore<Callee<T>>>,
        location: &'static Location<'static>,
    ) -> Loan<'a, T> {
        let turn = Wait::at(PendingRequest::new(core, Turn(PhantomData)), location).await;
        Loan { core, object: turn.expect("the line has no limit") }
    }

    pub fn object(&mut self) -> &mut T {
        self.object.as_mut().expect("the object stays until the simulation is dropped")
    }
}

impl<T: 'static> Drop for Loan<'_, T> {
    fn drop(&mut self) {
        let core = self.core;
        core.owner.enter(|| core.change(|callee, now| callee.take_back(self.object.take(), now)));
    }
}

pub(super) struct Turn<T>(PhantomData<fn() -> T>);

impl<T> Default for Turn<T> {
    fn default() -> Turn<T> {
        Turn(PhantomData)
    }
}

impl<T: 'static> Demand for Turn<T> {
    type Stock = Callee<T>;
    type Grant = Option<Box<T>>;

    fn queue(queues: &mut Queues<Callee<T>>) -> &mut WaitQueue<Turn<T>> {
        &mut queues.first
    }

    fn reserve(&mut self, callee: &mut Callee<T>, now: Time) -> Reservation {
        if callee.busy.value() > 0.0 {
            return Reservation::Blocked;
        }
        callee.busy.set(1.0, now);
        Reservation::Made
    }

    fn grant(&mut self, callee: &mut Callee<T>, sim: Running<'_>) -> Option<Box<T>> {
        callee.borrower = sim.process();
        callee.object.take()
    }

    fn unreserve(&mut self, callee: &mut Callee<T>, now: Time) {
        callee.busy.set(0.0, now);
    }

    fn describe_wait(&self, name: &str) -> String {
        name.to_owned()
    }

    fn describe_grant(&self, name: &str) -> String {
        format!("takes its turn in {name}")
    }
}

impl<T: 'static> Stock for Callee<T> {
    type First = Turn<T>;
    type Second = NoDemand<Callee<T>>;

    const KIND: &'static str = "proxy";
    const HANDLE: &'static str = "a proxy";

    fn report(&self, statistics: Statistics, now: Time) -> Option<Statistics> {
        Some(statistics.with_amount("utilisation", self.busy.mean(now)))
    }

    fn reset(&mut self, now: Time) {
        self.busy.reset(now);
    }

    fn holders(&self) -> Vec<ProcessId> {
        self.borrower.into_iter().collect()
    }

    fn details(&self) -> Vec<(String, String)> {
        vec![("running".into(), self.borrower.map_or("nothing".into(), |it| it.to_string()))]
    }

    fn clear(&mut self) -> Option<Box<dyn Any>> {
        self.object.take().map(|object| object as _)
    }
}

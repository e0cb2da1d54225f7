//! A proxy's stock: one object, lent to one call at a time.

use std::any::Any;
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use holdup_kernel::extend::Wait;
use holdup_kernel::report::Statistics;
use holdup_kernel::{ProcessId, Time};

use crate::desk::{Answer, Desk, Gauge, Lines, Nobody, Stock, Visit, Waiting, Want};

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
    desk: &'a Desk<Callee<T>>,
    object: Option<Box<T>>,
}

impl<'a, T: 'static> Loan<'a, T> {
    pub async fn take(
        desk: &'a Rc<Desk<Callee<T>>>,
        location: &'static Location<'static>,
    ) -> Loan<'a, T> {
        let turn = Wait::at(Visit::new(desk, Turn(PhantomData)), location).await;
        Loan { desk, object: turn.expect("the line has no limit") }
    }

    pub fn object(&mut self) -> &mut T {
        self.object.as_mut().expect("the object stays until the simulation is dropped")
    }
}

impl<T: 'static> Drop for Loan<'_, T> {
    fn drop(&mut self) {
        let desk = self.desk;
        desk.owner.enter(|| desk.change(|callee, now| callee.take_back(self.object.take(), now)));
    }
}

pub(super) struct Turn<T>(PhantomData<fn() -> T>);

impl<T: 'static> Want for Turn<T> {
    type Stock = Callee<T>;
    type Grant = Option<Box<T>>;

    fn line(lines: &mut Lines<Callee<T>>) -> &mut Waiting<Turn<T>> {
        &mut lines.first
    }

    fn set_aside(&mut self, callee: &mut Callee<T>, now: Time) -> Answer {
        if callee.busy.value() > 0.0 {
            return Answer::No;
        }
        callee.busy.set(1.0, now);
        Answer::Yes
    }

    fn hand_over(&mut self, callee: &mut Callee<T>, _: Time) -> Option<Box<T>> {
        callee.borrower = ProcessId::running();
        callee.object.take()
    }

    fn put_back(&mut self, callee: &mut Callee<T>, now: Time) {
        callee.busy.set(0.0, now);
    }

    fn wanted(&self, name: &str) -> String {
        name.to_owned()
    }

    fn deed(&self, name: &str) -> String {
        format!("takes its turn in {name}")
    }
}

impl<T: 'static> Stock for Callee<T> {
    type First = Turn<T>;
    type Second = Nobody<Callee<T>>;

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

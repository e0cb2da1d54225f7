//! The stock behind events, signals and watched variables: a value that all waiters hear at once.
//!
//! The value is shared, so that the model's `Clone` and `Drop` never run during a borrow. It has no
//! row in the report, so it is freed with its last handle.

use std::any::Any;
use std::panic::Location;
use std::rc::Rc;

use futures_core::FusedFuture;
use holdup_kernel::Time;
use holdup_kernel::extend::Running;
use holdup_kernel::report::Statistics;

use super::request;
use crate::resource_core::{Demand, NoDemand, Queues, Reservation, ResourceCore, Stock, WaitQueue};

pub(super) struct Notification<T> {
    /// A watched variable's value.
    pub kept: Option<Rc<T>>,
    /// What any listener hears without waiting.
    pub posted: Option<Rc<T>>,
    pub firings: u64,
    /// What goes before the name in "waits for a change in level".
    lead: &'static str,
}

pub(super) struct Listener<T> {
    heard: Option<Rc<T>>,
    lead: &'static str,
}

impl<T: 'static> ResourceCore<Notification<T>> {
    #[track_caller]
    pub(super) fn notification(
        function: &str,
        name: String,
        lead: &'static str,
        kept: Option<T>,
    ) -> Rc<Self> {
        let kept = kept.map(Rc::new);
        ResourceCore::new(function, name, |_| Notification { kept, posted: None, firings: 0, lead })
    }

    /// Tells those who wait now, and those who come later too if it is `lasting`. Gives the number
    /// woken.
    #[track_caller]
    pub(super) fn post(&self, value: &Rc<T>, lasting: bool) -> usize {
        let woken = self.waiting();
        self.change(|notification, _| {
            notification.posted = Some(value.clone());
            notification.firings += 1;
        });
        if !lasting {
            self.change(|notification, _| notification.posted = None);
        }
        woken
    }

    pub(super) fn listen<R>(
        self: &Rc<Self>,
        location: &'static Location<'static>,
        finish: fn(&Rc<Self>, Rc<T>) -> R,
    ) -> impl FusedFuture<Output = R> + Unpin {
        let lead = self.stock().lead;
        request(self, Listener { heard: None, lead }, location, finish)
    }

    /// Tests now, and again each time that the process runs after a posting.
    pub(super) async fn listen_until(
        self: &Rc<Self>,
        location: &'static Location<'static>,
        mut test: impl FnMut() -> bool,
    ) {
        while !test() {
            self.listen(location, |_, _| ()).await;
        }
    }
}

impl<T> Default for Listener<T> {
    fn default() -> Listener<T> {
        Listener { heard: None, lead: "" }
    }
}

impl<T: 'static> Demand for Listener<T> {
    type Stock = Notification<T>;
    type Grant = Rc<T>;

    fn queue(queues: &mut Queues<Notification<T>>) -> &mut WaitQueue<Self> {
        &mut queues.first
    }

    fn reserve(&mut self, notification: &mut Notification<T>, _: Time) -> Reservation {
        self.heard = notification.posted.clone();
        if self.heard.is_some() { Reservation::Made } else { Reservation::Blocked }
    }

    fn grant(&mut self, _: &mut Notification<T>, _: Running<'_>) -> Rc<T> {
        self.heard.take().expect("it was reserved")
    }

    fn unreserve(&mut self, _: &mut Notification<T>, _: Time) {}

    fn describe_wait(&self, name: &str) -> String {
        format!("{}{name}", self.lead)
    }

    fn describe_grant(&self, name: &str) -> String {
        format!("sees {}{name}", self.lead)
    }
}

impl<T: 'static> Stock for Notification<T> {
    type First = Listener<T>;
    type Second = NoDemand<Self>;

    const KIND: &'static str = "event";
    const HANDLE: &'static str = "an event, signal or watched variable";

    fn report(&self, _: Statistics, _: Time) -> Option<Statistics> {
        None
    }

    fn details(&self) -> Vec<(String, String)> {
        vec![("firings".into(), self.firings.to_string())]
    }

    fn clear(&mut self) -> Option<Box<dyn Any>> {
        self.kept.take().or(self.posted.take()).map(|value| Box::new(value) as _)
    }
}

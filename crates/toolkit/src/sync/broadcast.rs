//! Sending one message to many inboxes.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashMap};
use std::fmt::{Debug, Display};
use std::rc::Rc;

use holdup_kernel::extend::{Owner, Part};
use holdup_kernel::report::Statistics;
use holdup_kernel::{Address, Time, ToTime, hold};

use super::handle;

const HANDLE: &str = "a broadcast";

/// Sends a copy of each message to every inbox that has subscribed, in the order that they did.
/// Clones are the same broadcast.
///
/// The copies are ordinary messages, so a subscriber that is busy finds them deferred.
pub struct Broadcast<M: 'static>(Rc<Subscribers<M>>);

handle!(Broadcast<M>);

impl<M: Clone + Debug + 'static> Broadcast<M> {
    /// A broadcast with no subscribers.
    #[track_caller]
    pub fn new(name: impl Display) -> Broadcast<M> {
        let (owner, name) = (Owner::current("Broadcast::new"), name.to_string());
        let (keys, inboxes, sent, copies) = Default::default();
        let subscribers = Rc::new(Subscribers { owner, name, keys, inboxes, sent, copies });
        owner.register(&subscribers);
        owner.keep(subscribers.clone());
        Broadcast(subscribers)
    }

    /// Adds an inbox, for messages sent from now on. One that is added twice gets two copies.
    #[track_caller]
    pub fn subscribe(&self, inbox: impl Into<Address<M>>) {
        self.0.owner.check(HANDLE);
        let (address, mut inboxes) = (inbox.into(), self.0.inboxes.borrow_mut());
        let key = inboxes.last_key_value().map_or(0, |(last, _)| last + 1);
        self.0.keys.borrow_mut().entry(address.clone()).or_default().push(key);
        Rc::make_mut(&mut inboxes).insert(key, address);
    }

    /// Removes an inbox, and says whether it had subscribed. Copies on their way still arrive.
    #[track_caller]
    pub fn unsubscribe(&self, inbox: impl Into<Address<M>>) -> bool {
        self.0.owner.check(HANDLE);
        let address = inbox.into();
        let Some(keys) = self.0.keys.borrow_mut().remove(&address) else { return false };
        for key in keys {
            Rc::make_mut(&mut self.0.inboxes.borrow_mut()).remove(&key);
        }
        true
    }

    /// Sends copies to arrive at this instant, and says how many.
    #[track_caller]
    pub fn send(&self, message: M) -> usize {
        self.send_after(Time::ZERO, message)
    }

    /// Sends copies to arrive after `delay`, and says how many.
    #[track_caller]
    pub fn send_after(&self, delay: impl ToTime, message: M) -> usize {
        let Subscribers { owner, inboxes, sent, copies, .. } = &*self.0;
        owner.check(HANDLE);
        // A bad delay is refused even if nobody listens.
        drop(hold(delay));
        let inboxes = inboxes.borrow().clone();
        for (inbox, copy) in inboxes.values().zip(std::iter::repeat_n(message, inboxes.len())) {
            inbox.send_after(delay, copy);
        }
        sent.set(sent.get() + 1);
        copies.set(copies.get() + inboxes.len() as u64);
        inboxes.len()
    }

    /// How many inboxes have subscribed.
    pub fn subscribers(&self) -> usize {
        self.0.inboxes.borrow().len()
    }
}

struct Subscribers<M> {
    owner: Owner,
    name: String,
    /// Where each subscriber is in `inboxes`. It is only looked up, so its order reaches no result.
    keys: RefCell<HashMap<Address<M>, Vec<u64>>>,
    /// Shared during a send, which runs the model's `Clone` and `Debug`.
    inboxes: RefCell<Rc<BTreeMap<u64, Address<M>>>>,
    sent: Cell<u64>,
    copies: Cell<u64>,
}

impl<M: 'static> Part for Subscribers<M> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn kind(&self) -> &'static str {
        "broadcast"
    }

    fn statistics(&self, _: Time) -> Option<Statistics> {
        let row = Statistics::new(&self.name, self.kind());
        let row = row.with("subscribers", self.inboxes.borrow().len() as f64);
        Some(
            row.with_amount("sent", self.sent.get() as f64)
                .with_amount("copies", self.copies.get() as f64),
        )
    }

    fn reset(&self, _: Time) {
        self.sent.set(0);
        self.copies.set(0);
    }
}

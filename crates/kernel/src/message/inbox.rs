//! Inboxes, and the calls on them that do not wait.

use std::fmt::{self, Debug};
use std::panic::Location;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use super::name::InboxNames;
use super::source::MessageSource;
use super::store::{Arrival, How, MessageSlot, Stage, Wants};
use super::{Address, Receive};
use crate::core::{Core, Entity, Happening, NONE, Running, Ticket, Time, Waiter};

/// Where an entity's messages of one type arrive.
///
/// A message that arrives while nobody is waiting for it joins the *deferred* queue. Processes that
/// wait on one inbox are served in the order that they began. Clones are the same inbox. It is also
/// a `futures` `Stream` of what [`recv`](Inbox::recv) would give.
///
/// ```
/// # use holdup::prelude::*;
/// let order = Sim::block_on(async {
///     let inbox = Entity::new("server").inbox("jobs");
///     for (delay, job) in [(1, 7), (2, 8), (3, 9), (5, 10)] {
///         inbox.address().send_after(delay, job);
///     }
///     hold(4).await;
///     [inbox.select(|job| job % 2 == 0).await, inbox.wait().await, inbox.recv().await]
/// })?;
/// assert_eq!(order, [8, 10, 7]);
/// # Ok::<(), holdup::SimError>(())
/// ```
pub struct Inbox<M> {
    pub(super) source: Rc<MessageSource<M>>,
    pub(super) index: u32,
    /// The ticket of the receiver that stands for this handle as a `Stream`, or `NONE`.
    notice: u32,
}

/// A message, with where it came from and when it arrived.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Envelope<M> {
    /// The message.
    pub message: M,
    /// The entity of the port or process that sent it, if that has one.
    pub from: Option<Entity>,
    /// When it arrived, which is earlier than now if it was deferred.
    pub arrived: Time,
}

impl Entity {
    /// A new inbox of this entity.
    #[track_caller]
    pub fn inbox<M: Debug + 'static>(&self, name: impl AsRef<str>) -> Inbox<M> {
        let core = self.owner.core("an entity");
        let (source, name) =
            (MessageSource::of(&core), core.extension::<InboxNames>().number(name.as_ref()));
        let index = source.open_inbox(self.index, name, Location::caller());
        Inbox { source, index, notice: NONE }
    }
}

impl<M: Debug + 'static> Inbox<M> {
    /// Waits for the oldest deferred message, or else the next to arrive. This is what most
    /// models want.
    #[inline]
    #[track_caller]
    pub fn recv(&self) -> Receive<'_, M, impl FnMut(&M) -> bool + use<M>> {
        Receive::new(self, Wants { arrivals_only: false, how: How::Any }, |_: &M| true)
    }

    /// Waits for the next message to *arrive*, never a deferred one, like simjava's `sim_wait`.
    #[inline]
    #[track_caller]
    pub fn wait(&self) -> Receive<'_, M, impl FnMut(&M) -> bool + use<M>> {
        Receive::new(self, Wants { arrivals_only: true, how: How::Any }, |_: &M| true)
    }

    /// Waits for the next matching message to arrive. Others are deferred.
    #[track_caller]
    pub fn wait_for<P: FnMut(&M) -> bool>(&self, matches: P) -> Receive<'_, M, P> {
        Receive::new(self, Wants { arrivals_only: true, how: How::Matching }, matches)
    }

    /// Waits for the oldest deferred match, or else the next to arrive.
    ///
    /// A predicate may be asked about a message more than once, and must not send or receive
    /// messages of the same type.
    #[track_caller]
    pub fn select<P: FnMut(&M) -> bool>(&self, matches: P) -> Receive<'_, M, P> {
        Receive::new(self, Wants { arrivals_only: false, how: How::Matching }, matches)
    }

    /// Takes the oldest deferred match, if there is one.
    #[track_caller]
    pub fn try_select(&self, matches: impl FnMut(&M) -> bool) -> Option<M> {
        let location = Location::caller();
        self.source.owner.lend("an inbox", |sim| {
            let arrival = self.source.undefer(self.index, matches, location)?;
            Some(self.open(self.announce_receipt(arrival, sim)).message)
        })
    }

    /// Counts the deferred messages that match.
    pub fn waiting(&self, mut matches: impl FnMut(&M) -> bool) -> usize {
        self.source.store.borrow().deferred_in(self.index).filter(|(_, it)| matches(it)).count()
    }

    /// Adds a message to the back of the deferred queue. It is not an arrival: a waiting `recv` or
    /// `select` may take it, but a `wait` or `wait_for` does not.
    #[track_caller]
    pub fn put_back(&self, message: M) {
        let core = self.source.owner.core("an inbox");
        let mut store = self.source.store_mut(Location::caller());
        let (stage, from, time) = (Stage::PutBack, core.running_entity(), core.now.get());
        let slot = MessageSlot { message, stage, inbox: self.index, from, serial: 0 };
        let key = store.slots.insert(slot, time);
        store.stamp(key, stage);
        drop(store);
        if core.is_observed() {
            let store = self.source.store.borrow();
            let (message, inbox) = (self.source.message_id(key), self.source.inbox_id(self.index));
            core.announce(|| Happening::PutsBack { message, content: store.message(key), inbox });
        }
        self.source.offer(Arrival { key, time }, None, &core);
    }

    /// Takes a message that is in no queue out of its slot.
    #[inline(always)]
    pub(super) fn open(&self, arrival: Arrival) -> Envelope<M> {
        let MessageSlot { message, from, .. } =
            self.source.store.borrow_mut().slots.remove(arrival.key);
        let from = (from != NONE).then_some(Entity { owner: self.source.owner, index: from });
        Envelope { message, from, arrived: arrival.time }
    }

    /// Tells observers that a message is about to be opened, and passes it on.
    #[inline(always)]
    pub(super) fn announce_receipt(&self, arrival: Arrival, sim: Running<'_>) -> Arrival {
        if sim.is_observed() {
            self.announce_receipt_now(arrival.key, sim.core);
        }
        arrival
    }

    #[cold]
    fn announce_receipt_now(&self, key: u32, core: &Core) {
        let store = self.source.store.borrow();
        core.announce(|| Happening::Receives {
            message: self.source.message_id(key),
            content: store.message(key),
            from: core.entity(store.slots[key].from),
            inbox: self.source.inbox_id(self.index),
        });
    }
}

impl<M> Inbox<M> {
    /// The address that sends to this inbox.
    #[inline]
    pub fn address(&self) -> Address<M> {
        Address::new(&self.source, self.index)
    }

    /// The entity whose inbox this is.
    pub fn entity(&self) -> Entity {
        self.source.inbox_id(self.index).entity()
    }

    /// The number of deferred messages.
    pub fn len(&self) -> usize {
        self.source.store.borrow().inboxes[self.index as usize].deferred_count as usize
    }

    /// Whether no message is deferred.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn withdraw_notice(&mut self) {
        let ticket = std::mem::replace(&mut self.notice, NONE);
        if ticket != NONE {
            let (waiter, ..) =
                self.source.store.borrow_mut().inboxes[self.index as usize].leave(Ticket(ticket));
            self.source.owner.visit(|core| core.release_wakeup(waiter.wakeup));
        }
    }
}

impl<M: Debug + 'static> futures_core::Stream for Inbox<M> {
    type Item = M;

    #[track_caller]
    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<M>> {
        let this = self.get_mut();
        let core = this.source.owner.core("an inbox");
        this.withdraw_notice();
        core.count_step();
        if let Some(message) = this.try_select(|_| true) {
            return Poll::Ready(Some(message));
        }
        let waiter = Waiter::new(Location::caller(), core.wakeup(context.waker()));
        let wants = Wants { arrivals_only: false, how: How::Notice };
        this.notice = this.source.store_mut(waiter.location()).inboxes[this.index as usize]
            .join(waiter, wants)
            .0;
        let location = waiter.location();
        core.announce(|| Happening::Waits { on: this.awaited(wants), location });
        Poll::Pending
    }
}

impl<M: Debug + 'static> futures_core::FusedStream for Inbox<M> {
    fn is_terminated(&self) -> bool {
        false
    }
}

impl<M> Clone for Inbox<M> {
    fn clone(&self) -> Inbox<M> {
        self.source.add_handle(self.index);
        Inbox { source: self.source.clone(), index: self.index, notice: NONE }
    }
}

impl<M> Drop for Inbox<M> {
    fn drop(&mut self) {
        self.withdraw_notice();
        self.source.remove_handle(self.index);
    }
}

impl<M> Debug for Inbox<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.source.inbox_id(self.index))
    }
}

impl<M> From<&Inbox<M>> for Address<M> {
    fn from(inbox: &Inbox<M>) -> Address<M> {
        inbox.address()
    }
}

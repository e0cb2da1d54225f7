//! Sending: the address of an inbox, and the receipt for a message.

use std::any::Any;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use super::source::MessageSource;
use super::store::{MessageSlot, Stage};
use crate::core::{Core, Entity, Entry, Happening, InboxId, MessageId, Owner, Time, ToTime};

/// Where to send messages so that they reach an [`Inbox`](crate::Inbox). It is cheap to clone, and
/// can travel inside a message.
pub struct Address<M> {
    pub(super) source: Rc<MessageSource<M>>,
    pub(super) inbox: u32,
}

impl<M: Debug + 'static> Address<M> {
    /// Sends a message to arrive at this instant, behind the events already due.
    #[inline]
    #[track_caller]
    pub fn send(&self, message: M) -> Sent {
        self.send_after(Time::ZERO, message)
    }

    /// Sends a message to arrive after `delay`.
    #[inline]
    #[track_caller]
    pub fn send_after(&self, delay: impl ToTime, message: M) -> Sent {
        let location = Location::caller();
        self.source.owner.with(
            "an address",
            location,
            #[inline(always)]
            |core| {
                let arrival = core.due(core.delay(delay, location), location);
                self.send_from(core, (core.running_entity(), None), arrival, message, location)
            },
        )
    }

    /// Sends from an entity, perhaps through a named port.
    #[inline(always)]
    pub(super) fn send_from(
        &self,
        core: &Core,
        (from, port): (u32, Option<&str>),
        arrival: Time,
        message: M,
        location: &'static Location<'static>,
    ) -> Sent {
        let (entry, serial) = self.insert(from, message, arrival, location);
        if arrival != Time::FOREVER {
            core.queue.borrow_mut().push(entry);
        }
        if core.is_observed() {
            self.announce_send(core, entry.key(), arrival, port, location);
        }
        let (owner, recall) = (self.source.owner, Some(recall::<M> as _));
        Sent { owner, entry, serial, recall, not_send: PhantomData }
    }

    /// Puts a message in the pool, and gives its event and its serial number.
    #[inline(always)]
    pub(crate) fn insert(
        &self,
        from: u32,
        message: M,
        arrival: Time,
        location: &Location<'_>,
    ) -> (Entry, u32) {
        let mut store = self.source.store_mut(location);
        store.sent = store.sent.wrapping_add(1);
        let (inbox, serial) = (self.inbox, store.sent);
        let slot = MessageSlot { message, stage: Stage::InFlight, inbox, from, serial };
        (Entry::new(arrival, self.source.number, store.slots.insert(slot, arrival)), serial)
    }

    pub(crate) fn with_message(&self, key: u32, look: impl FnOnce(MessageId, &dyn Debug)) {
        look(self.source.message_id(key), self.source.store.borrow().message(key));
    }

    #[cold]
    fn announce_send(
        &self,
        core: &Core,
        key: u32,
        due: Time,
        port: Option<&str>,
        location: &'static Location<'static>,
    ) {
        let store = self.source.store.borrow();
        core.announce(|| Happening::Sends {
            message: self.source.message_id(key),
            content: store.message(key),
            from: core.entity(store.slots[key].from),
            port,
            to: self.id(),
            due,
            location,
        });
    }
}

impl<M> Address<M> {
    #[inline]
    pub(super) fn new(source: &Rc<MessageSource<M>>, inbox: u32) -> Address<M> {
        source.add_handle(inbox);
        Address { source: source.clone(), inbox }
    }

    /// The entity whose inbox this is.
    pub fn entity(&self) -> Entity {
        self.id().entity()
    }

    #[inline]
    pub(crate) fn owner(&self) -> Owner {
        self.source.owner
    }

    pub(crate) fn id(&self) -> InboxId {
        self.source.inbox_id(self.inbox)
    }
}

impl<M> Clone for Address<M> {
    #[inline]
    fn clone(&self) -> Address<M> {
        Address::new(&self.source, self.inbox)
    }
}

impl<M> Drop for Address<M> {
    #[inline]
    fn drop(&mut self) {
        self.source.remove_handle(self.inbox);
    }
}

impl<M> PartialEq for Address<M> {
    fn eq(&self, other: &Address<M>) -> bool {
        Rc::ptr_eq(&self.source, &other.source) && self.inbox == other.inbox
    }
}

impl<M> Eq for Address<M> {}

impl<M> Hash for Address<M> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.inbox.hash(state);
    }
}

impl<M> Debug for Address<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.id())
    }
}

impl<M> From<&Address<M>> for Address<M> {
    fn from(address: &Address<M>) -> Address<M> {
        address.clone()
    }
}

/// The receipt for a message, with which it can be called back. Dropping it changes nothing.
#[derive(Clone)]
pub struct Sent {
    owner: Owner,
    entry: Entry,
    serial: u32,
    /// Knows the message's type. `None` if a broken link dropped the message.
    recall: Option<fn(&Sent, &Core) -> bool>,
    not_send: PhantomData<Rc<()>>,
}

impl Sent {
    pub(super) fn dropped(owner: Owner) -> Sent {
        Sent { owner, entry: Entry::default(), serial: 0, recall: None, not_send: PhantomData }
    }

    /// Drops the message if it is still on its way, and says whether it was.
    #[track_caller]
    pub fn cancel(&self) -> bool {
        let core = self.owner.core("a message's receipt");
        self.recall.is_some_and(|recall| recall(self, &core))
    }
}

impl Debug for Sent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let due = self.recall.map(|_| self.entry.time);
        f.debug_struct("Sent").field("due", &due).finish()
    }
}

fn recall<M: Debug + 'static>(sent: &Sent, core: &Core) -> bool {
    let (time, number, key) = (sent.entry.time, sent.entry.source(), sent.entry.key());
    let source: &dyn Any = core.source(number);
    let source: &MessageSource<M> = source.downcast_ref().expect("the receipt knows its source");
    let is_ours = |it: &MessageSlot<M>| it.stage == Stage::InFlight && it.serial == sent.serial;
    // The time rules out an old receipt whose serial has come round again.
    let on_its_way =
        time >= core.now.get() && source.store.borrow().slots.get(key).is_some_and(is_ours);
    if on_its_way {
        core.announce(|| Happening::Cancels { message: source.message_id(key) });
        source.recall(key, core);
    }
    on_its_way
}

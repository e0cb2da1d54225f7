//! The source of events for one type of message, as the core and the handles use it.
//!
//! A predicate or a `Debug` impl runs while the store is borrowed for reading. So it may read inboxes,
//! and make, clone and drop handles, which are counted apart; to send or receive is an error. Messages
//! are never dropped during any borrow, since they may hold addresses.

use std::cell::{RefCell, RefMut};
use std::collections::BTreeSet;
use std::fmt::Debug;
use std::panic::Location;
use std::rc::Rc;

use super::store::{Arrival, Mailbox, MessageStore, Stage};
use crate::core::{
    Cause, Core, Entry, Happening, InboxId, MessageId, Owner, Source, Ticket, Time, Waiter, Wakeup,
    fail_at, prefetch,
};

pub(super) struct MessageSource<M> {
    pub owner: Owner,
    pub number: u32,
    pub store: RefCell<MessageStore<M>>,
    handles: RefCell<Handles>,
    /// The inboxes whose messages are being dropped, innermost last.
    dropping: RefCell<Vec<u32>>,
}

#[derive(Default)]
struct Handles {
    /// How many each inbox has.
    counts: Vec<u32>,
    /// Inboxes that have none, but to which messages may still be on their way. Counting those at every
    /// send would cost a cache miss, so they are looked for now and then.
    abandoned: Vec<u32>,
    sweep_at: usize,
    free: Vec<u32>,
}

impl<M> MessageSource<M> {
    /// The store, for an operation that the model makes at `location`.
    #[inline(always)]
    pub fn store_mut(&self, location: &Location<'_>) -> RefMut<'_, MessageStore<M>> {
        self.store.try_borrow_mut().unwrap_or_else(|_| reentered(location))
    }

    /// A new inbox, with one handle.
    pub fn open_inbox(&self, entity: u32, name: u32, location: &Location<'_>) -> u32 {
        let (mut store, handles) = (self.store_mut(location), &mut *self.handles.borrow_mut());
        if handles.abandoned.len() > handles.sweep_at {
            let messages = (0..store.slots.len()).filter_map(|key| store.slots.get(key));
            let awaited =
                messages.map(|slot| slot.inbox).filter(|&it| handles.counts[it as usize] == 0);
            let awaited: BTreeSet<_> = awaited.collect();
            handles.free.extend(handles.abandoned.extract_if(.., |inbox| !awaited.contains(inbox)));
            handles.sweep_at = handles.abandoned.len() + store.slots.len() as usize / 4;
        }
        let inbox = handles.free.pop().unwrap_or_else(|| {
            store.inboxes.push(Mailbox::default());
            handles.counts.push(0);
            handles.counts.len() as u32 - 1
        });
        (store.inboxes[inbox as usize], handles.counts[inbox as usize]) =
            (Mailbox::new(entity, name), 1);
        inbox
    }

    #[inline]
    pub fn add_handle(&self, inbox: u32) {
        let count = &mut self.handles.borrow_mut().counts[inbox as usize];
        *count = count.checked_add(1).expect("more than 2³² handles to one inbox");
    }

    #[inline]
    pub fn remove_handle(&self, inbox: u32) {
        let mut handles = self.handles.borrow_mut();
        handles.counts[inbox as usize] -= 1;
        if handles.counts[inbox as usize] == 0 {
            handles.abandoned.push(inbox);
            drop(handles);
            self.drop_deferred(inbox);
        }
    }

    fn is_abandoned(&self, inbox: u32) -> bool {
        self.handles.borrow().counts[inbox as usize] == 0
    }

    pub fn inbox_id(&self, inbox: u32) -> InboxId {
        let Mailbox { entity, name, .. } = self.store.borrow().inboxes[inbox as usize];
        InboxId::new(self.owner, entity, name)
    }

    pub fn message_id(&self, key: u32) -> MessageId {
        MessageId::new(self.owner.region(), self.number, key)
    }

    /// Takes the oldest message that matches out of the deferred queue.
    #[inline(always)]
    pub fn undefer(
        &self,
        inbox: u32,
        mut matches: impl FnMut(&M) -> bool,
        location: &Location<'_>,
    ) -> Option<Arrival> {
        let (node, _) = self.store.borrow().deferred_in(inbox).find(|(_, it)| matches(it))?;
        Some(self.store_mut(location).undefer(inbox, node))
    }

    /// Offers a message that is in nobody's hands: to all who wait, or to those behind the receiver that
    /// `refused` it.
    #[inline(never)]
    pub fn offer(&self, arrival: Arrival, refused: Option<Ticket>, core: &Core) {
        if self.store.borrow_mut().offer(arrival, refused, core) {
            core.announce(|| {
                let inbox = self.store.borrow().slots[arrival.key].inbox;
                Happening::Defers {
                    message: self.message_id(arrival.key),
                    inbox: self.inbox_id(inbox),
                }
            });
        }
    }

    /// Drops the messages in an inbox that nobody can now read. One may hold the last handle of another
    /// such inbox, and so on, so those are left for the outermost call rather than nested.
    #[inline(never)]
    fn drop_deferred(&self, inbox: u32) {
        if self.store.borrow().inboxes[inbox as usize].deferred_count == 0 {
            return;
        }
        let mut dropping = self.dropping.borrow_mut();
        dropping.push(inbox);
        if dropping.len() > 1 {
            return;
        }
        drop(dropping);
        // However this ends, a later call must find the list empty.
        struct Empty<'a>(&'a RefCell<Vec<u32>>);
        impl Drop for Empty<'_> {
            fn drop(&mut self) {
                self.0.borrow_mut().clear();
            }
        }
        let _empty = Empty(&self.dropping);
        while let Some(inbox) = { self.dropping.borrow().last().copied() } {
            match self.undefer(inbox, |_| true, Location::caller()) {
                Some(arrival) => {
                    let slot = self.store.borrow_mut().slots.remove(arrival.key);
                    drop(slot);
                }
                None => _ = self.dropping.borrow_mut().pop(),
            }
        }
    }
}

#[cold]
fn reentered(location: &Location<'_>) -> ! {
    fail_at(
        location,
        "a predicate or a `Debug` impl of a message may not send, receive or make an inbox for its own \
         type of message; do that before or after",
    )
}

impl<M: Debug + 'static> MessageSource<M> {
    pub fn of(core: &Core) -> Rc<MessageSource<M>> {
        core.source_of(|number| {
            let (store, handles, dropping) =
                (RefCell::new(MessageStore::new()), RefCell::default(), RefCell::default());
            let source =
                Rc::new(MessageSource { owner: core.owner, number, store, handles, dropping });
            core.extension::<MessageSources>().0.borrow_mut().push(source.clone());
            source
        })
    }

    /// Takes back a message in flight. Its entry in the queue keeps the slot until it is discarded.
    #[track_caller]
    pub fn recall(&self, key: u32, core: &Core) {
        let (slot, is_queued) = self.store_mut(Location::caller()).slots.cancel(key);
        if is_queued {
            core.cancel_event();
        }
        drop(slot);
    }

    /// Offers an arrival that no inline receiver was waiting for.
    #[inline(never)]
    fn offer_or_drop(&self, arrival: Arrival, core: &Core) {
        let inbox = self.store.borrow().slots[arrival.key].inbox;
        self.offer(arrival, None, core);
        if self.is_abandoned(inbox) {
            self.drop_deferred(inbox);
        }
    }

    fn cause(&self, key: u32) -> Cause {
        let inbox = self.inbox_id(self.store.borrow().slots[key].inbox);
        Cause::Message { message: self.message_id(key), inbox }
    }

    #[inline(always)]
    fn deliver(&self, key: u32, core: &Core) -> Option<Wakeup> {
        let arrival = Arrival { key, time: core.now.get() };
        let waiter = self.store.borrow_mut().stamp(key, Stage::Arrived).deliver_inline(arrival);
        if waiter.is_none() {
            self.offer_or_drop(arrival, core);
        }
        waiter.map(|waiter| waiter.wakeup)
    }

    #[inline(never)]
    fn deliver_observed(&self, key: u32, core: &Core) -> Option<Wakeup> {
        core.announce(|| Happening::Event { cause: self.cause(key) });
        self.deliver(key, core)
    }
}

impl<M: Debug + 'static> Source for MessageSource<M> {
    fn fire(&self, key: u32, core: &Core) -> Option<Wakeup> {
        if core.is_observed() { self.deliver_observed(key, core) } else { self.deliver(key, core) }
    }

    fn prefetch(&self, upcoming: &[Entry], slots: &mut Vec<u32>) {
        let store = self.store.borrow();
        let keys = upcoming.iter().filter(|it| it.source() == self.number).map(|it| it.key());
        keys.clone().for_each(|key| store.slots.prefetch(key));
        let mailboxes =
            keys.filter_map(|key| Some(&store.inboxes[store.slots.get(key)?.inbox as usize]));
        mailboxes.clone().for_each(|it| prefetch(&it.inline));
        slots.extend(mailboxes.filter_map(|it| it.waiting().next()?.0.wakeup.own()));
    }

    fn discard(&self, key: u32) -> bool {
        self.store.borrow_mut().slots.discard(key)
    }

    fn describe(&self, key: u32) -> Option<(Cause, String)> {
        let text = format!("{:?}", self.store.borrow().slots.get(key)?.message);
        Some((self.cause(key), text))
    }

    fn clear(&self, core: &Core) -> bool {
        if !std::mem::needs_drop::<M>() {
            return false;
        }
        self.store.borrow_mut().reclaim();
        let (inboxes, slots) = {
            let store = self.store.borrow();
            (store.inboxes.len() as u32, store.slots.len())
        };
        let mut found = self.store.borrow().inboxes.iter().any(|it| it.deferred_count > 0);
        (0..inboxes).for_each(|inbox| self.drop_deferred(inbox));
        let stage = |key| self.store.borrow().slots.get(key).map(|it| it.stage);
        for key in (0..slots).filter(|&key| stage(key) == Some(Stage::InFlight)) {
            found = true;
            self.recall(key, core);
        }
        found
    }
}

/// An inbox, for a view.
pub(crate) struct InboxState<'a> {
    pub id: InboxId,
    pub deferred_count: usize,
    pub deferred: &'a mut dyn Iterator<Item = (Time, &'a dyn Debug)>,
    /// Each waiter, and whether it takes only new arrivals.
    pub waiters: &'a mut dyn Iterator<Item = (Waiter, bool)>,
}

trait Inboxes {
    fn for_each(&self, visit: &mut dyn FnMut(InboxState<'_>));
}

#[derive(Default)]
struct MessageSources(RefCell<Vec<Rc<dyn Inboxes>>>);

/// Visits every inbox that has a handle.
pub(crate) fn for_each_inbox(core: &Core, mut visit: impl FnMut(InboxState<'_>)) {
    let sources = core.extension::<MessageSources>().0.borrow().clone();
    sources.iter().for_each(|source| source.for_each(&mut visit));
}

impl<M: Debug> Inboxes for MessageSource<M> {
    fn for_each(&self, visit: &mut dyn FnMut(InboxState<'_>)) {
        let store = self.store.borrow();
        for (inbox, mailbox) in (0..).zip(&store.inboxes).filter(|it| !self.is_abandoned(it.0)) {
            let deferred = store.deferred.iter(mailbox.deferred).map(|node| store.deferred[node]);
            visit(InboxState {
                id: self.inbox_id(inbox),
                deferred_count: mailbox.deferred_count as usize,
                deferred: &mut deferred.map(|it| (it.time, store.message(it.key) as _)),
                waiters: &mut mailbox.waiting(),
            });
        }
    }
}

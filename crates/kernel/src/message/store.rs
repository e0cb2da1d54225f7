//! The inboxes, messages and receivers of one type of message, and the rule that matches them.
//!
//! A message sits unboxed in its slot from sending until it is taken. Once it has arrived it is in
//! exactly one place: its inbox's deferred queue, which is in order of arrival, or the hands or backlog
//! of one receiver. Predicates may borrow from their process, so they cannot be called from here: a
//! message is offered to each receiver in turn, and one that does not want it passes it on.

use std::collections::VecDeque;

use crate::core::{Arena, Core, Line, List, NONE, Pool, Running, Ticket, Time, Waiter};

/// The ticket of the receiver that is kept in its mailbox.
pub(super) const INLINE: Ticket = Ticket(1 << 31);

pub(super) struct MessageStore<M> {
    pub inboxes: Vec<Mailbox>,
    pub slots: Pool<MessageSlot<M>>,
    /// The nodes of the deferred queues.
    pub deferred: Arena<Arrival>,
    pub sent: u32,
}

/// What a plain delivery touches comes first, so that it is in one cache line.
#[derive(Default)]
#[repr(C)]
pub(super) struct Mailbox {
    /// A receiver of any message that found nobody waiting. That is nearly every receiver, and it needs
    /// no node, no links and no cache line of its own.
    pub inline: Option<(Waiter, Receiver)>,
    /// All other receivers, each with the messages that came while it held another. Those wait so as
    /// not to overtake.
    queue: Option<Box<Receivers>>,
    arrivals: u32,
    pub deferred_count: u32,
    pub deferred: List,
    pub entity: u32,
    pub name: u32,
}

type Receivers = Line<(Receiver, VecDeque<Arrival>)>;

pub(super) struct MessageSlot<M> {
    pub message: M,
    pub stage: Stage,
    pub inbox: u32,
    pub from: u32,
    /// In flight, a count of the source's sends; afterwards, of the inbox's arrivals. It wraps.
    pub serial: u32,
}

/// A message that has arrived, and when. Whoever has the message keeps the time, so that the many in
/// flight need no room for it.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Arrival {
    /// First, so that a copy reads the same pieces as were written, which is much quicker.
    pub time: Time,
    pub key: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    InFlight,
    Arrived,
    PutBack,
}

#[derive(Clone, Copy)]
pub(super) struct Receiver {
    /// The message in its hands, unless its key is `NONE`.
    held: Arrival,
    /// The serial of the first arrival that it has not seen.
    unseen: u32,
    wants: Wants,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Wants {
    pub arrivals_only: bool,
    pub how: How,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum How {
    Any,
    /// It has a predicate, and so keeps its place in the queue while it tests a message.
    Matching,
    /// It is a `Stream`, which cannot tell when it is abandoned, and so is only told of messages.
    Notice,
}

fn is_before(serial: u32, other: u32) -> bool {
    (serial.wrapping_sub(other) as i32) < 0
}

impl Receiver {
    #[inline(always)]
    fn new(wants: Wants, unseen: u32) -> Receiver {
        Receiver { held: Arrival { key: NONE, time: Time::ZERO }, unseen, wants }
    }

    #[inline(always)]
    fn held(&self) -> Option<Arrival> {
        (self.held.key != NONE).then_some(self.held)
    }

    /// Whether it may have a message, if its predicate agrees.
    fn may_have<M>(&self, slot: &MessageSlot<M>) -> bool {
        let is_new = slot.stage == Stage::Arrived && !is_before(slot.serial, self.unseen);
        is_new || !self.wants.arrivals_only
    }
}

impl<M> MessageStore<M> {
    pub fn new() -> MessageStore<M> {
        let (inboxes, slots, deferred) = Default::default();
        MessageStore { inboxes, slots, deferred, sent: 0 }
    }

    /// Numbers a message as its inbox's latest arrival.
    #[inline(always)]
    pub fn stamp(&mut self, key: u32, stage: Stage) -> &mut Mailbox {
        let slot = &mut self.slots[key];
        let mailbox = &mut self.inboxes[slot.inbox as usize];
        (slot.serial, slot.stage) = (mailbox.arrivals, stage);
        mailbox.arrivals = mailbox.arrivals.wrapping_add(1);
        mailbox
    }

    /// Gives an arrived message to the first receiver that may want it, or to the first behind the one
    /// that `refused` it; or else defers it. Returns whether it was deferred.
    pub fn offer(&mut self, arrival: Arrival, refused: Option<Ticket>, core: &Core) -> bool {
        let slot = &self.slots[arrival.key];
        let mailbox = &mut self.inboxes[slot.inbox as usize];
        if refused.is_none()
            && mailbox.inline.is_some_and(|it| it.1.may_have(slot))
            && let Some(waiter) = mailbox.deliver_inline(arrival)
        {
            core.wake(waiter.wakeup);
            return false;
        }
        if let Some(queue) = &mut mailbox.queue {
            let mut next = refused.map_or(queue.first(), |ticket| queue.after(ticket));
            while let Some(ticket) = next {
                next = queue.after(ticket);
                let (receiver, backlog) = &mut queue[ticket];
                match receiver.wants.how {
                    _ if !receiver.may_have(slot) => continue,
                    _ if receiver.held().is_some() => backlog.push_back(arrival),
                    How::Notice => {
                        queue.call_in(Running::new(core), ticket);
                        continue;
                    }
                    How::Any => {
                        receiver.held = arrival;
                        queue.call_in(Running::new(core), ticket);
                    }
                    How::Matching => {
                        receiver.held = arrival;
                        core.wake_to_test(queue.waiter(ticket).wakeup);
                    }
                }
                return false;
            }
        }
        self.defer(arrival);
        true
    }

    /// Has a receiver let go of its message and take up the next in its backlog, which it gives.
    pub fn skip(&mut self, inbox: u32, ticket: Ticket) -> Option<Arrival> {
        let (receiver, backlog) = &mut self.inboxes[inbox as usize].queue()[ticket];
        receiver.unseen = self.slots[receiver.held.key].serial.wrapping_add(1);
        receiver.held.key = NONE;
        backlog.pop_front().inspect(|&next| receiver.held = next)
    }

    /// Puts a message in its place in the deferred queue: the back, unless it is coming back.
    fn defer(&mut self, arrival: Arrival) {
        let (time, MessageSlot { inbox, serial, .. }) = (arrival.time, &self.slots[arrival.key]);
        let mailbox = &mut self.inboxes[*inbox as usize];
        mailbox.deferred_count += 1;
        let is_later = |node: u32| {
            let Arrival { key, time: other } = self.deferred[node];
            other > time || (other == time && is_before(*serial, self.slots[key].serial))
        };
        let mut previous = mailbox.deferred.last();
        if previous.is_some_and(is_later) {
            // One that comes back is usually the oldest of all.
            previous = self.deferred.iter(mailbox.deferred).take_while(|&it| !is_later(it)).last();
        }
        let node = self.deferred.insert(arrival);
        self.deferred.insert_after(&mut mailbox.deferred, previous, node);
    }

    /// An inbox's deferred messages, oldest first, each with its node.
    #[inline]
    pub fn deferred_in(&self, inbox: u32) -> impl Iterator<Item = (u32, &M)> {
        let nodes = self.deferred.iter(self.inboxes[inbox as usize].deferred);
        nodes.map(|node| (node, self.message(self.deferred[node].key)))
    }

    #[inline]
    pub fn undefer(&mut self, inbox: u32, node: u32) -> Arrival {
        let mailbox = &mut self.inboxes[inbox as usize];
        mailbox.deferred_count -= 1;
        self.deferred.unlink(&mut mailbox.deferred, node);
        *self.deferred.free(node)
    }

    #[inline]
    pub fn message(&self, key: u32) -> &M {
        &self.slots[key].message
    }

    /// Defers every message that a receiver has. For teardown, since a future may be kept outside any
    /// process.
    pub fn reclaim(&mut self) {
        let mut held = Vec::new();
        for Mailbox { inline, queue, .. } in &mut self.inboxes {
            let mut none = VecDeque::new();
            let queued =
                queue.iter_mut().flat_map(|it| it.values_mut()).map(|it| (&mut it.0, &mut it.1));
            for (receiver, backlog) in
                inline.as_mut().map(|it| (&mut it.1, &mut none)).into_iter().chain(queued)
            {
                held.extend(receiver.held().into_iter().chain(backlog.drain(..)));
                receiver.held.key = NONE;
            }
        }
        held.into_iter().for_each(|arrival| self.defer(arrival));
    }
}

impl Mailbox {
    pub fn new(entity: u32, name: u32) -> Mailbox {
        Mailbox { entity, name, ..Mailbox::default() }
    }

    fn queue(&mut self) -> &mut Receivers {
        self.queue.get_or_insert_default()
    }

    /// Keeps a receiver in the mailbox if it must wait and would be first, and says whether it did.
    #[inline(always)]
    pub fn wait_inline(&mut self, waiter: Waiter, wants: Wants) -> bool {
        let must_wait = wants.how == How::Any && (self.deferred_count == 0 || wants.arrivals_only);
        let is_first = must_wait
            && self.inline.is_none()
            && self.queue.as_ref().is_none_or(|it| it.is_empty());
        if is_first {
            self.inline = Some((waiter, Receiver::new(wants, self.arrivals)));
        }
        is_first
    }

    /// Gives a message to the inline receiver, if that is waiting, and says whom to wake.
    #[inline(always)]
    pub fn deliver_inline(&mut self, arrival: Arrival) -> Option<Waiter> {
        let (waiter, receiver) = self.inline.as_mut().filter(|it| it.1.held.key == NONE)?;
        receiver.held = arrival;
        Some(*waiter)
    }

    /// Removes the inline receiver if it has been given a message, and gives that.
    #[inline(always)]
    pub fn collect_inline(&mut self) -> Option<Arrival> {
        let arrival = self.inline.as_ref()?.1.held()?;
        self.inline = None;
        Some(arrival)
    }

    /// Puts a receiver at the back of the queue.
    #[inline(never)]
    pub fn join(&mut self, waiter: Waiter, wants: Wants) -> Ticket {
        let receiver = Receiver::new(wants, self.arrivals);
        self.queue().join(waiter, 0, (receiver, VecDeque::new()))
    }

    /// The message in the hands of a queued receiver.
    pub fn held_by(&mut self, ticket: Ticket) -> Option<Arrival> {
        self.queue()[ticket].0.held()
    }

    /// Removes a receiver. Gives who it was, the message in its hands, and its backlog.
    pub fn leave(&mut self, ticket: Ticket) -> (Waiter, Option<Arrival>, VecDeque<Arrival>) {
        if ticket == INLINE {
            let (waiter, receiver) = self.inline.take().expect("the ticket is valid");
            return (waiter, receiver.held(), VecDeque::new());
        }
        let (waiter, (receiver, backlog)) =
            (self.queue().waiter(ticket), self.queue().leave(ticket));
        (waiter, receiver.held(), backlog)
    }

    pub fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        match &mut self.inline {
            Some(inline) if ticket == INLINE => inline.0 = waiter,
            _ => self.queue().replace_waiter(ticket, waiter),
        }
    }

    /// Those who wait, in order, and whether each takes only new arrivals.
    pub fn waiting(&self) -> impl Iterator<Item = (Waiter, bool)> {
        let queued = self
            .queue
            .iter()
            .flat_map(|queue| queue.iter().map(|it| (queue.waiter(it), queue[it].0)));
        let inline = self.inline.filter(|it| it.1.held().is_none());
        inline
            .into_iter()
            .chain(queued)
            .map(|(waiter, receiver)| (waiter, receiver.wants.arrivals_only))
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_mailbox_and_a_message_slot_stay_small() {
    assert_eq!((size_of::<Mailbox>(), size_of::<MessageSlot<()>>()), (64, 16));
}

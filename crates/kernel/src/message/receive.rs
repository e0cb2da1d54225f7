//! Waiting for a message.

use std::fmt::Debug;
use std::panic::Location;

use holdup_support::future_around;

use super::store::{Arrival, How, INLINE, Wants};
use super::{Envelope, Inbox};
use crate::core::{Awaited, Core, Owner, Request, Running, Start, Ticket, Wait, Waiter};

/// The future of [`Inbox::recv`], [`Inbox::wait`], [`Inbox::wait_for`] and [`Inbox::select`].
///
/// If it is dropped with a message in its hands, the message goes to the next process in the queue, or
/// back to its old place in the deferred queue. One that has begun keeps its place in the queue even
/// while nothing polls it, and the messages offered to it wait until it is polled or dropped.
#[must_use = "this does nothing until you `.await` it"]
pub struct Receive<'a, M: Debug + 'static, P: FnMut(&M) -> bool>(Wait<ReceiveRequest<'a, M, P>>);

/// The future of [`Receive::envelope`].
#[must_use = "this does nothing until you `.await` it"]
pub struct ReceiveEnvelope<'a, M: Debug + 'static, P: FnMut(&M) -> bool>(
    Wait<ReceiveRequest<'a, M, P>>,
);

impl<'a, M: Debug + 'static, P: FnMut(&M) -> bool> Receive<'a, M, P> {
    #[inline]
    #[track_caller]
    pub(super) fn new(inbox: &'a Inbox<M>, wants: Wants, matches: P) -> Receive<'a, M, P> {
        Receive(Wait::new(ReceiveRequest { inbox, wants, matches }))
    }

    /// Shows this wait at another line, for a library that waits on a model's behalf.
    pub fn on_behalf_of(mut self, location: &'static Location<'static>) -> Receive<'a, M, P> {
        self.0.location = location;
        self
    }

    /// Gives the message with its sender and its time of arrival.
    pub fn envelope(self) -> ReceiveEnvelope<'a, M, P> {
        ReceiveEnvelope(self.0)
    }
}

future_around!(
    #[inline(always)]
    [M: Debug + 'static, P: FnMut(&M) -> bool] Receive<'_, M, P> => M,
    |this, arrival| this.0.request_mut().inbox.open(arrival).message
);

future_around!(
    [M: Debug + 'static, P: FnMut(&M) -> bool] ReceiveEnvelope<'_, M, P> => Envelope<M>,
    |this, arrival| this.0.request_mut().inbox.open(arrival)
);

struct ReceiveRequest<'a, M, P> {
    inbox: &'a Inbox<M>,
    wants: Wants,
    matches: P,
}

impl<M> Inbox<M> {
    pub(super) fn awaited(&self, Wants { arrivals_only, .. }: Wants) -> Awaited {
        Awaited::Message { inbox: self.source.inbox_id(self.index), arrivals_only }
    }
}

impl<M: Debug + 'static, P: FnMut(&M) -> bool> ReceiveRequest<'_, M, P> {
    #[inline(never)]
    fn start_queued(&mut self, sim: Running<'_>, waiter: Waiter) -> Start<Arrival> {
        let Inbox { source, index, .. } = self.inbox;
        if !self.wants.arrivals_only
            && let Some(arrival) = source.undefer(*index, &mut self.matches, waiter.location())
        {
            return Start::Served(self.inbox.announce_receipt(arrival, sim));
        }
        Start::Queued(source.store.borrow_mut().inboxes[*index as usize].join(waiter, self.wants))
    }

    /// Tests a queued receiver's messages in turn, and passes on those that it does not want.
    #[inline(never)]
    fn collect_queued(&mut self, sim: Running<'_>, ticket: Ticket) -> Option<Arrival> {
        let Inbox { ref source, index, .. } = *self.inbox;
        let mut arrival = source.store.borrow_mut().inboxes[index as usize].held_by(ticket)?;
        if self.wants.how == How::Matching {
            while !(self.matches)(source.store.borrow().message(arrival.key)) {
                let next = source.store.borrow_mut().skip(index, ticket);
                source.offer(arrival, Some(ticket), sim.core);
                arrival = next?;
            }
            sim.core.confirm_wake();
        }
        let (.., backlog) = source.store.borrow_mut().inboxes[index as usize].leave(ticket);
        backlog.into_iter().for_each(|arrival| source.offer(arrival, None, sim.core));
        Some(self.inbox.announce_receipt(arrival, sim))
    }
}

impl<M: Debug + 'static, P: FnMut(&M) -> bool> Request for ReceiveRequest<'_, M, P> {
    type Output = Arrival;
    const HANDLE: &'static str = "an inbox";

    #[inline(always)]
    fn owner(&self) -> Owner {
        self.inbox.source.owner
    }

    fn start(&mut self, waiter: Waiter) -> Start<Arrival> {
        self.owner().lend(Self::HANDLE, |sim| self.start_in(sim, waiter))
    }

    fn collect(&mut self, ticket: Ticket) -> Option<Arrival> {
        self.owner().lend(Self::HANDLE, |sim| self.collect_in(sim, ticket))
    }

    #[inline(always)]
    fn start_in(&mut self, sim: Running<'_>, waiter: Waiter) -> Start<Arrival> {
        let Inbox { source, index, .. } = self.inbox;
        if source.store_mut(waiter.location()).inboxes[*index as usize]
            .wait_inline(waiter, self.wants)
        {
            return Start::Queued(INLINE);
        }
        self.start_queued(sim, waiter)
    }

    #[inline(always)]
    fn collect_in(&mut self, sim: Running<'_>, ticket: Ticket) -> Option<Arrival> {
        if ticket != INLINE {
            return self.collect_queued(sim, ticket);
        }
        let Inbox { source, index, .. } = self.inbox;
        let arrival = source.store.borrow_mut().inboxes[*index as usize].collect_inline()?;
        Some(self.inbox.announce_receipt(arrival, sim))
    }

    fn withdraw(&mut self, ticket: Ticket) {
        let Inbox { source, index, .. } = self.inbox;
        let (_, held, backlog) = source.store.borrow_mut().inboxes[*index as usize].leave(ticket);
        for arrival in held.into_iter().chain(backlog) {
            source.offer(arrival, None, &Core::current("recv"));
        }
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        let Inbox { source, index, .. } = self.inbox;
        source.store.borrow_mut().inboxes[*index as usize].replace_waiter(ticket, waiter);
    }

    fn awaited(&self, _: Ticket) -> Awaited {
        self.inbox.awaited(self.wants)
    }
}

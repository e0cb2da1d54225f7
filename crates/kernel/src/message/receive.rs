//! Waiting for a message.

use std::collections::VecDeque;
use std::fmt::Debug;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_core::FusedFuture;

use super::office::{How, Wants};
use super::{Envelope, Inbox};
use crate::executor::{Kernel, NONE, Owner};
use crate::observe::Awaited;
use crate::waiting::{Request, Start, Ticket, Wait, Waiter, future_around};

/// The future of [`Inbox::recv`], [`Inbox::wait`], [`Inbox::wait_for`] and [`Inbox::select`].
///
/// If it is dropped with a message in its hands, the message goes to the next process in line, or
/// back to its old place in the deferred queue. One that has begun keeps its place in line even
/// while nothing polls it, and the messages offered to it wait until it is polled or dropped.
#[must_use = "this does nothing until you `.await` it"]
pub struct Receive<'a, M: Debug + 'static, P: FnMut(&M) -> bool>(Wait<Ask<'a, M, P>>);

/// The future of [`Receive::envelope`].
#[must_use = "this does nothing until you `.await` it"]
pub struct ReceiveEnvelope<'a, M: Debug + 'static, P: FnMut(&M) -> bool>(Wait<Ask<'a, M, P>>);

impl<'a, M: Debug + 'static, P: FnMut(&M) -> bool> Receive<'a, M, P> {
    #[inline]
    #[track_caller]
    pub(super) fn new(inbox: &'a Inbox<M>, wants: Wants, matches: P) -> Receive<'a, M, P> {
        Receive(Wait::new(Ask { inbox, wants, matches }))
    }

    /// Gives the message with its sender and its time of arrival.
    pub fn envelope(self) -> ReceiveEnvelope<'a, M, P> {
        ReceiveEnvelope(self.0)
    }
}

impl<M: Debug + 'static, P: FnMut(&M) -> bool> Future for Receive<'_, M, P> {
    type Output = M;

    #[inline]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<M> {
        Pin::new(&mut self.get_mut().0).poll(context).map(|envelope| envelope.message)
    }
}

impl<M: Debug + 'static, P: FnMut(&M) -> bool> FusedFuture for Receive<'_, M, P> {
    fn is_terminated(&self) -> bool {
        self.0.is_terminated()
    }
}

future_around!([M: Debug + 'static, P: FnMut(&M) -> bool] ReceiveEnvelope<'_, M, P> => Envelope<M>);

struct Ask<'a, M, P> {
    inbox: &'a Inbox<M>,
    wants: Wants,
    matches: P,
}

impl<M> Inbox<M> {
    pub(super) fn awaited(&self, Wants { arrivals_only, .. }: Wants) -> Awaited {
        Awaited::Message { inbox: self.office.inbox_id(self.index), arrivals_only }
    }
}

impl<M: Debug + 'static, P: FnMut(&M) -> bool> Ask<'_, M, P> {
    /// Tests a receiver's letters in turn, passing on those that it does not want, and gives the
    /// one to take, if any.
    fn choose(&mut self, node: u32, mut letter: u32, kernel: &Kernel) -> Option<u32> {
        let office = &self.inbox.office;
        while !(self.matches)(office.post.borrow().message(letter)) {
            let mut post = office.post.borrow_mut();
            let (next, serial) = (post.receivers.next(node), post.letters[letter].serial);
            let following = post.backlogs.get_mut(&node).and_then(VecDeque::pop_front);
            let receiver = &mut post.receivers[node];
            (receiver.letter, receiver.unseen) =
                (following.unwrap_or(NONE), serial.wrapping_add(1));
            drop(post);
            office.offer(letter, Some(next), kernel);
            letter = following?;
        }
        Some(letter)
    }

    #[inline(never)]
    fn collect_match(&mut self, node: u32, letter: u32, kernel: &Kernel) -> Option<Envelope<M>> {
        let letter = self.choose(node, letter, kernel)?;
        kernel.speak_up();
        self.inbox.office.post.borrow_mut().dismiss(self.inbox.index, node);
        self.inbox.office.pass_on_backlog(node, kernel);
        Some(self.inbox.open(letter, kernel))
    }
}

/// Lends the kernel to a request, which `Wait` only ever calls inside its simulation.
#[inline(always)]
fn entered<T>(work: impl FnOnce(&Kernel) -> T) -> T {
    Kernel::with("recv", std::panic::Location::caller(), work)
}

impl<M: Debug + 'static, P: FnMut(&M) -> bool> Request for Ask<'_, M, P> {
    type Output = Envelope<M>;
    const HANDLE: &'static str = "an inbox";

    #[inline]
    fn owner(&self) -> Owner {
        self.inbox.office.owner
    }

    #[inline]
    fn start(&mut self, waiter: Waiter) -> Start<Envelope<M>> {
        let Inbox { office, index, .. } = self.inbox;
        if !self.wants.arrivals_only
            && let Some(letter) = office.find(*index, &mut self.matches)
        {
            office.post.borrow_mut().undefer(*index, letter);
            return Start::Served(entered(|kernel| self.inbox.open(letter, kernel)));
        }
        Start::Queued(Ticket(office.post.borrow_mut().enlist(*index, waiter, self.wants)))
    }

    #[inline]
    fn collect(&mut self, Ticket(node): Ticket) -> Option<Envelope<M>> {
        let mut post = self.inbox.office.post.borrow_mut();
        let letter = Some(post.receivers[node].letter).filter(|&letter| letter != NONE)?;
        if self.wants.how == How::Matching {
            drop(post);
            return entered(|kernel| self.collect_match(node, letter, kernel));
        }
        post.dismiss(self.inbox.index, node);
        drop(post);
        Some(entered(|kernel| self.inbox.open(letter, kernel)))
    }

    fn withdraw(&mut self, Ticket(node): Ticket) {
        let letter = self.inbox.office.post.borrow_mut().dismiss(self.inbox.index, node);
        if letter != NONE {
            let kernel = Kernel::current("recv");
            self.inbox.office.offer(letter, None, &kernel);
            self.inbox.office.pass_on_backlog(node, &kernel);
        }
    }

    fn replace_waiter(&mut self, Ticket(node): Ticket, waiter: Waiter) {
        self.inbox.office.post.borrow_mut().receivers[node].waiter = waiter;
    }

    fn awaited(&self) -> Awaited {
        self.inbox.awaited(self.wants)
    }
}

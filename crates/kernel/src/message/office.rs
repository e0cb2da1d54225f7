//! The post office for one type of message, as the kernel and the handles use it.
//!
//! Messages are never dropped while `post` is borrowed, since they may hold addresses.

use std::cell::RefCell;
use std::fmt::Debug;

use super::post::{Mailbox, Post, Stage};
use crate::Time;
use crate::executor::{InboxState, Kernel, Owner, Source, Wakeup, prefetch};
use crate::observe::{Cause, Happening, InboxId, MessageId};
use crate::queue::Entry;

pub(super) struct Office<M> {
    pub owner: Owner,
    pub source: u32,
    pub post: RefCell<Post<M>>,
}

impl<M> Office<M> {
    pub fn new(owner: Owner, source: u32) -> Office<M> {
        Office { owner, source, post: RefCell::default() }
    }

    pub fn inbox_id(&self, inbox: u32) -> InboxId {
        let Mailbox { entity, name, .. } = self.post.borrow().inboxes[inbox as usize];
        InboxId::new(self.owner, entity, name)
    }

    pub fn message_id(&self, letter: u32) -> MessageId {
        MessageId::new(self.source, letter)
    }

    /// Takes the oldest letter whose message matches out of the deferred queue.
    #[inline(always)]
    pub fn undefer(&self, inbox: u32, mut matches: impl FnMut(&M) -> bool) -> Option<u32> {
        let post = self.post.borrow();
        let deferred = post.inboxes[inbox as usize].deferred;
        let letter = post.letters.iter(deferred).find(|&letter| matches(post.message(letter)))?;
        drop(post);
        self.post.borrow_mut().undefer(inbox, letter);
        Some(letter)
    }

    /// Offers a letter that is in nobody's hands: to the whole line, or to those behind the
    /// receiver that `refused` it.
    #[inline(never)]
    pub fn offer(&self, letter: u32, refused: Option<u32>, kernel: &Kernel) {
        let mut post = self.post.borrow_mut();
        let inbox = post.letters[letter].inbox;
        let deferred = match refused {
            Some(node) => post.pass_on(letter, node, kernel),
            None => post.offer(letter, kernel),
        };
        drop(post);
        if deferred {
            let message = self.message_id(letter);
            kernel.announce(|| Happening::Defers { message, inbox: self.inbox_id(inbox) });
        }
    }

    /// Offers again whatever a dismissed receiver had yet to look at.
    pub fn pass_on_backlog(&self, node: u32, kernel: &Kernel) {
        let backlog = self.post.borrow_mut().backlogs.remove(&node);
        backlog.into_iter().flatten().for_each(|letter| self.offer(letter, None, kernel));
    }

    #[inline]
    pub fn remove_user(&self, inbox: u32) {
        let mut post = self.post.borrow_mut();
        let mailbox = &mut post.inboxes[inbox as usize];
        mailbox.users -= 1;
        if mailbox.users == 0 {
            post.abandoned.push(inbox);
            drop(post);
            self.drop_deferred(inbox);
        }
    }

    /// Drops the messages in an inbox that has no handles, since nobody can now read them.
    #[inline(never)]
    fn drop_deferred(&self, inbox: u32) {
        while let Some(letter) = self.undefer(inbox, |_| true) {
            let message = self.post.borrow_mut().open(letter);
            drop(message);
        }
    }
}

impl<M: Debug + 'static> Office<M> {
    /// Takes back a letter in flight. Its entry in the queue keeps the node until it is discarded.
    pub fn recall(&self, letter: u32, kernel: &Kernel) {
        let mut post = self.post.borrow_mut();
        let recalled = &mut post.letters[letter];
        let (message, arrival) = (recalled.message.take(), recalled.arrival);
        drop(post);
        if arrival == Time::FOREVER {
            self.discard(letter);
        } else {
            kernel.core.borrow_mut().cancel_event();
        }
        drop(message);
    }

    fn cause(&self, letter: u32) -> Cause {
        let inbox = self.inbox_id(self.post.borrow().letters[letter].inbox);
        Cause::Message { message: self.message_id(letter), inbox }
    }
}

impl<M: Debug + 'static> Source for Office<M> {
    fn happen(&self, letter: u32, kernel: &Kernel) -> Option<Wakeup> {
        kernel.announce(move || Happening::Event { cause: self.cause(letter) });
        let mut post = self.post.borrow_mut();
        let mailbox = post.stamp(letter, Stage::Arrived);
        if let Some(waiter) = mailbox.hand_to_resident(letter) {
            return Some(waiter.wakeup);
        }
        let inbox = post.letters[letter].inbox;
        drop(post);
        self.offer(letter, None, kernel);
        if self.post.borrow().inboxes[inbox as usize].users == 0 {
            self.drop_deferred(inbox);
        }
        None
    }

    fn foresee(&self, upcoming: &[Entry], slots: &mut Vec<u32>) {
        let post = self.post.borrow();
        let letters = upcoming.iter().filter(|it| it.source() == self.source);
        let letters = letters.map(|entry| &post.letters[entry.key()]);
        letters.clone().for_each(prefetch);
        let mailboxes = letters.map(|letter| &post.inboxes[letter.inbox as usize]);
        mailboxes.clone().for_each(prefetch);
        slots.extend(mailboxes.filter_map(|it| post.waiting(it).next()?.waiter.wakeup.own()));
    }

    fn discard(&self, letter: u32) -> bool {
        let mut post = self.post.borrow_mut();
        let cancelled = post.letters[letter].message.is_none();
        if cancelled {
            post.letters.free(letter);
        }
        cancelled
    }

    fn describe(&self, letter: u32) -> Option<(Cause, String)> {
        let text = format!("{:?}", self.post.borrow().letters[letter].message.as_ref()?);
        Some((self.cause(letter), text))
    }

    fn inboxes(&self, entity: Option<u32>, visit: &mut dyn FnMut(InboxState<'_>)) {
        let post = self.post.borrow();
        for (inbox, mailbox) in post.inboxes.iter().enumerate() {
            if mailbox.users == 0 || entity.is_some_and(|entity| entity != mailbox.entity) {
                continue;
            }
            let deferred = post.letters.iter(mailbox.deferred);
            visit(InboxState {
                id: self.inbox_id(inbox as u32),
                deferred_count: mailbox.deferred_count as usize,
                deferred: &mut deferred.map(|it| (post.letters[it].arrival, post.message(it) as _)),
                waiters: &mut post.waiting(mailbox).map(|it| (it.waiter, it.wants.arrivals_only)),
            });
        }
    }

    fn clear(&self) -> bool {
        if !std::mem::needs_drop::<M>() {
            return false;
        }
        let kernel = Kernel::current("drop");
        let mut found = false;
        self.post.borrow_mut().reclaim();
        let letters = self.post.borrow().letters.len();
        for letter in 0..letters {
            let mut post = self.post.borrow_mut();
            if post.letters[letter].message.is_none() {
                continue;
            }
            found = true;
            if post.letters[letter].stage == Stage::InFlight {
                drop(post);
                self.recall(letter, &kernel);
            } else {
                let inbox = post.letters[letter].inbox;
                post.undefer(inbox, letter);
                let message = post.open(letter);
                drop(post);
                drop(message);
            }
        }
        found
    }
}

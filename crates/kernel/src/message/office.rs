//! The post office for one type of message: all its inboxes, letters and receivers.
//!
//! A message sits unboxed in its letter from sending until it is taken. An arrived letter is in
//! exactly one place: its inbox's deferred queue, which is in order of arrival, or the hands or
//! backlog of one receiver. Predicates may borrow from their process, so the office cannot call
//! them: it offers the letter to each receiver in turn, and one that does not want it passes it on.
//!
//! Messages are never dropped while `post` is borrowed, since they may hold addresses.

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::fmt::Debug;
use std::num::NonZeroU32;

use slab::Slab;

use crate::Time;
use crate::executor::{InboxState, Kernel, NONE, Owner, Source};
use crate::observe::{Cause, Happening, InboxId, MessageId};
use crate::waiting::{Arena, List, Waiter};

pub(super) struct Office<M> {
    pub owner: Owner,
    pub source: u32,
    pub post: RefCell<Post<M>>,
}

pub(super) struct Post<M> {
    pub inboxes: Slab<Mailbox>,
    pub letters: Arena<Letter<M>>,
    pub receivers: Arena<Receiver>,
    /// By receiver, the letters that came while it held another. They wait so as not to overtake.
    pub backlogs: BTreeMap<u32, VecDeque<u32>>,
    pub sent: u32,
}

pub(super) struct Mailbox {
    pub entity: u32,
    pub name: u32,
    /// Its handles and its letters in flight. It is freed with the last.
    pub users: NonZeroU32,
    pub arrivals: u32,
    pub deferred: List,
    pub deferred_count: u32,
    pub receivers: List,
}

pub(super) struct Letter<M> {
    /// `None` once taken or cancelled.
    pub message: Option<M>,
    pub in_flight: bool,
    pub put_back: bool,
    pub inbox: u32,
    pub from: u32,
    pub arrival: Time,
    /// In flight, a count of the office's sends; afterwards, of the inbox's arrivals. It wraps.
    pub serial: u32,
}

pub(super) struct Receiver {
    pub waiter: Waiter,
    pub wants: Wants,
    /// The letter in its hands, or `NONE`.
    pub letter: u32,
    /// The serial of the first arrival that it has not seen.
    pub unseen: u32,
    pub in_line: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Wants {
    pub arrivals_only: bool,
    pub how: How,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum How {
    Any,
    /// It has a predicate, and so keeps its place in line while it looks at a letter.
    Matching,
    /// It is a `Stream`, which cannot tell when it is abandoned, and so is only told of mail.
    Notice,
}

fn is_before(serial: u32, other: u32) -> bool {
    (serial.wrapping_sub(other) as i32) < 0
}

impl<M> Letter<M> {
    /// Whether a receiver may have it, if its predicate agrees.
    #[inline]
    pub fn suits(&self, wants: Wants, unseen: u32) -> bool {
        !(wants.arrivals_only && (self.put_back || is_before(self.serial, unseen)))
    }
}

impl<M> Post<M> {
    /// Gives an arrived letter to the first receiver from `next` on that may want it, or else
    /// defers it. Returns whether it was deferred.
    #[inline(always)]
    pub fn offer(&mut self, letter: u32, mut next: Option<u32>, kernel: &Kernel) -> bool {
        let offered = &self.letters[letter];
        let inbox = offered.inbox;
        let mailbox = &mut self.inboxes[inbox as usize];
        while let Some(node) = next {
            next = self.receivers.next(node);
            let receiver = &mut self.receivers[node];
            if !offered.suits(receiver.wants, receiver.unseen) {
                continue;
            }
            if receiver.letter != NONE {
                self.add_to_backlog(node, letter);
                return false;
            }
            let (how, wakeup) = (receiver.wants.how, receiver.waiter.wakeup);
            if how != How::Notice {
                receiver.letter = letter;
            }
            if how == How::Matching {
                kernel.wake_quietly(wakeup);
                return false;
            }
            receiver.in_line = false;
            self.receivers.unlink(&mut mailbox.receivers, node);
            kernel.wake(wakeup);
            if how == How::Any {
                return false;
            }
        }
        self.defer(letter);
        true
    }

    #[cold]
    fn add_to_backlog(&mut self, node: u32, letter: u32) {
        self.backlogs.entry(node).or_default().push_back(letter);
    }

    /// Puts a letter in its place in the deferred queue: the back, unless it is coming back.
    #[inline(never)]
    fn defer(&mut self, letter: u32) {
        let Letter { inbox, arrival, serial, .. } = self.letters[letter];
        let mailbox = &mut self.inboxes[inbox as usize];
        mailbox.deferred_count += 1;
        let is_later = |other: u32| {
            let other = &self.letters[other];
            other.arrival > arrival || (other.arrival == arrival && is_before(serial, other.serial))
        };
        let mut previous = mailbox.deferred.last();
        if previous.is_some_and(is_later) {
            // One that comes back is usually the oldest of all.
            previous = self.letters.iter(mailbox.deferred).take_while(|&it| !is_later(it)).last();
        }
        self.letters.insert_after(&mut mailbox.deferred, previous, letter);
    }

    #[inline]
    pub fn undefer(&mut self, inbox: u32, letter: u32) {
        let mailbox = &mut self.inboxes[inbox as usize];
        mailbox.deferred_count -= 1;
        self.letters.unlink(&mut mailbox.deferred, letter);
    }

    #[inline]
    pub fn message(&self, letter: u32) -> &M {
        self.letters[letter].message.as_ref().expect("the letter has not been taken")
    }

    /// Numbers a letter as its inbox's latest arrival, and gives the first receiver in line.
    #[inline]
    pub fn stamp(&mut self, letter: u32) -> Option<u32> {
        let letter = &mut self.letters[letter];
        let Mailbox { arrivals, receivers, .. } = &mut self.inboxes[letter.inbox as usize];
        letter.serial = std::mem::replace(arrivals, arrivals.wrapping_add(1));
        letter.in_flight = false;
        receivers.first()
    }

    /// Takes a receiver out of line for good, and gives the letter that was in its hands.
    #[inline]
    pub fn dismiss(&mut self, inbox: u32, node: u32) -> u32 {
        if self.receivers[node].in_line {
            self.receivers.unlink(&mut self.inboxes[inbox as usize].receivers, node);
        }
        self.receivers.free(node);
        std::mem::replace(&mut self.receivers[node].letter, NONE)
    }

    /// Empties every line and defers every letter that a receiver holds. For teardown, since a
    /// future may be kept outside any process.
    fn reclaim(&mut self) {
        self.inboxes.iter_mut().for_each(|(_, mailbox)| mailbox.receivers = List::default());
        for node in 0..self.receivers.len() {
            self.receivers[node].in_line = false;
            let held = std::mem::replace(&mut self.receivers[node].letter, NONE);
            let backlog = self.backlogs.remove(&node).into_iter().flatten();
            backlog.chain((held != NONE).then_some(held)).for_each(|letter| self.defer(letter));
        }
    }

    #[inline]
    pub fn enlist(&mut self, inbox: u32, waiter: Waiter, wants: Wants) -> u32 {
        let mailbox = &mut self.inboxes[inbox as usize];
        let node = self.receivers.insert(Receiver {
            waiter,
            wants,
            letter: NONE,
            unseen: mailbox.arrivals,
            in_line: true,
        });
        self.receivers.push_back(&mut mailbox.receivers, node);
        node
    }

    #[inline]
    pub fn add_user(&mut self, inbox: u32) {
        let users = &mut self.inboxes[inbox as usize].users;
        *users = users.checked_add(1).expect("more than 2³² handles to one inbox");
    }

    /// Returns false if that was the last user, and the inbox is to be closed.
    #[inline]
    fn remove_user(&mut self, inbox: u32) -> bool {
        let users = &mut self.inboxes[inbox as usize].users;
        NonZeroU32::new(users.get() - 1).map(|fewer| *users = fewer).is_some()
    }
}

impl<M> Office<M> {
    pub fn new(owner: Owner, source: u32) -> Office<M> {
        let (inboxes, letters, receivers, backlogs) = Default::default();
        let post = RefCell::new(Post { inboxes, letters, receivers, backlogs, sent: 0 });
        Office { owner, source, post }
    }

    pub fn inbox_id(&self, inbox: u32) -> InboxId {
        let Mailbox { entity, name, .. } = self.post.borrow().inboxes[inbox as usize];
        InboxId::new(self.owner, entity, name)
    }

    pub fn message_id(&self, letter: u32) -> MessageId {
        MessageId::new(self.source, letter)
    }

    /// The oldest deferred letter whose message matches.
    #[inline]
    pub fn find(&self, inbox: u32, mut matches: impl FnMut(&M) -> bool) -> Option<u32> {
        let post = self.post.borrow();
        let deferred = post.inboxes[inbox as usize].deferred;
        post.letters.iter(deferred).find(|&letter| matches(post.message(letter)))
    }

    /// Offers a letter that is in nobody's hands, from the head of the line or from `start`.
    #[inline]
    pub fn offer(&self, letter: u32, start: Option<Option<u32>>, kernel: &Kernel) {
        let mut post = self.post.borrow_mut();
        let inbox = post.letters[letter].inbox;
        let start = start.unwrap_or(post.inboxes[inbox as usize].receivers.first());
        let deferred = post.offer(letter, start, kernel);
        drop(post);
        if deferred {
            self.announce_deferral(letter, inbox, kernel);
        }
    }

    #[inline]
    fn announce_deferral(&self, letter: u32, inbox: u32, kernel: &Kernel) {
        let defers = move || Happening::Defers {
            message: self.message_id(letter),
            inbox: self.inbox_id(inbox),
        };
        kernel.announce(defers);
    }

    /// Offers again whatever a dismissed receiver had yet to look at.
    pub fn pass_on_backlog(&self, node: u32, kernel: &Kernel) {
        let backlog = self.post.borrow_mut().backlogs.remove(&node);
        backlog.into_iter().flatten().for_each(|letter| self.offer(letter, None, kernel));
    }

    #[inline]
    pub fn remove_user(&self, inbox: u32) {
        let in_use = self.post.borrow_mut().remove_user(inbox);
        if !in_use {
            self.close(inbox);
        }
    }

    /// Frees an inbox that nothing refers to, and the messages that nobody can now read.
    #[inline(never)]
    fn close(&self, inbox: u32) {
        let mut deferred = self.post.borrow_mut().inboxes.remove(inbox as usize).deferred;
        while let Some(letter) = deferred.first() {
            let mut post = self.post.borrow_mut();
            post.letters.unlink(&mut deferred, letter);
            post.letters.free(letter);
            let message = post.letters[letter].message.take();
            drop(post);
            drop(message);
        }
    }
}

impl<M: Debug + 'static> Office<M> {
    /// Takes back a letter in flight. Its entry in the queue keeps the node until it is discarded.
    pub fn recall(&self, letter: u32, kernel: &Kernel) {
        let mut post = self.post.borrow_mut();
        let recalled = &mut post.letters[letter];
        let (message, inbox, arrival) = (recalled.message.take(), recalled.inbox, recalled.arrival);
        drop(post);
        if arrival == Time::FOREVER {
            self.discard(letter);
        } else {
            kernel.core.borrow_mut().cancel_event();
        }
        self.remove_user(inbox);
        drop(message);
    }

    fn cause(&self, letter: u32) -> Cause {
        let inbox = self.inbox_id(self.post.borrow().letters[letter].inbox);
        Cause::Message { message: self.message_id(letter), inbox }
    }
}

impl<M: Debug + 'static> Source for Office<M> {
    fn happen(&self, letter: u32, kernel: &Kernel) {
        kernel.announce(move || Happening::Event { cause: self.cause(letter) });
        let mut post = self.post.borrow_mut();
        let inbox = post.letters[letter].inbox;
        let first = post.stamp(letter);
        let deferred = post.offer(letter, first, kernel);
        let in_use = post.remove_user(inbox);
        drop(post);
        if deferred {
            self.announce_deferral(letter, inbox, kernel);
        }
        if !in_use {
            self.close(inbox);
        }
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
        let wanted = |(_, mailbox): &(_, &Mailbox)| entity.is_none_or(|it| it == mailbox.entity);
        for (inbox, mailbox) in post.inboxes.iter().filter(wanted) {
            let deferred = post.letters.iter(mailbox.deferred);
            let receivers = post.receivers.iter(mailbox.receivers).map(|it| &post.receivers[it]);
            visit(InboxState {
                id: self.inbox_id(inbox as u32),
                deferred_count: mailbox.deferred_count as usize,
                deferred: &mut deferred.map(|it| (post.letters[it].arrival, post.message(it) as _)),
                waiters: &mut receivers.map(|it| (it.waiter, it.wants.arrivals_only)),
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
            if post.letters[letter].in_flight && post.letters[letter].message.is_some() {
                drop(post);
                self.recall(letter, &kernel);
                found = true;
            } else if let Some(message) = post.letters[letter].message.take() {
                let inbox = post.letters[letter].inbox;
                post.undefer(inbox, letter);
                post.letters.free(letter);
                drop(post);
                drop(message);
                found = true;
            }
        }
        found
    }
}

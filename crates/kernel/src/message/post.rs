//! The books of a post office: inboxes, letters and receivers, and the rule that matches them.
//!
//! A message sits unboxed in its letter from sending until it is taken. An arrived letter is in
//! exactly one place: its inbox's deferred queue, which is in order of arrival, or the hands or
//! backlog of one receiver. Predicates may borrow from their process, so they cannot be called from
//! here: a letter is offered to each receiver in turn, and one that does not want it passes it on.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::Time;
use crate::executor::{Kernel, NONE};
use crate::waiting::{Arena, List, Waiter};

/// The node number of the receiver that lives in its mailbox.
const RESIDENT: u32 = 1 << 31;

pub(super) struct Post<M> {
    pub inboxes: Vec<Mailbox>,
    /// Inboxes that have no handles, but to which letters may still be on their way. Counting
    /// those at every send would cost a cache miss, so they are looked for now and then.
    pub abandoned: Vec<u32>,
    sweep_at: usize,
    free: Vec<u32>,
    pub letters: Arena<Letter<M>>,
    receivers: Arena<Receiver>,
    /// By receiver, the letters that came while it held another. They wait so as not to overtake.
    pub backlogs: BTreeMap<u32, VecDeque<u32>>,
    pub sent: u32,
}

#[derive(Default)]
pub(super) struct Mailbox {
    pub entity: u32,
    pub name: u32,
    /// The number of its handles.
    pub users: u32,
    arrivals: u32,
    pub deferred: List,
    pub deferred_count: u32,
    /// A receiver of any message that found the line empty, and so is at its head. That is nearly
    /// every receiver, and it needs no node, no links and no cache line of its own.
    resident: Option<Receiver>,
    line: List,
}

pub(super) struct Letter<M> {
    /// `None` once taken or cancelled.
    pub message: Option<M>,
    pub stage: Stage,
    pub inbox: u32,
    pub from: u32,
    pub arrival: Time,
    /// In flight, a count of the office's sends; afterwards, of the inbox's arrivals. It wraps.
    pub serial: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    InFlight,
    Arrived,
    PutBack,
}

#[derive(Clone, Copy)]
pub(super) struct Receiver {
    pub waiter: Waiter,
    pub wants: Wants,
    /// The letter in its hands, or `NONE`.
    pub letter: u32,
    /// The serial of the first arrival that it has not seen.
    pub unseen: u32,
    in_line: bool,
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

impl Receiver {
    /// Whether it may have a letter, if its predicate agrees.
    fn may_have<M>(&self, letter: &Letter<M>) -> bool {
        let is_new = letter.stage == Stage::Arrived && !is_before(letter.serial, self.unseen);
        is_new || !self.wants.arrivals_only
    }
}

impl<M> Default for Post<M> {
    fn default() -> Post<M> {
        let (inboxes, abandoned, free, letters, receivers, backlogs) = Default::default();
        Post { inboxes, abandoned, sweep_at: 0, free, letters, receivers, backlogs, sent: 0 }
    }
}

impl<M> Post<M> {
    /// A new inbox, with one user.
    pub fn open_inbox(&mut self, entity: u32, name: u32) -> u32 {
        if self.abandoned.len() > self.sweep_at {
            self.free_abandoned();
        }
        let inbox = self.free.pop().unwrap_or_else(|| {
            self.inboxes.push(Mailbox::default());
            self.inboxes.len() as u32 - 1
        });
        self.inboxes[inbox as usize] = Mailbox { entity, name, users: 1, ..Mailbox::default() };
        inbox
    }

    fn free_abandoned(&mut self) {
        let letters = (0..self.letters.len()).map(|letter| &self.letters[letter]);
        let awaited = letters.filter(|it| it.message.is_some()).map(|letter| letter.inbox);
        let awaited: BTreeSet<_> =
            awaited.filter(|&it| self.inboxes[it as usize].users == 0).collect();
        self.free.extend(self.abandoned.extract_if(.., |inbox| !awaited.contains(inbox)));
        self.sweep_at = self.abandoned.len() + self.letters.len() as usize / 4;
    }

    #[inline]
    pub fn add_user(&mut self, inbox: u32) {
        let users = &mut self.inboxes[inbox as usize].users;
        *users = users.checked_add(1).expect("more than 2³² handles to one inbox");
    }

    /// Numbers a letter as its inbox's latest arrival.
    #[inline(always)]
    pub fn stamp(&mut self, letter: u32, stage: Stage) -> &mut Mailbox {
        let letter = &mut self.letters[letter];
        let mailbox = &mut self.inboxes[letter.inbox as usize];
        (letter.serial, letter.stage) = (mailbox.arrivals, stage);
        mailbox.arrivals = mailbox.arrivals.wrapping_add(1);
        mailbox
    }

    /// Gives an arrived letter to the first receiver that may want it, or else defers it. Returns
    /// whether it was deferred.
    pub fn offer(&mut self, letter: u32, kernel: &Kernel) -> bool {
        let mailbox = &mut self.inboxes[self.letters[letter].inbox as usize];
        let may_have = mailbox.resident.is_some_and(|it| it.may_have(&self.letters[letter]));
        if may_have && let Some(waiter) = mailbox.hand_to_resident(letter) {
            kernel.wake(waiter.wakeup);
            return false;
        }
        let first = mailbox.line.first();
        self.offer_from(letter, first, kernel)
    }

    /// Offers a letter that a receiver does not want to those behind it.
    pub fn pass_on(&mut self, letter: u32, node: u32, kernel: &Kernel) -> bool {
        self.offer_from(letter, self.receivers.next(node), kernel)
    }

    fn offer_from(&mut self, letter: u32, mut next: Option<u32>, kernel: &Kernel) -> bool {
        while let Some(node) = next {
            next = self.receivers.next(node);
            let (receiver, offered) = (&mut self.receivers[node], &self.letters[letter]);
            if !receiver.may_have(offered) {
                continue;
            }
            if receiver.letter != NONE {
                self.backlogs.entry(node).or_default().push_back(letter);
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
            self.receivers.unlink(&mut self.inboxes[offered.inbox as usize].line, node);
            kernel.wake(wakeup);
            if how == How::Any {
                return false;
            }
        }
        self.defer(letter);
        true
    }

    /// Puts a letter in its place in the deferred queue: the back, unless it is coming back.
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

    /// Frees a letter that is in no queue, and gives its message, sender and time of arrival.
    #[inline(always)]
    pub fn open(&mut self, letter: u32) -> (M, u32, Time) {
        let opened = self.letters.free(letter);
        (opened.message.take().expect("a letter is opened once"), opened.from, opened.arrival)
    }

    /// Puts a receiver at the back of an inbox's line, and gives its node.
    #[inline(always)]
    pub fn enlist(&mut self, inbox: u32, waiter: Waiter, wants: Wants) -> u32 {
        let mailbox = &mut self.inboxes[inbox as usize];
        let receiver =
            Receiver { waiter, wants, letter: NONE, unseen: mailbox.arrivals, in_line: true };
        if wants.how == How::Any && mailbox.resident.is_none() && mailbox.line.first().is_none() {
            mailbox.resident = Some(receiver);
            return RESIDENT;
        }
        self.enlist_in_line(inbox, receiver)
    }

    #[inline(never)]
    fn enlist_in_line(&mut self, inbox: u32, receiver: Receiver) -> u32 {
        let node = self.receivers.insert(receiver);
        self.receivers.push_back(&mut self.inboxes[inbox as usize].line, node);
        node
    }

    #[inline(always)]
    pub fn receiver(&mut self, inbox: u32, node: u32) -> &mut Receiver {
        match node {
            RESIDENT => self.inboxes[inbox as usize].resident.as_mut().expect("it is enlisted"),
            _ => &mut self.receivers[node],
        }
    }

    /// Takes a receiver out of line for good.
    #[inline(always)]
    pub fn dismiss(&mut self, inbox: u32, node: u32) {
        match node {
            RESIDENT => self.inboxes[inbox as usize].resident = None,
            _ => self.dismiss_from_line(inbox, node),
        }
    }

    #[inline(never)]
    fn dismiss_from_line(&mut self, inbox: u32, node: u32) {
        if self.receivers[node].in_line {
            self.receivers.unlink(&mut self.inboxes[inbox as usize].line, node);
        }
        self.receivers.free(node).letter = NONE;
    }

    /// Those who wait on an inbox, from the head of its line.
    pub fn waiting<'a>(&'a self, mailbox: &'a Mailbox) -> impl Iterator<Item = &'a Receiver> {
        let in_line = self.receivers.iter(mailbox.line).map(|node| &self.receivers[node]);
        mailbox.resident.iter().filter(|resident| resident.in_line).chain(in_line)
    }

    /// Empties every line and defers every letter that a receiver holds. For teardown, since a
    /// future may be kept outside any process.
    pub fn reclaim(&mut self) {
        let mut held: Vec<_> = std::mem::take(&mut self.backlogs).into_values().flatten().collect();
        let mut empty_hands = |receiver: &mut Receiver| {
            receiver.in_line = false;
            held.extend(
                Some(std::mem::replace(&mut receiver.letter, NONE)).filter(|&it| it != NONE),
            );
        };
        for mailbox in &mut self.inboxes {
            mailbox.line = List::default();
            mailbox.resident.iter_mut().for_each(&mut empty_hands);
        }
        (0..self.receivers.len()).for_each(|node| empty_hands(&mut self.receivers[node]));
        held.into_iter().for_each(|letter| self.defer(letter));
    }
}

impl Mailbox {
    /// Gives a letter to the resident, if that is waiting, and says whom to wake.
    #[inline(always)]
    pub fn hand_to_resident(&mut self, letter: u32) -> Option<Waiter> {
        let resident = self.resident.as_mut().filter(|resident| resident.in_line)?;
        (resident.letter, resident.in_line) = (letter, false);
        Some(resident.waiter)
    }
}

#[test]
fn a_mailbox_and_a_letter_stay_small() {
    assert_eq!((size_of::<Mailbox>(), size_of::<Letter<()>>()), (60, 24));
}

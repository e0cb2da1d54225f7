//! The wait queue: waiters in order of priority, and of joining among equals.

use std::collections::BTreeMap;
use std::ops::{Bound, Index, IndexMut};

use super::{Arena, List, Ticket, Waiter};
use crate::core::{Core, Running};

/// A queue of waiters, each with a value that says what it wants or what it has been given.
///
/// A waiter [`join`](Line::join)s, is [`call`](Line::call)ed when its turn comes, and
/// [`collect`](Line::collect)s its value when it runs; it may [`leave`](Line::leave) at any point
/// before that. Each costs O(1), or O(log p) with p distinct priorities in the queue. Index the queue
/// with a ticket to reach its value.
#[doc(alias = "WaitQueue")]
pub struct Line<T> {
    places: Arena<Place<T>>,
    /// Those of priority 0, which is all that most queues ever see.
    plain: List,
    ranked: BTreeMap<i32, List>,
    len: usize,
}

struct Place<T> {
    waiter: Waiter,
    priority: i32,
    called: bool,
    value: Option<T>,
}

impl<T> Default for Line<T> {
    fn default() -> Line<T> {
        Line { places: Arena::default(), plain: List::default(), ranked: BTreeMap::new(), len: 0 }
    }
}

impl<T> Line<T> {
    /// The number still waiting to be called.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether nobody is waiting to be called.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Joins behind all with the same or a lower priority number.
    #[inline(always)]
    pub fn join(&mut self, waiter: Waiter, priority: i32, value: T) -> Ticket {
        let (places, list, node) = self.admit(waiter, priority, value);
        places.push_back(list, node);
        Ticket(node)
    }

    /// Joins ahead of all with the same priority.
    pub fn join_ahead(&mut self, waiter: Waiter, priority: i32, value: T) -> Ticket {
        let (places, list, node) = self.admit(waiter, priority, value);
        places.insert_after(list, None, node);
        Ticket(node)
    }

    #[inline(always)]
    fn admit(
        &mut self,
        waiter: Waiter,
        priority: i32,
        value: T,
    ) -> (&mut Arena<Place<T>>, &mut List, u32) {
        self.len += 1;
        let node =
            self.places.insert(Place { waiter, priority, called: false, value: Some(value) });
        let list = match priority {
            0 => &mut self.plain,
            _ => list_of(&mut self.ranked, priority),
        };
        (&mut self.places, list, node)
    }

    /// The waiter at the head of the queue.
    #[inline(always)]
    pub fn first(&self) -> Option<Ticket> {
        if self.ranked.is_empty() { self.plain.first().map(Ticket) } else { self.first_after(None) }
    }

    /// The priority of the waiter at the head of the queue.
    #[inline(always)]
    pub fn first_priority(&self) -> Option<i32> {
        if self.ranked.is_empty() {
            return (!self.is_empty()).then_some(0);
        }
        self.first_after(None).map(|first| self.priority(first))
    }

    /// The waiter behind one that has not been called.
    #[inline(always)]
    pub fn after(&self, Ticket(node): Ticket) -> Option<Ticket> {
        let next_priority = || match self.places[node].priority {
            0 if self.ranked.is_empty() => None,
            priority => self.first_after(Some(priority)),
        };
        self.places.next(node).map(Ticket).or_else(next_priority)
    }

    #[inline(never)]
    fn first_after(&self, priority: Option<i32>) -> Option<Ticket> {
        let from = priority.map_or(Bound::Unbounded, Bound::Excluded);
        let ranked = self.ranked.range((from, Bound::Unbounded)).next();
        let plain_is_next = priority < Some(0) && ranked.is_none_or(|(&priority, _)| priority > 0);
        let plain = self.plain.first().filter(|_| plain_is_next);
        plain.or_else(|| ranked?.1.first()).map(Ticket)
    }

    /// Those waiting to be called, from the head of the queue.
    pub fn iter(&self) -> impl Iterator<Item = Ticket> {
        std::iter::successors(self.first(), |&ticket| self.after(ticket))
    }

    /// Takes a waiter out of the queue and wakes it. Its value waits to be collected.
    #[inline]
    pub fn call(&mut self, ticket: Ticket) {
        Core::with("Line::call", self.waiter(ticket).location(), |core| {
            self.call_in(Running::new(core), ticket)
        });
    }

    /// Like [`call`](Line::call), for a caller that has the simulation in hand.
    #[inline(always)]
    pub fn call_in(&mut self, sim: Running<'_>, Ticket(node): Ticket) {
        let place = &mut self.places[node];
        assert!(!std::mem::replace(&mut place.called, true), "a waiter was called twice");
        let (wakeup, priority) = (place.waiter.wakeup, place.priority);
        self.unlink(node, priority);
        sim.core.wake(wakeup);
    }

    /// Every value, called or not, in no order.
    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.places.values_mut().filter_map(|place| place.value.as_mut())
    }

    /// Whether the waiter has been called.
    #[inline]
    pub fn is_called(&self, Ticket(node): Ticket) -> bool {
        self.places[node].called
    }

    /// The value of a waiter that has been called, after which its ticket is spent.
    #[inline(always)]
    pub fn collect(&mut self, ticket: Ticket) -> Option<T> {
        if self.is_called(ticket) { Some(self.leave(ticket)) } else { None }
    }

    /// The value of a waiter, called or not, after which its ticket is spent.
    #[inline(always)]
    pub fn leave(&mut self, Ticket(node): Ticket) -> T {
        let place = &mut self.places[node];
        let value = place.value.take().expect(SPENT);
        if !place.called {
            let priority = place.priority;
            self.unlink(node, priority);
        }
        self.places.free(node);
        value
    }

    #[inline(always)]
    fn unlink(&mut self, node: u32, priority: i32) {
        self.len -= 1;
        match priority {
            0 => self.places.unlink(&mut self.plain, node),
            priority => self.unlink_ranked(node, priority),
        }
    }

    #[inline(never)]
    fn unlink_ranked(&mut self, node: u32, priority: i32) {
        let list = self.ranked.get_mut(&priority).expect("every waiter is in its priority's list");
        self.places.unlink(list, node);
        if list.first().is_none() {
            self.ranked.remove(&priority);
        }
    }

    /// Who holds the ticket.
    #[inline]
    pub fn waiter(&self, Ticket(node): Ticket) -> Waiter {
        self.places[node].waiter
    }

    /// The priority that the waiter joined with.
    #[inline]
    pub fn priority(&self, Ticket(node): Ticket) -> i32 {
        self.places[node].priority
    }

    /// For [`Request::replace_waiter`](super::Request::replace_waiter).
    pub fn replace_waiter(&mut self, Ticket(node): Ticket, waiter: Waiter) {
        self.places[node].waiter = waiter;
    }
}

#[inline(never)]
fn list_of(ranked: &mut BTreeMap<i32, List>, priority: i32) -> &mut List {
    ranked.entry(priority).or_default()
}

const SPENT: &str = "the ticket is spent";

impl<T> Index<Ticket> for Line<T> {
    type Output = T;
    #[inline]
    fn index(&self, Ticket(node): Ticket) -> &T {
        self.places[node].value.as_ref().expect(SPENT)
    }
}

impl<T> IndexMut<Ticket> for Line<T> {
    #[inline]
    fn index_mut(&mut self, Ticket(node): Ticket) -> &mut T {
        self.places[node].value.as_mut().expect(SPENT)
    }
}

impl<T> std::fmt::Debug for Line<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Line").field("len", &self.len).finish_non_exhaustive()
    }
}

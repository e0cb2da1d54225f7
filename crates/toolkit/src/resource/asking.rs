//! A visit to a resource's desk that gives joint requests their turn afterwards.

use holdup_kernel::extend::{Owner, Request, Start, Ticket, Waiter};
use holdup_kernel::observe::Awaited;

use super::joint::settle;
use super::units::{Claim, Units};
use crate::desk::{Stock, TurnedAway, Visit};

/// Even being served can help a joint request, since pre-emption may free more than was needed.
pub(super) struct Asking<'a>(pub Visit<'a, Claim>);

impl Request for Asking<'_> {
    type Output = Result<usize, TurnedAway>;
    const HANDLE: &'static str = Units::HANDLE;

    #[inline]
    fn owner(&self) -> Owner {
        self.0.owner()
    }

    #[inline(always)]
    fn start(&mut self, waiter: Waiter) -> Start<Self::Output> {
        let start = self.0.start(waiter);
        settle(self.0.desk);
        start
    }

    #[inline(always)]
    fn collect(&mut self, ticket: Ticket) -> Option<Self::Output> {
        let answer = self.0.collect(ticket);
        settle(self.0.desk);
        answer
    }

    fn withdraw(&mut self, ticket: Ticket) {
        self.0.withdraw(ticket);
        settle(self.0.desk);
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        self.0.replace_waiter(ticket, waiter);
    }

    fn awaited(&self, ticket: Ticket) -> Awaited {
        self.0.awaited(ticket)
    }
}

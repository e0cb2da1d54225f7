//! The one future behind every wait in a queue.
//!
//! Cancel safety is settled here: a request that was queued is either collected or withdrawn,
//! exactly once.

mod line;
mod list;

use std::fmt;
use std::panic::Location;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use futures_core::FusedFuture;

use super::{Awaited, Core, Happening, Owner, ProcessId, Running, Wakeup};
pub use line::Line;
pub(crate) use list::{Arena, List};

/// One process's request to something that may keep it waiting.
///
/// Every method is called inside the request's own simulation.
pub trait Request {
    /// What the process is given in the end.
    type Output;

    /// What to call the thing if it is used in the wrong simulation, as in "a resource".
    const HANDLE: &'static str;

    /// The simulation that the thing belongs to.
    fn owner(&self) -> Owner;

    /// Serves the request at once, or puts `waiter` in the queue.
    fn start(&mut self, waiter: Waiter) -> Start<Self::Output>;

    /// What the waiter has been given, if its turn has come. The ticket is then spent.
    fn collect(&mut self, ticket: Ticket) -> Option<Self::Output>;

    /// Leaves the queue. Anything given but not collected must go back to where it was.
    fn withdraw(&mut self, ticket: Ticket);

    /// The future has moved to another process or combinator, which is the one to wake now.
    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter);

    /// What is being waited for. Called only if someone is watching.
    fn awaited(&self, ticket: Ticket) -> Awaited;

    /// What [`Wait`] calls in place of [`start`](Request::start). Override it if having the simulation
    /// in hand saves time.
    #[inline(always)]
    fn start_in(&mut self, _sim: Running<'_>, waiter: Waiter) -> Start<Self::Output> {
        self.start(waiter)
    }

    /// The same, for [`collect`](Request::collect).
    #[inline(always)]
    fn collect_in(&mut self, _sim: Running<'_>, ticket: Ticket) -> Option<Self::Output> {
        self.collect(ticket)
    }
}

/// How a [`Request`] starts.
#[derive(Debug)]
pub enum Start<T> {
    /// There was no need to wait.
    Served(T),
    /// It is in the queue.
    Queued(Ticket),
}

/// A waiter's place in a [`Line`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ticket(pub(crate) u32);

impl Ticket {
    /// The least of all tickets, to start a range of them.
    pub const FIRST: Ticket = Ticket(0);

    // Lines stop short of these numbers.
    const NOT_STARTED: Ticket = Ticket(u32::MAX);
    const SPENT: Ticket = Ticket(u32::MAX - 1);
}

/// Who is waiting, and at which line of the model. It is valid while its ticket is.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
pub struct Waiter {
    location: &'static Location<'static>,
    pub(crate) wakeup: Wakeup,
}

impl Waiter {
    pub(crate) fn new(location: &'static Location<'static>, wakeup: Wakeup) -> Waiter {
        Waiter { location, wakeup }
    }

    /// The line of the model that waits.
    #[inline]
    pub fn location(self) -> &'static Location<'static> {
        self.location
    }

    /// The process that waits.
    #[inline]
    pub fn process(self) -> Option<ProcessId> {
        Core::try_with(|core| core.live_process(core.slot_behind(self.wakeup)))?
    }
}

impl fmt::Debug for Waiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Waiter({})", self.location())
    }
}

/// The future of a [`Request`]. Dropping it withdraws the request.
#[must_use = "this does nothing until you `.await` it"]
pub struct Wait<R: Request> {
    request: R,
    pub(crate) location: &'static Location<'static>,
    ticket: Ticket,
    wakeup: Wakeup,
}

impl<R: Request> Wait<R> {
    /// A wait at the caller's line.
    #[inline]
    #[track_caller]
    pub fn new(request: R) -> Wait<R> {
        Wait::at(request, Location::caller())
    }

    /// A wait at a line that was noted earlier.
    #[inline]
    pub fn at(request: R, location: &'static Location<'static>) -> Wait<R> {
        Wait { request, location, ticket: Ticket::NOT_STARTED, wakeup: Wakeup::process(0) }
    }

    /// The line of the model that waits.
    #[inline]
    pub fn location(&self) -> &'static Location<'static> {
        self.location
    }

    /// The request, for setting options on it before the first poll.
    #[inline]
    pub fn request_mut(&mut self) -> &mut R {
        &mut self.request
    }

    #[inline(always)]
    fn start(&mut self, sim: Running<'_>, wakeup: Wakeup) -> Poll<R::Output> {
        let location = self.location;
        self.ticket = Ticket::SPENT;
        // Before the request, so that a stall unwinds with nothing half done.
        sim.core.count_step();
        match self.request.start_in(sim, Waiter { location, wakeup }) {
            Start::Served(output) => Poll::Ready(output),
            Start::Queued(ticket) => {
                (self.ticket, self.wakeup) = (ticket, wakeup);
                Poll::Pending
            }
        }
    }

    /// For a wait that is observed, is polled by a combinator, or is in the wrong simulation.
    #[inline(never)]
    fn poll_any(&mut self, waker: &Waker) -> Poll<R::Output> {
        self.request.owner().with(R::HANDLE, self.location, |core| match self.ticket {
            Ticket::SPENT => Poll::Pending,
            Ticket::NOT_STARTED => {
                let wakeup = core.wakeup(waker);
                let poll = self.start(Running::new(core), wakeup);
                let Wait { ref request, ticket, location, .. } = *self;
                match poll {
                    Poll::Ready(_) => core.release_wakeup(wakeup),
                    Poll::Pending => {
                        core.announce(|| Happening::Waits { on: request.awaited(ticket), location })
                    }
                }
                poll
            }
            _ => self.check(Running::new(core), waker),
        })
    }

    #[inline(always)]
    fn check(&mut self, sim: Running<'_>, waker: &Waker) -> Poll<R::Output> {
        if let Some(output) = self.request.collect_in(sim, self.ticket) {
            self.ticket = Ticket::SPENT;
            sim.core.release_wakeup(self.wakeup);
            return Poll::Ready(output);
        }
        self.follow(sim.core, waker);
        Poll::Pending
    }

    /// Follows the future if it has moved to another process or combinator.
    #[inline(never)]
    fn follow(&mut self, core: &Core, waker: &Waker) {
        let wakeup = core.wakeup(waker);
        if wakeup != self.wakeup {
            self.request.replace_waiter(self.ticket, Waiter { location: self.location, wakeup });
            core.release_wakeup(std::mem::replace(&mut self.wakeup, wakeup));
        }
    }

    #[inline(never)]
    fn withdraw(&mut self) {
        self.request.owner().visit(|core| {
            self.request.withdraw(self.ticket);
            core.release_wakeup(self.wakeup);
        });
    }
}

// The request is never pinned.
impl<R: Request> Unpin for Wait<R> {}

impl<R: Request> Future for Wait<R> {
    type Output = R::Output;

    #[inline(always)]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<R::Output> {
        let (this, waker) = (self.get_mut(), context.waker());
        this.request.owner().if_unobserved(
            #[inline(always)]
            |sim| {
                if let Some(sim) = sim {
                    if this.ticket < Ticket::SPENT {
                        return this.check(sim, waker);
                    } else if this.ticket == Ticket::NOT_STARTED
                        && let Some((slot, _)) = sim.core.running_behind(waker)
                    {
                        return this.start(sim, Wakeup::process(slot));
                    }
                }
                this.poll_any(waker)
            },
        )
    }
}

impl<R: Request> FusedFuture for Wait<R> {
    fn is_terminated(&self) -> bool {
        self.ticket == Ticket::SPENT
    }
}

impl<R: Request> Drop for Wait<R> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.ticket < Ticket::SPENT {
            self.withdraw();
        }
    }
}

impl<R: Request> fmt::Debug for Wait<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Wait({})", self.location)
    }
}

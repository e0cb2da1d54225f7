//! Holding units of a resource, and hearing that they were taken away.

use std::fmt;
use std::panic::Location;
use std::rc::{Rc, Weak};

use futures_core::FusedFuture;
use holdup_kernel::extend::{Owner, Part, Request, Running, Start, Ticket, Wait, Waiter, fail_at};
use holdup_kernel::observe::Awaited;
use holdup_kernel::{ProcessId, Time, race};
use holdup_support::{fused, future_around};

use super::units::{self, Units, some_of};
use crate::resource_core::{ResourceCore, Stock};

/// Units of a [`Resource`](super::Resource). Dropping the permit gives them back.
#[must_use = "the units go back as soon as this is dropped; keep it with `let _permit = …`"]
pub struct Permit {
    pub(super) core: Rc<ResourceCore<Units>>,
    pub(super) key: usize,
}

/// A permit's units went to a request of a better priority.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Preempted {
    /// The process that took them, if a process did.
    pub by: Option<ProcessId>,
    /// When.
    pub at: Time,
    /// How long the loser had had them.
    pub held_for: Time,
}

impl fmt::Display for Preempted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "pre-empted at {}", self.at)?;
        self.by.map_or(Ok(()), |by| write!(f, " by {by}"))
    }
}

impl std::error::Error for Preempted {}

impl Permit {
    /// Gives the units back; the same as dropping it.
    pub fn release(self) {}

    /// How many units it was given.
    pub fn units(&self) -> usize {
        self.core.stock().holdings[self.key].units
    }

    /// How its units were taken away, if they have been.
    pub fn lost(&self) -> Option<Preempted> {
        self.core.stock().preemption.as_ref()?.tenures[self.key].lost
    }

    /// From now on, its units cannot be taken away.
    pub fn protect(&self) {
        self.core.change(|units, _| units.protect(self.key));
    }

    /// Waits until the units are taken away. The resource must be pre-emptive.
    #[track_caller]
    pub fn preempted(&self) -> Preemption<'_> {
        Preemption(Wait::new(Watch(self)))
    }

    /// Waits for `work`, but cancels it if the units are taken away first. If both have happened
    /// by the time the process runs, the work counts as done, and [`lost`](Permit::lost) tells of
    /// the loss.
    #[track_caller]
    pub fn during<F: IntoFuture>(
        &self,
        work: F,
    ) -> impl FusedFuture<Output = Result<F::Output, Preempted>> {
        let location = Location::caller();
        fused(async move {
            if self.core.stock().preemption.is_none() {
                return Ok(work.await);
            }
            self.lost().map_or(Ok(()), Err)?;
            race! {
                done = work => Ok(done),
                loss = Wait::at(Watch(self), location) => Err(loss),
            }
        })
    }
}

impl Drop for Permit {
    #[inline]
    fn drop(&mut self) {
        self.core.owner.if_unobserved(
            #[inline(always)]
            |sim| match sim {
                Some(sim) => self.give_back(sim),
                None => self.announce_and_give_back(),
            },
        );
    }
}

impl Permit {
    #[inline(always)]
    fn give_back(&self, sim: Running<'_>) {
        self.core.change_in(
            sim,
            Location::caller(),
            #[inline(always)]
            |units, now| units.release(self.key, now),
        );
    }

    #[inline(never)]
    fn announce_and_give_back(&self) {
        let ResourceCore { owner, name, .. } = &*self.core;
        owner.enter(|| {
            self.core.announce_release(
                || self.lost().is_none() && self.units() > 0,
                || match self.lost() {
                    None => format!("releases {}", some_of(self.units(), name)),
                    Some(loss) => format!("has lost {name}, {loss}"),
                },
            );
            owner.lend(Units::HANDLE, |sim| self.give_back(sim));
        });
    }
}

impl fmt::Debug for Permit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Permit({})", self.core.name)
    }
}

/// The future of [`Permit::preempted`].
#[must_use = "this does nothing until you `.await` it"]
pub struct Preemption<'a>(Wait<Watch<'a>>);

future_around!([] Preemption<'_> => Preempted);

/// Lets views and reports see who waits to hear of a loss.
pub(super) struct Watchers(Weak<ResourceCore<Units>>);

impl Watchers {
    pub fn new(core: &Rc<ResourceCore<Units>>) -> Rc<Watchers> {
        let watchers = Rc::new(Watchers(Rc::downgrade(core)));
        core.owner.register(&watchers);
        watchers
    }
}

impl Part for Watchers {
    fn name(&self) -> String {
        self.0.upgrade().map(|core| core.name.clone()).unwrap_or_default()
    }

    fn kind(&self) -> &'static str {
        "pre-emption"
    }

    fn waiting(&self) -> Vec<(Waiter, String)> {
        let Some(core) = self.0.upgrade() else { return Vec::new() };
        let units = core.stock();
        let Some(line) = units.preemption.as_ref().map(|it| &it.watchers) else {
            return Vec::new();
        };
        line.iter().map(|ticket| (line.waiter(ticket), loss_of(&core.name))).collect()
    }
}

fn loss_of(name: &str) -> String {
    format!("pre-emption from {name}")
}

struct Watch<'a>(&'a Permit);

impl Watch<'_> {
    fn with<T>(&self, work: impl FnOnce(&mut units::Preemption) -> T) -> Option<T> {
        self.0.core.change(|units, _| units.preemption.as_deref_mut().map(work))
    }
}

impl Request for Watch<'_> {
    type Output = Preempted;
    const HANDLE: &'static str = Units::HANDLE;

    fn owner(&self) -> Owner {
        self.0.core.owner
    }

    fn start(&mut self, waiter: Waiter) -> Start<Preempted> {
        if let Some(loss) = self.0.lost() {
            return Start::Served(loss);
        }
        let ticket = self.with(|preemption| {
            let ticket = preemption.watchers.join(waiter, 0, ());
            preemption.watched.insert((self.0.key, ticket));
            ticket
        });
        Start::Queued(ticket.unwrap_or_else(|| {
            let (name, advice) = (&self.0.core.name, "make it with `.preemptive()`");
            fail_at(waiter.location(), format_args!("{name} never pre-empts; {advice}"))
        }))
    }

    fn collect(&mut self, ticket: Ticket) -> Option<Preempted> {
        self.0.lost().inspect(|_| self.withdraw(ticket))
    }

    fn withdraw(&mut self, ticket: Ticket) {
        self.with(|preemption| {
            preemption.watchers.leave(ticket);
            preemption.watched.remove(&(self.0.key, ticket));
        });
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        self.with(|preemption| preemption.watchers.replace_waiter(ticket, waiter));
    }

    fn awaited(&self, _: Ticket) -> Awaited {
        let name = self.0.core.name.clone();
        Awaited::Part { what: loss_of(&name), name }
    }
}

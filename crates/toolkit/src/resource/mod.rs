//! Resources: a number of like units that processes take, use and give back.

mod joint;
mod permit;
mod permits;
mod units;

use std::fmt::{self, Display};
use std::rc::Rc;

use holdup_kernel::extend::{Wait, fail, fail_at};
use holdup_support::future_around;

use crate::resource_core::{PendingRequest, ResourceCore, TurnedAway};
pub use joint::{AcquireAll, Need, acquire_all};
use permit::Watchers;
pub use permit::{Permit, Preempted, Preemption};
pub use permits::Permits;
use units::{Claim, Units};

/// A number of like units, such as tellers or machines, with a queue of processes that wait for
/// them. Clones are the same resource.
///
/// The queue is in order of priority, lower first, and then first come, first served. Nobody passes
/// the head of the queue, even with a request small enough to be met.
///
/// ```
/// # use holdup::prelude::*;
/// async fn customer(tellers: Resource) {
///     let _teller = tellers.acquire().await;
///     hold(4).await;
/// }
///
/// let report = Sim::new(|| {
///     let tellers = Resource::new("tellers", 2);
///     for _ in 0..3 {
///         spawn(customer(tellers.clone()));
///     }
/// })
/// .run()?;
/// assert_eq!(report.end_time(), 8);
/// assert_eq!(report.figure("tellers.utilisation"), Some(0.75));
/// # Ok::<(), SimError>(())
/// ```
#[derive(Clone)]
pub struct Resource(Rc<ResourceCore<Units>>);

impl Resource {
    /// A resource with `capacity` units, all free.
    #[track_caller]
    pub fn new(name: impl Display, capacity: usize) -> Resource {
        Resource(ResourceCore::new("Resource::new", name.to_string(), |now| {
            Units::new(capacity, now)
        }))
    }

    /// Serves the latest arrival first, among those of equal priority.
    #[must_use = "keep the resource that this returns"]
    pub fn lifo(self) -> Resource {
        self.0.set_lifo();
        self
    }

    /// Lets at most `limit` wait. Ask with [`or_turned_away`](Acquire::or_turned_away): a plain
    /// `acquire` that finds the queue full is an error.
    #[doc(alias = "queue_limit")]
    #[must_use = "keep the resource that this returns"]
    pub fn line_limit(self, limit: usize) -> Resource {
        self.0.set_limit(limit);
        self
    }

    /// Lets the request at the head of the queue take units from holders of a strictly worse
    /// priority, if that frees enough. The worst lose first and, among equals, those that asked
    /// last. A loser loses all the units of its permit, and hears of it through
    /// [`Permit::during`].
    #[must_use = "keep the resource that this returns"]
    #[track_caller]
    pub fn preemptive(self) -> Resource {
        if self.in_use() > 0 || self.waiting() > 0 || self.0.stock().joint.is_some() {
            fail(format_args!("{} is in use; make it pre-emptive first", self.0.name));
        }
        if self.0.stock().preemption.is_none() {
            let preemption = Box::new(units::Preemption::new(
                Watchers::new(&self.0),
                self.0.stock().holdings.len(),
            ));
            self.0.change(|units, _| units.preemption = Some(preemption));
        }
        self
    }

    /// Says that the capacity may grow to `most`, so that a request for that many waits. A request
    /// for more than a resource has ever had is otherwise an error, unless it has never had any.
    #[must_use = "keep the resource that this returns"]
    #[track_caller]
    pub fn grows_to(self, most: usize) -> Resource {
        self.0.change(|units, _| units.most = units.most.max(most));
        self
    }

    /// Leaves the resource out of the report, for one inside a part that reports for itself.
    #[must_use = "keep the resource that this returns"]
    pub fn unreported(self) -> Resource {
        self.0.set_unreported();
        self
    }

    /// Waits for one unit.
    #[inline]
    #[track_caller]
    pub fn acquire(&self) -> Acquire<'_> {
        self.acquire_many(1)
    }

    /// Waits for several units, and takes them all at once.
    #[inline]
    #[track_caller]
    pub fn acquire_many(&self, units: usize) -> Acquire<'_> {
        Acquire(Wait::new(PendingRequest::new(&self.0, Claim::new(units))))
    }

    /// Takes one unit if [`acquire`](Resource::acquire) would not have to wait.
    #[track_caller]
    #[must_use = "the unit goes back as soon as this is dropped; keep it with `if let Some(_permit) = …`"]
    pub fn try_acquire(&self) -> Option<Permit> {
        self.try_acquire_many(1)
    }

    /// Takes several units if [`acquire_many`](Resource::acquire_many) would not have to wait.
    #[track_caller]
    #[must_use = "the units go back as soon as this is dropped; keep it with `if let Some(_permit) = …`"]
    pub fn try_acquire_many(&self, units: usize) -> Option<Permit> {
        let key = self.0.serve_now(&mut Claim::new(units))?;
        Some(Permit { core: self.0.clone(), key })
    }

    /// Changes the number of units. No holder is disturbed: a cut takes effect as units come back.
    #[track_caller]
    pub fn set_capacity(&self, capacity: usize) {
        self.0.announce(|| format!("sets the capacity of {} to {capacity}", self.0.name));
        self.0.change(|units, now| units.set_capacity(capacity, now));
    }

    /// The resource's name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The number of units.
    pub fn capacity(&self) -> usize {
        self.0.stock().capacity
    }

    /// How many units are taken. After a cut in capacity, it may be more than that.
    pub fn in_use(&self) -> usize {
        self.0.stock().busy
    }

    /// How many units are free.
    pub fn available(&self) -> usize {
        self.0.stock().available()
    }

    /// How many requests are in the queue. Those of [`acquire_all`] stand in no queue.
    pub fn waiting(&self) -> usize {
        self.0.waiting()
    }
}

impl fmt::Debug for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Resource({})", self.0.name)
    }
}

/// The future of [`Resource::acquire`]. Dropping it leaves the queue.
#[must_use = "this does nothing until you `.await` it"]
pub struct Acquire<'a>(Wait<PendingRequest<'a, Claim>>);

impl<'a> Acquire<'a> {
    /// Lower priorities are served first. The default is 0.
    #[inline]
    #[track_caller]
    pub fn priority(mut self, priority: i32) -> Acquire<'a> {
        let request = self.0.request_mut();
        request.check_not_queued();
        request.priority = priority;
        self
    }

    /// Joins the queue ahead of all with the same priority, even if it is at its limit: for work
    /// that was pre-empted, and has waited its turn once.
    pub fn ahead(mut self) -> Acquire<'a> {
        self.0.request_mut().ahead = true;
        self
    }

    /// Gives up at once if the queue is at its [`line_limit`](Resource::line_limit).
    pub fn or_turned_away(self) -> AcquireOrTurnedAway<'a> {
        AcquireOrTurnedAway(self.0)
    }
}

future_around!(#[inline(always)] [] Acquire<'_> => Permit, |this, answer| {
    let (location, core) = (this.0.location(), this.0.request_mut().core);
    match answer {
        Ok(key) => Permit { core: core.clone(), key },
        Err(TurnedAway) => {
            let advice = "ask with `.acquire().or_turned_away()`";
            fail_at(location, format_args!("the line for {} is full; {advice}", core.name))
        }
    }
});

/// The future of [`Acquire::or_turned_away`].
#[must_use = "this does nothing until you `.await` it"]
pub struct AcquireOrTurnedAway<'a>(Wait<PendingRequest<'a, Claim>>);

future_around!([] AcquireOrTurnedAway<'_> => Result<Permit, TurnedAway>, |this, answer| {
    answer.map(|key| Permit { core: this.0.request_mut().core.clone(), key })
});

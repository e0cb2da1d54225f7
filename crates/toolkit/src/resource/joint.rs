//! Taking units of several resources at once, or none.
//!
//! A joint request stands in no resource's queue, where it would block a holder who needs a second
//! resource. It waits with the others that want the same set. They can all be served or none can,
//! so a change to a resource looks only at the head of each set that includes it.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use holdup_kernel::extend::{
    Line, Owner, Part, Request, Running, Start, Ticket, Wait, Waiter, fail, fail_at,
};
use holdup_kernel::observe::Awaited;
use holdup_kernel::{ProcessId, Time};
use holdup_support::future_around;

use super::units::{Claim, Units, some_of};
use super::{Permit, Permits, Resource};
use crate::resource_core::{Demand, QueueStatistics, ResourceCore, Stock};

/// Some units of one resource, for [`acquire_all`]: `&crane` is one, and `(&crew, 3)` is three.
#[derive(Clone, Debug)]
pub struct Need(Resource, usize);

impl From<&Resource> for Need {
    fn from(resource: &Resource) -> Need {
        Need(resource.clone(), 1)
    }
}

impl From<(&Resource, usize)> for Need {
    fn from((resource, units): (&Resource, usize)) -> Need {
        Need(resource.clone(), units)
    }
}

/// Waits until all these resources can be had together, and gives their permits in that order.
///
/// Meanwhile it holds nothing and holds up nobody. Each resource serves its own queue first, and
/// then the oldest joint request that can be met. It pre-empts nobody, and holds at priority 0.
///
/// ```
/// # use holdup::prelude::*;
/// let started_at = Sim::block_on(async {
///     let (crane, crew) = (Resource::new("crane", 1), Resource::new("crew", 4));
///     let elsewhere = crew.acquire_many(2).await;
///     schedule(5, || elsewhere.release());
///     let _gang = acquire_all([(&crane, 1), (&crew, 3)]).await;
///     now()
/// })?;
/// assert_eq!(started_at, 5);
/// # Ok::<(), SimError>(())
/// ```
#[track_caller]
pub fn acquire_all(needs: impl IntoIterator<Item: Into<Need>>) -> AcquireAll {
    let owner = Owner::current("acquire_all");
    let mut shares = Vec::<Share>::new();
    for Need(Resource(core), units) in needs.into_iter().map(Into::into) {
        core.owner.check(Units::HANDLE);
        if shares.iter().any(|share| Rc::ptr_eq(&share.core, &core)) {
            let advice = "ask once, with a number of units";
            fail(format_args!("`acquire_all` was given {} twice; {advice}", core.name));
        }
        shares.push(Share { joint: Joint::of(&core), core, claim: Claim::new(units) });
    }
    AcquireAll(Wait::new(JointRequest { owner, shares, set: None }))
}

/// The future of [`acquire_all`]. Dropping it withdraws the request.
#[must_use = "this does nothing until you `.await` it"]
pub struct AcquireAll(Wait<JointRequest>);

future_around!([] AcquireAll => Permits, |_this, permits| Permits(permits));

/// What one resource knows of the joint requests that include it.
pub(super) struct Joint {
    core: Weak<ResourceCore<Units>>,
    sets: RefCell<Vec<Weak<Set>>>,
    /// The number of the latest request.
    latest: Cell<u64>,
    /// Whether a change to several resources is under way.
    is_held: Cell<bool>,
    pub statistics: RefCell<QueueStatistics>,
}

/// The requests that want the same units of the same resources.
struct Set {
    shares: Vec<Share>,
    line: RefCell<Line<Arrival>>,
}

#[derive(Clone, Copy)]
struct Arrival {
    /// Greater than that of every earlier request that has a resource in common with it.
    number: u64,
    at: Time,
}

#[derive(Clone)]
struct Share {
    core: Rc<ResourceCore<Units>>,
    joint: Rc<Joint>,
    claim: Claim,
}

impl Share {
    fn is_free(&self) -> bool {
        let nobody_ahead = self.core.waiting() == 0;
        nobody_ahead && self.core.stock().available() >= self.claim.units
    }

    fn is_same(&self, other: &Share) -> bool {
        Rc::ptr_eq(&self.core, &other.core) && self.claim.units == other.claim.units
    }

    fn reserve(&self) {
        self.core.change(|units, now| units.set_busy(units.busy + self.claim.units, now));
    }

    fn count_waiting(&self, change: f64) {
        let length = &mut self.joint.statistics.borrow_mut().length;
        length.set(length.value() + change, self.core.owner.check(Units::HANDLE));
    }

    fn words(&self) -> String {
        some_of(self.claim.units, &self.core.name)
    }
}

fn list<'a>(shares: impl IntoIterator<Item = &'a Share>) -> String {
    shares.into_iter().map(Share::words).collect::<Vec<_>>().join(" and ")
}

/// Serves the joint requests that a change to this resource may have helped.
#[cold]
pub(super) fn serve(core: &ResourceCore<Units>) {
    let Some(joint) = core.stock().joint.clone().filter(|it| !it.is_held.get()) else { return };
    while let Some((set, ticket)) = joint.next_to_serve() {
        held(&set.shares, || {
            for share in &set.shares {
                share.reserve();
                share.count_waiting(-1.0);
            }
        });
        set.line.borrow_mut().call(ticket);
    }
}

/// Changes several resources, with no joint request served in between.
fn held<T>(shares: &[Share], change: impl FnOnce() -> T) -> T {
    shares.iter().for_each(|share| share.joint.is_held.set(true));
    let result = change();
    shares.iter().for_each(|share| share.joint.is_held.set(false));
    result
}

/// The same, and then serves the joint requests that the whole change has helped.
fn together<T>(shares: &[Share], change: impl FnOnce() -> T) -> T {
    let result = held(shares, change);
    shares.iter().for_each(|share| serve(&share.core));
    result
}

impl Joint {
    fn of(core: &Rc<ResourceCore<Units>>) -> Rc<Joint> {
        core.change(|units, _| {
            let since = units.measured_since();
            let make = || {
                let (sets, latest, is_held) = Default::default();
                let statistics = RefCell::new(QueueStatistics::new(0.0, since));
                let joint =
                    Rc::new(Joint { core: Rc::downgrade(core), sets, latest, is_held, statistics });
                core.owner.register(&joint);
                joint
            };
            units.joint.get_or_insert_with(make).clone()
        })
    }

    fn next_to_serve(&self) -> Option<(Rc<Set>, Ticket)> {
        let mut sets = self.sets.borrow_mut();
        sets.retain(|set| set.strong_count() > 0);
        let heads = sets.iter().filter_map(Weak::upgrade).filter_map(|set| {
            let ticket = set.line.borrow().first()?;
            set.shares.iter().all(Share::is_free).then_some((set, ticket))
        });
        heads.min_by_key(|(set, ticket)| set.line.borrow()[*ticket].number)
    }
}

/// A request shows as waiting on each resource that it is short of, so that deadlocks are traced
/// through those alone.
impl Part for Joint {
    fn name(&self) -> String {
        self.core.upgrade().map(|core| core.name.clone()).unwrap_or_default()
    }

    fn kind(&self) -> &'static str {
        "joint requests"
    }

    fn waiting(&self) -> Vec<(Waiter, String)> {
        let mut waiting = Vec::new();
        for set in self.sets.borrow().iter().filter_map(Weak::upgrade) {
            let (own, others): (Vec<_>, Vec<_>) =
                set.shares.iter().partition(|share| std::ptr::eq(&*share.joint, self));
            if !own.iter().all(|share| share.is_free()) {
                let link = if others.is_empty() { "" } else { " along with " };
                let what = format!("{}{link}{}", list(own), list(others));
                let line = set.line.borrow();
                waiting
                    .extend(line.iter().map(|it| (line[it].number, line.waiter(it), what.clone())));
            }
        }
        waiting.sort_by_key(|&(number, ..)| number);
        waiting.into_iter().map(|(_, waiter, what)| (waiter, what)).collect()
    }

    fn holders(&self) -> Vec<ProcessId> {
        self.core.upgrade().map(|core| core.stock().holders()).unwrap_or_default()
    }

    fn last_holders(&self) -> Option<Vec<ProcessId>> {
        self.core.upgrade()?.last_holders()
    }
}

/// One process's joint request.
struct JointRequest {
    owner: Owner,
    shares: Vec<Share>,
    /// Once it waits.
    set: Option<Rc<Set>>,
}

impl JointRequest {
    fn line(&self) -> &RefCell<Line<Arrival>> {
        &self.set.as_ref().expect("a request with a ticket is in a set").line
    }

    fn find_set(&self) -> Rc<Set> {
        let is_same = |set: &Rc<Set>| {
            set.shares.len() == self.shares.len()
                && self.shares.iter().all(|share| set.shares.iter().any(|it| it.is_same(share)))
        };
        let sets = &self.shares[0].joint.sets;
        let known = sets.borrow().iter().filter_map(Weak::upgrade).find(is_same);
        known.unwrap_or_else(|| {
            let set = Rc::new(Set { shares: self.shares.clone(), line: RefCell::default() });
            self.shares.iter().for_each(|it| it.joint.sets.borrow_mut().push(Rc::downgrade(&set)));
            set
        })
    }

    fn grant(&self, wait: Time) -> Vec<Permit> {
        let permit = |Share { core, joint, claim }: &Share| {
            let mut statistics = joint.statistics.borrow_mut();
            statistics.served += 1;
            statistics.waited(wait);
            drop(statistics);
            core.announce(|| claim.describe_grant(&core.name));
            let grant = |sim: Running<'_>| core.change(|units, _| claim.clone().grant(units, sim));
            Permit { core: core.clone(), key: core.owner.lend(Units::HANDLE, grant) }
        };
        together(&self.shares, || self.shares.iter().map(permit).collect())
    }
}

impl Request for JointRequest {
    type Output = Vec<Permit>;
    const HANDLE: &'static str = Units::HANDLE;

    fn owner(&self) -> Owner {
        self.owner
    }

    fn start(&mut self, waiter: Waiter) -> Start<Vec<Permit>> {
        for Share { core, claim, .. } in &mut self.shares {
            if let Err(message) = core.change(|units, _| claim.validate(units, 0, &core.name)) {
                fail_at(waiter.location(), message);
            }
        }
        if self.shares.iter().all(Share::is_free) {
            held(&self.shares, || self.shares.iter().for_each(Share::reserve));
            return Start::Served(self.grant(Time::ZERO));
        }
        let number = 1 + self.shares.iter().map(|it| it.joint.latest.get()).max().unwrap_or(0);
        for share in &self.shares {
            share.joint.latest.set(number);
            share.count_waiting(1.0);
        }
        self.set = Some(self.find_set());
        let arrival = Arrival { number, at: self.owner.check(Self::HANDLE) };
        Start::Queued(self.line().borrow_mut().join(waiter, 0, arrival))
    }

    fn collect(&mut self, ticket: Ticket) -> Option<Vec<Permit>> {
        let arrival = self.line().borrow_mut().collect(ticket)?;
        Some(self.grant(self.owner.check(Self::HANDLE) - arrival.at))
    }

    fn withdraw(&mut self, ticket: Ticket) {
        let was_called = self.line().borrow().is_called(ticket);
        self.line().borrow_mut().leave(ticket);
        together(&self.shares, || {
            for share in &self.shares {
                share.joint.statistics.borrow_mut().gave_up += 1;
                share.core.announce(|| format!("gives up on {}", share.core.name));
                match was_called {
                    true => {
                        share.core.change(|units, now| share.claim.clone().unreserve(units, now))
                    }
                    false => share.count_waiting(-1.0),
                }
            }
        });
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        self.line().borrow_mut().replace_waiter(ticket, waiter);
    }

    fn awaited(&self, _: Ticket) -> Awaited {
        let short = self.shares.iter().find(|share| !share.is_free()).unwrap_or(&self.shares[0]);
        Awaited::Part { name: short.core.name.clone(), what: list(&self.shares) }
    }
}

//! Taking units of several resources at once, or none.
//!
//! A joint request stands in no resource's line, where it would block a holder who needs a second
//! resource. It waits with the others that want the same set. They can all be served or none can,
//! so a change to a resource looks only at the head of each set that includes it.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use holdup_kernel::__private::future_around;
use holdup_kernel::extend::{
    Line, Owner, Part, Request, Start, Ticket, Wait, Waiter, fail, fail_at,
};
use holdup_kernel::observe::Awaited;
use holdup_kernel::{ProcessId, Time};

use super::units::{Claim, Units, some_of};
use super::{Permit, Permits, Resource};
use crate::desk::{Desk, LineRecord, Stock, Want};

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
/// Meanwhile it holds nothing and holds up nobody. Each resource serves its own line first, and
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
    for Need(Resource(desk), units) in needs.into_iter().map(Into::into) {
        desk.owner.check(Units::HANDLE);
        if shares.iter().any(|share| Rc::ptr_eq(&share.desk, &desk)) {
            let advice = "ask once, with a number of units";
            fail(format_args!("`acquire_all` was given {} twice; {advice}", desk.name));
        }
        shares.push(Share { joint: Joint::of(&desk), desk, claim: Claim::new(units) });
    }
    AcquireAll(Wait::new(Gathering { owner, shares, set: None }))
}

/// The future of [`acquire_all`]. Dropping it withdraws the request.
#[must_use = "this does nothing until you `.await` it"]
pub struct AcquireAll(Wait<Gathering>);

future_around!([] AcquireAll => Permits, |_this, permits| Permits(permits));

/// What one resource knows of the joint requests that include it.
pub(super) struct Joint {
    desk: Weak<Desk<Units>>,
    sets: RefCell<Vec<Weak<Set>>>,
    /// The number of the latest request.
    latest: Cell<u64>,
    pub record: RefCell<LineRecord>,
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
    desk: Rc<Desk<Units>>,
    joint: Rc<Joint>,
    claim: Claim,
}

impl Share {
    fn is_free(&self) -> bool {
        let nobody_ahead = self.desk.waiting::<Claim>() == 0;
        nobody_ahead && self.desk.stock().available() >= self.claim.units
    }

    fn is_same(&self, other: &Share) -> bool {
        Rc::ptr_eq(&self.desk, &other.desk) && self.claim.units == other.claim.units
    }

    fn set_aside(&self) {
        self.desk.change(|units, now| units.set_busy(units.busy + self.claim.units, now));
    }

    fn count_waiting(&self, change: f64) {
        let length = &mut self.joint.record.borrow_mut().length;
        length.set(length.value() + change, self.desk.owner.check(Units::HANDLE));
    }

    fn words(&self) -> String {
        some_of(self.claim.units, &self.desk.name)
    }
}

fn list<'a>(shares: impl IntoIterator<Item = &'a Share>) -> String {
    shares.into_iter().map(Share::words).collect::<Vec<_>>().join(" and ")
}

/// Serves the joint requests that a change to this resource may have helped.
#[inline(always)]
pub(super) fn settle(desk: &Desk<Units>) {
    if desk.stock().joint.is_some() {
        serve(desk);
    }
}

#[cold]
#[inline(never)]
fn serve(desk: &Desk<Units>) {
    let Some(joint) = desk.stock().joint.clone() else { return };
    while let Some((set, ticket)) = joint.next_to_serve() {
        for share in &set.shares {
            share.set_aside();
            share.count_waiting(-1.0);
        }
        set.line.borrow_mut().call(ticket);
    }
}

impl Joint {
    fn of(desk: &Rc<Desk<Units>>) -> Rc<Joint> {
        desk.change(|units, _| {
            let since = units.measured_since();
            let make = || {
                let (sets, latest) = Default::default();
                let record = RefCell::new(LineRecord::new(0.0, since));
                let joint = Rc::new(Joint { desk: Rc::downgrade(desk), sets, latest, record });
                desk.owner.register(&joint);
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
        self.desk.upgrade().map(|desk| desk.name.clone()).unwrap_or_default()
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
        self.desk.upgrade().map(|desk| desk.stock().holders()).unwrap_or_default()
    }

    fn last_holders(&self) -> Option<Vec<ProcessId>> {
        self.desk.upgrade()?.last_holders()
    }
}

/// One process's joint request.
struct Gathering {
    owner: Owner,
    shares: Vec<Share>,
    /// Once it waits.
    set: Option<Rc<Set>>,
}

impl Gathering {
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

    fn hand_over(&mut self, wait: Time) -> Vec<Permit> {
        let permit = |Share { desk, joint, claim }: &mut Share| {
            let mut record = joint.record.borrow_mut();
            record.served += 1;
            record.waited(wait);
            drop(record);
            desk.announce(|| claim.deed(&desk.name));
            let key = desk.change(|units, now| claim.hand_over(units, now));
            Permit { desk: desk.clone(), key }
        };
        let permits = self.shares.iter_mut().map(permit).collect();
        self.settle();
        permits
    }

    fn settle(&self) {
        self.shares.iter().for_each(|share| settle(&share.desk));
    }
}

impl Request for Gathering {
    type Output = Vec<Permit>;
    const HANDLE: &'static str = Units::HANDLE;

    fn owner(&self) -> Owner {
        self.owner
    }

    fn start(&mut self, waiter: Waiter) -> Start<Vec<Permit>> {
        for Share { desk, claim, .. } in &mut self.shares {
            if let Err(message) = desk.change(|units, _| claim.admit(units, &desk.name)) {
                fail_at(waiter.location(), message);
            }
        }
        if self.shares.iter().all(Share::is_free) {
            self.shares.iter().for_each(Share::set_aside);
            return Start::Served(self.hand_over(Time::ZERO));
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
        Some(self.hand_over(self.owner.check(Self::HANDLE) - arrival.at))
    }

    fn withdraw(&mut self, ticket: Ticket) {
        let was_called = self.line().borrow().is_called(ticket);
        self.line().borrow_mut().leave(ticket);
        for share in &mut self.shares {
            share.joint.record.borrow_mut().gave_up += 1;
            share.desk.announce(|| format!("gives up on {}", share.desk.name));
            match was_called {
                true => share.desk.change(|units, now| share.claim.put_back(units, now)),
                false => share.count_waiting(-1.0),
            }
        }
        self.settle();
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        self.line().borrow_mut().replace_waiter(ticket, waiter);
    }

    fn awaited(&self, _: Ticket) -> Awaited {
        let short = self.shares.iter().find(|share| !share.is_free()).unwrap_or(&self.shares[0]);
        Awaited::Part { name: short.desk.name.clone(), what: list(&self.shares) }
    }
}

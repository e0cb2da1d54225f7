//! Naming regions, linking them and building them.
//!
//! Every worker calls the model function, so all agree on the regions and links and their numbers.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Display};
use std::panic::Location;
use std::rc::Rc;

use holdup::extend::region::Host;
use holdup::extend::{fail, fail_at};
use holdup::{Outcome, Time, ToTime};

use super::link::{AnyLink, Link, MOST_LINKS};
use super::{Entrance, Exit, LinkPlan, Message, share};

thread_local! {
    /// The plan, and the region of it whose function is being called.
    static BUILDING: RefCell<Option<(Rc<Plan>, usize)>> = const { RefCell::new(None) };
}

/// The regions of a model. A model that has them makes everything else inside one of them.
#[derive(Clone)]
pub struct Regions(Rc<Plan>);

/// A part of a model that may run on a thread or a machine of its own. It is a simulation in
/// itself, and meets the others only through [links](Region::link).
#[must_use = "a region does nothing until it is built"]
pub struct Region {
    plan: Rc<Plan>,
    index: usize,
}

pub(super) struct Plan {
    host: Host,
    /// This worker and the number of them, unless all the regions stay in one `Sim`.
    placement: Option<(usize, usize)>,
    pub regions: RefCell<Vec<Declared>>,
    pub links: RefCell<Vec<Rc<dyn AnyLink>>>,
    has_built: Cell<bool>,
    /// How many calls of `build` have returned.
    pub built: Cell<usize>,
}

pub(super) struct Declared {
    pub name: String,
    location: &'static Location<'static>,
    is_built: bool,
}

impl Regions {
    /// Divides the running model into regions, with none so far.
    #[expect(clippy::new_without_default, reason = "it needs a running simulation")]
    #[track_caller]
    pub fn new() -> Regions {
        let host = Host::new(holdup::lab::merged_row);
        let (regions, links, has_built, built) = Default::default();
        let placement = share::placement();
        let plan = Rc::new(Plan { host, placement, regions, links, has_built, built });
        share::note(&plan);
        let checked = plan.clone();
        host.once_built(move || checked.check());
        Regions(plan)
    }

    /// Names a region. Reports and tools put the name before those of its things: `north.quay`.
    #[track_caller]
    pub fn add(&self, name: impl Display) -> Region {
        let (name, location) = (name.to_string(), Location::caller());
        if name.is_empty() || name.contains('.') {
            fail(format_args!("cannot name a region `{name}`: give it a name with no dot"));
        }
        let mut regions = self.0.regions.borrow_mut();
        if regions.iter().any(|region| region.name == name) {
            fail(format_args!("there are two regions named {name}; rename one"));
        }
        regions.push(Declared { name, location, is_built: false });
        Region { plan: self.0.clone(), index: regions.len() - 1 }
    }
}

impl Region {
    /// A one-way link to another region. No message crosses it in less than `lookahead`, which is
    /// above zero: the longer it is, the further the regions can run apart. Make every link before
    /// building any region.
    #[track_caller]
    pub fn link<M: Message>(&self, to: &Region, lookahead: impl ToTime) -> (Exit<M>, Entrance<M>) {
        self.link_many(to, lookahead, 1)
    }

    /// Like [`link`](Region::link), with `lanes` inboxes at the far end for a sender to choose from.
    #[track_caller]
    pub fn link_many<M: Message>(
        &self,
        to: &Region,
        lookahead: impl ToTime,
        lanes: usize,
    ) -> (Exit<M>, Entrance<M>) {
        let (name, number) = (format!("{self} to {to}"), self.plan.links.borrow().len());
        let least = lookahead.to_time().ok().filter(|&it| it > Time::ZERO && it != Time::FOREVER);
        let refusal = match least {
            _ if self.index == to.index => "inside a region, use an ordinary port".into(),
            _ if self.plan.has_built.get() => "make every link before building a region".into(),
            _ if number == MOST_LINKS => format!("a model may have {MOST_LINKS} links"),
            _ if lanes == 0 => "it needs a lane".into(),
            None => format!("the lookahead must be finite and above zero, not {lookahead:?}"),
            Some(lookahead) => {
                let ends = LinkPlan { from: self.index, to: to.index, lookahead };
                let link = Link::<M>::new(name, number, ends, lanes, self.plan.placement.is_none());
                self.plan.links.borrow_mut().push(Rc::new(link));
                return (Exit::new(number), Entrance::new(number));
            }
        };
        fail(format_args!("cannot link {name}: {refusal}"))
    }

    /// Gives the function that makes the region's entities and processes. It is called only on the
    /// worker where the region lives, and is `Send` so that regions share nothing by mistake.
    #[track_caller]
    pub fn build<O: Outcome>(self, build: impl FnOnce() -> O + Send) {
        let (plan, index, location) = (&self.plan, self.index, Location::caller());
        plan.regions.borrow_mut()[index].is_built = true;
        plan.has_built.set(true);
        if plan.placement.is_some_and(|(worker, workers)| index % workers != worker) {
            return plan.built.update(|built| built + 1);
        }
        plan.host.build(index as u32 + 1, &self.to_string(), || {
            let _building = Building(BUILDING.replace(Some((plan.clone(), index))));
            if let Some(error) = build().into_error() {
                return Err(error);
            }
            let links = plan.links.borrow();
            if let Some(link) = links.iter().find(|it| it.plan().to == index && !it.is_connected())
            {
                let name = link.name();
                fail_at(
                    location,
                    format_args!(
                        "the link from {name} leads to no inbox\ncall `connect` on its entrance"
                    ),
                );
            }
            Ok(())
        });
        plan.built.update(|built| built + 1);
    }
}

/// Puts back what was being built before, even after a failure.
struct Building(Option<(Rc<Plan>, usize)>);

impl Drop for Building {
    fn drop(&mut self) {
        BUILDING.set(self.0.take());
    }
}

impl Plan {
    fn check(&self) {
        if let Some(region) = self.regions.borrow().iter().find(|it| !it.is_built) {
            let name = &region.name;
            fail_at(
                region.location,
                format_args!("the region {name} is never built\ncall `build` on it"),
            );
        }
    }
}

/// The link of this number, if the region being built is the one that `end` picks.
#[track_caller]
pub(super) fn open<M: Message>(number: usize, end: fn(LinkPlan) -> usize) -> Rc<Link<M>> {
    let Some((plan, region)) = BUILDING.with_borrow(Clone::clone) else {
        fail("an end of a link was used too late\nuse it in the function that builds its region")
    };
    let link = plan.links.borrow().get(number).cloned();
    let link = link.and_then(|it| (it as Rc<dyn std::any::Any>).downcast::<Link<M>>().ok());
    let Some(link) = link else { fail("this end belongs to a link of another model") };
    if end(link.plan()) != region {
        let (name, regions) = (link.name(), plan.regions.borrow());
        let (right, wrong) = (&regions[end(link.plan())].name, &regions[region].name);
        fail(format_args!("this end of the link from {name} is in {right}, not in {wrong}"));
    }
    link
}

impl Display for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.plan.regions.borrow()[self.index].name)
    }
}

impl fmt::Debug for Region {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl fmt::Debug for Regions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.0.regions.borrow().iter().map(|it| &it.name)).finish()
    }
}

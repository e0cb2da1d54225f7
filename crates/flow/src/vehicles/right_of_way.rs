//! The right of way: a line of vehicles for something that takes so many, all going the same way.
//!
//! The line is served strictly in order, so a stream of vehicles one way cannot starve the other.
//! No borrow is held while the availability or the entity is told of a change.

use std::cell::RefCell;
use std::rc::Rc;

use holdup::extend::{Gauge, Line, Owner, Part, Request, Start, Ticket, Wait, Waiter};
use holdup::observe::Awaited;
use holdup::report::Statistics;
use holdup::{Entity, ProcessId, Time, now};

use super::{Heading, Vehicle};
use crate::world::Availability;

/// What a right of way is over.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Block,
    /// The single track between two places where trains can pass.
    Section,
    Berth,
    Channel,
}

pub(super) struct RightOfWay {
    owner: Owner,
    pub name: String,
    way: Way,
    places: usize,
    pub availability: Availability,
    entity: Option<Entity>,
    state: RefCell<State>,
}

struct State {
    line: Line<Holder>,
    /// Counts those that have been called, and have yet to run.
    holders: Vec<Holder>,
    last_serial: u64,
    in_use: Gauge,
    ships: u64,
}

#[derive(Clone)]
struct Holder {
    serial: u64,
    vehicle: Rc<str>,
    heading: Heading,
    process: Option<ProcessId>,
}

impl RightOfWay {
    pub fn new(
        name: &str,
        way: Way,
        places: usize,
        availability: Availability,
        entity: Option<Entity>,
    ) -> Rc<RightOfWay> {
        let (owner, name) = (Owner::current("Network"), name.into());
        let (line, holders, in_use) = (Line::default(), Vec::new(), Gauge::new(0.0, now()));
        let state = RefCell::new(State { line, holders, last_serial: 0, in_use, ships: 0 });
        let right = Rc::new(RightOfWay { owner, name, way, places, availability, entity, state });
        owner.register(&right);
        let weak = Rc::downgrade(&right);
        right.availability.on_change(move |_| weak.upgrade().iter().for_each(|it| it.serve()));
        right.show();
        right
    }

    /// Waits in line for a place.
    #[track_caller]
    pub fn claim<'a>(self: &'a Rc<Self>, vehicle: &'a Vehicle, heading: Heading) -> Wait<Ask<'a>> {
        Wait::new(Ask { right: self, vehicle, heading })
    }

    /// The vehicles that have a place.
    pub fn vehicles(&self) -> Vec<String> {
        self.state.borrow().holders.iter().map(|it| it.vehicle.to_string()).collect()
    }

    /// A ship has made use of its place.
    pub fn count_ship(&self) {
        self.state.borrow_mut().ships += 1;
    }

    fn admits(&self, holders: &[Holder], heading: Heading) -> bool {
        // A closed berth turns ships to the others. Elsewhere a vehicle has no choice, and looks
        // for itself so that it knows why it waits.
        holders.len() < self.places
            && holders.first().is_none_or(|it| it.heading == heading)
            && (self.way != Way::Berth || self.availability.is_up())
    }

    /// Calls all who may now go, and brings the figures up to date.
    fn serve(&self) {
        let mut guard = self.state.borrow_mut();
        let State { line, holders, in_use, .. } = &mut *guard;
        while let Some(first) = line.first().filter(|&it| self.admits(holders, line[it].heading)) {
            holders.push(line[first].clone());
            line.call(first);
        }
        let (was_used, is_used) = (in_use.value() > 0.0, !holders.is_empty());
        in_use.set(f64::from(is_used), now());
        drop(guard);
        if is_used != was_used {
            self.availability.set_working(is_used);
        }
        self.show();
    }

    fn show(&self) {
        let Some(entity) = self.entity else { return };
        let is_free = self.state.borrow().holders.is_empty();
        entity.set_state(match (self.availability.is_up(), is_free) {
            (false, _) => "closed",
            (true, true) => "free",
            (true, false) => "held",
        });
    }

    fn release(&self, serial: u64) {
        self.state.borrow_mut().holders.retain(|it| it.serial != serial);
        self.serve();
    }

    /// The words that follow "waits for".
    fn wanted(&self) -> String {
        match self.way {
            Way::Section => format!("its turn on the single track {}", self.name),
            Way::Channel => format!("its turn in {}", self.name),
            Way::Block | Way::Berth => format!("{} to be free", self.name),
        }
    }
}

/// A vehicle's request for a place.
pub(super) struct Ask<'a> {
    right: &'a Rc<RightOfWay>,
    vehicle: &'a Vehicle,
    heading: Heading,
}

impl Request for Ask<'_> {
    type Output = Claim;
    const HANDLE: &'static str = "a railway, berth or channel";

    fn owner(&self) -> Owner {
        self.right.owner
    }

    fn start(&mut self, waiter: Waiter) -> Start<Claim> {
        let (right, heading, priority) = (self.right, self.heading, self.vehicle.priority);
        let mut state = right.state.borrow_mut();
        state.last_serial += 1;
        let (serial, vehicle) = (state.last_serial, self.vehicle.name.clone());
        let holder = Holder { serial, vehicle, heading, process: waiter.process() };
        let is_first = state.line.first().is_none_or(|it| state.line.priority(it) > priority);
        if !(is_first && right.admits(&state.holders, heading)) {
            return Start::Queued(state.line.join(waiter, priority, holder));
        }
        state.holders.push(holder);
        drop(state);
        right.serve();
        Start::Served(Claim { right: right.clone(), serial })
    }

    fn collect(&mut self, ticket: Ticket) -> Option<Claim> {
        let serial = self.right.state.borrow_mut().line.collect(ticket)?.serial;
        Some(Claim { right: self.right.clone(), serial })
    }

    fn withdraw(&mut self, ticket: Ticket) {
        let serial = self.right.state.borrow_mut().line.leave(ticket).serial;
        self.right.release(serial);
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        let line = &mut self.right.state.borrow_mut().line;
        line[ticket].process = waiter.process();
        line.replace_waiter(ticket, waiter);
    }

    fn awaited(&self, _: Ticket) -> Awaited {
        Awaited::Part { name: self.right.name.clone(), what: self.right.wanted() }
    }
}

/// A vehicle's place. Dropping it gives the place up.
pub(super) struct Claim {
    right: Rc<RightOfWay>,
    /// Tells it from all other claims to this right of way.
    pub serial: u64,
}

impl Claim {
    pub fn owner(&self) -> Owner {
        self.right.owner
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.right.owner.enter(|| self.right.release(self.serial));
    }
}

impl Part for RightOfWay {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn kind(&self) -> &'static str {
        match self.way {
            Way::Block => "block",
            Way::Section => "section",
            Way::Berth => "berth",
            Way::Channel => "channel",
        }
    }

    fn waiting(&self) -> Vec<(Waiter, String)> {
        let line = &self.state.borrow().line;
        line.iter().map(|ticket| (line.waiter(ticket), self.wanted())).collect()
    }

    fn holders(&self) -> Vec<ProcessId> {
        self.state.borrow().holders.iter().filter_map(|it| it.process).collect()
    }

    fn details(&self) -> Vec<(String, String)> {
        let vehicles = Some(self.vehicles().join(", ")).filter(|it| !it.is_empty());
        let held_by = vehicles.map(|it| ("held by".into(), it));
        held_by.into_iter().chain(self.availability.details()).collect()
    }

    /// A track reports for its blocks and sections.
    fn statistics(&self, now: Time) -> Option<Statistics> {
        matches!(self.way, Way::Berth | Way::Channel).then(|| {
            let state = self.state.borrow();
            let row =
                Statistics::new(self.name(), self.kind()).with_amount("ships", state.ships as f64);
            self.availability.report(row.with_amount("utilisation", state.in_use.mean(now)), now)
        })
    }

    fn reset(&self, now: Time) {
        let mut state = self.state.borrow_mut();
        state.in_use.reset(now);
        state.ships = 0;
    }
}

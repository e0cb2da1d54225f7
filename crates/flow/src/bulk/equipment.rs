//! Equipment: conveyors, loaders, unloaders and pumps. Each piece serves one route at a time.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::rc::{Rc, Weak};

use holdup::extend::{Gauge, Owner, Part, fail};
use holdup::report::Statistics;
use holdup::{Entity, Permit, Point, Resource, Time, ToTime, acquire_all, now};

use super::circuit::flow::Flow;
use super::limit;
use crate::Network;
use crate::network::Durations;
use crate::world::Availability;

/// What a piece of [`Equipment`] is made from. Give it to [`Network::equipment`].
#[derive(Clone, Debug, Default)]
#[must_use = "give the machine to a network"]
pub struct Machine {
    rate: Option<f64>,
    transit: Time,
    point: Option<Point>,
    path: Vec<(f64, f64)>,
    icon: Option<Vec<u8>>,
}

impl Machine {
    /// One that limits no rate and takes no time.
    pub fn new() -> Machine {
        Machine::default()
    }

    /// The most tonnes that it moves in a unit of time.
    pub fn rate(self, rate: impl Into<f64>) -> Machine {
        Machine { rate: Some(rate.into()), ..self }
    }

    /// How long material takes from one end to the other.
    pub fn transit(self, transit: impl ToTime) -> Machine {
        Machine { transit: transit.into(), ..self }
    }

    /// Puts it at a point of the diagram.
    pub fn at(self, x: impl Into<f64>, y: impl Into<f64>) -> Machine {
        Machine { point: Some([x.into(), y.into()].into()), ..self }
    }

    /// Like [`at`](Machine::at), in three dimensions.
    pub fn at3(self, x: impl Into<f64>, y: impl Into<f64>, z: impl Into<f64>) -> Machine {
        Machine { point: Some([x.into(), y.into(), z.into()].into()), ..self }
    }

    /// Draws it as a line through these points.
    pub fn path(self, path: impl IntoIterator<Item = (f64, f64)>) -> Machine {
        Machine { path: path.into_iter().collect(), ..self }
    }

    /// Its icon in the diagram: by default `conveyor` if it has a transit time, or else `loader`.
    pub fn icon(self, icon: impl AsRef<[u8]>) -> Machine {
        Machine { icon: Some(icon.as_ref().into()), ..self }
    }

    fn draw(self, name: &str) -> Option<Entity> {
        let entity = match self.point {
            _ if !self.path.is_empty() => Entity::new(name).stretch_along(self.path),
            Some(point) => Entity::new(name).at_point(point),
            None => return None,
        };
        let usual = if self.transit > 0 { "conveyor" } else { "loader" };
        Some(entity.icon(self.icon.as_deref().unwrap_or(usual.as_bytes())).unreported())
    }
}

/// A conveyor, loader, unloader or pump. Clones are the same piece.
#[derive(Clone)]
pub struct Equipment(Rc<Piece>);

struct Piece {
    resource: Resource,
    rate: f64,
    transit: Time,
    availability: Availability,
    entity: Option<Entity>,
    user: RefCell<Weak<Flow>>,
    /// By the flows that have ended, less all that was moved in the warm-up.
    tonnes: Cell<f64>,
    taken: RefCell<Gauge>,
    working: RefCell<Gauge>,
    waits: RefCell<Durations>,
}

impl Network {
    /// Adds a piece of equipment. Thresholds and downtimes can stop it by this name.
    #[track_caller]
    pub fn equipment(&self, name: impl AsRef<str>, machine: Machine) -> Equipment {
        let (name, transit, owner) = (name.as_ref(), machine.transit, Owner::current("equipment"));
        if transit < 0 || transit == Time::FOREVER {
            fail(format_args!(
                "`transit` of {name} is {transit}; it must be finite, and 0 or more"
            ));
        }
        let piece = Rc::new(Piece {
            resource: Resource::new(name, 1).unreported(),
            rate: limit("rate", name, machine.rate.unwrap_or(f64::INFINITY)),
            transit,
            availability: self.availability(name),
            entity: machine.draw(name),
            user: RefCell::default(),
            tonnes: Cell::new(0.0),
            taken: RefCell::new(Gauge::new(0.0, now())),
            working: RefCell::new(Gauge::new(0.0, now())),
            waits: RefCell::default(),
        });
        let weak = Rc::downgrade(&piece);
        piece.availability.on_change(move |_| weak.upgrade().iter().for_each(|it| it.respond()));
        piece.availability.set_working(false);
        piece.show();
        owner.register(&piece);
        owner.keep(piece.clone());
        self.keep(name, Equipment(piece.clone()));
        Equipment(piece)
    }
}

impl Equipment {
    /// Its name.
    pub fn name(&self) -> &str {
        self.0.resource.name()
    }

    /// The most tonnes that it moves in a unit of time, which may be infinite.
    pub fn rate(&self) -> f64 {
        self.0.rate
    }

    /// How long material takes from one end to the other.
    pub fn transit(&self) -> Time {
        self.0.transit
    }

    /// Whether a route has it.
    pub fn is_taken(&self) -> bool {
        self.0.resource.in_use() > 0
    }

    /// Whether it is up, and the way to stop it.
    pub fn availability(&self) -> &Availability {
        &self.0.availability
    }

    /// Waits for a whole route, holding none of it meanwhile.
    pub(super) async fn acquire(route: &[Equipment], user: &str) -> Vec<Permit> {
        for (index, piece) in route.iter().enumerate() {
            if route[..index].iter().any(|it| Rc::ptr_eq(&it.0, &piece.0)) {
                fail(format_args!("`via` of {user} has {} twice; list it once", piece.name()));
            }
        }
        if route.is_empty() {
            return Vec::new();
        }
        let asked = now();
        let permits = acquire_all(route.iter().map(|it| &it.0.resource)).await;
        route.iter().for_each(|it| it.0.waits.borrow_mut().record(asked, now()));
        permits.into()
    }

    /// The least rate of a route and its user.
    pub(super) fn least_rate(route: &[Equipment], own: Option<f64>, user: &str) -> f64 {
        let own = limit("rate", user, own.unwrap_or(f64::INFINITY));
        let rate = route.iter().map(Equipment::rate).fold(own, f64::min);
        if rate.is_infinite() {
            fail(format_args!(
                "{user} has no rate; give it one, or go `via` equipment that has one"
            ));
        }
        rate
    }

    pub(super) fn take(&self, flow: &Rc<Flow>) {
        self.0.user.replace(Rc::downgrade(flow));
        self.0.taken.borrow_mut().set(1.0, now());
    }

    pub(super) fn free(&self, now: Time) {
        self.0.tonnes.set(self.0.tonnes(now));
        self.0.user.take();
        self.0.taken.borrow_mut().set(0.0, now);
        self.set_working(false, now);
    }

    pub(super) fn set_working(&self, is_working: bool, now: Time) {
        if (self.0.working.borrow().value() > 0.0) != is_working {
            self.0.working.borrow_mut().set(f64::from(is_working), now);
            self.0.availability.set_working(is_working);
        }
        self.0.show();
    }
}

impl Piece {
    fn user(&self) -> Option<Rc<Flow>> {
        self.user.borrow().upgrade()
    }

    /// It has gone down or come up.
    fn respond(&self) {
        self.user().iter().for_each(|flow| flow.update());
        self.show();
    }

    fn tonnes(&self, now: Time) -> f64 {
        self.tonnes.get() + self.user().map_or(0.0, |flow| flow.fed(now))
    }

    fn state(&self) -> &'static str {
        match self.user() {
            _ if !self.availability.is_up() => "down",
            None => "idle",
            Some(_) if self.working.borrow().value() > 0.0 => "working",
            Some(_) => "waiting",
        }
    }

    fn show(&self) {
        self.entity.iter().for_each(|entity| entity.set_state(self.state()));
    }
}

impl fmt::Debug for Equipment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Equipment({})", self.name())
    }
}

/// Its resource tells who holds it and who waits.
impl Part for Piece {
    fn name(&self) -> String {
        self.resource.name().into()
    }

    fn kind(&self) -> &'static str {
        "equipment"
    }

    fn details(&self) -> Vec<(String, String)> {
        let mut details = vec![("state".into(), self.state().into())];
        if let Some(flow) = self.user() {
            details.push(("rate".into(), flow.pace().feed.to_string()));
            details.push(("on its route".into(), flow.on_belt(now()).to_string()));
        }
        details.extend(self.availability.details());
        details
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        let row = Statistics::new(self.name(), self.kind())
            .with_amount("tonnes", self.tonnes(now))
            .with_amount("utilisation", self.taken.borrow().mean(now))
            .with_amount("working", self.working.borrow().mean(now));
        Some(self.availability.report(self.waits.borrow().report("wait", row), now))
    }

    fn reset(&self, now: Time) {
        self.tonnes.set(self.tonnes.get() - self.tonnes(now));
        self.taken.borrow_mut().reset(now);
        self.working.borrow_mut().reset(now);
        self.waits.take();
    }
}

//! Stocks: stockpiles, bins and tanks.

use std::cell::{Cell, OnceCell};
use std::fmt;
use std::panic::Location;
use std::rc::Rc;

use holdup::extend::{Part, fail};
use holdup::report::Statistics;
use holdup::{Entity, Point, Time, now};

use super::circuit::flow::{Flow, Terms};
use super::circuit::heap::{Course, Heap, Mark, Sort, meets};
use super::{circuit, limit, quantity};
use crate::Network;
use crate::network::Gate;

/// What a [`Stock`] is made from. Give it to [`Network::stock`].
#[derive(Clone, Debug, Default)]
#[must_use = "give the stockpile to a network"]
pub struct Stockpile {
    capacity: Option<f64>,
    level: f64,
    product: Option<String>,
    supply: f64,
    demand: f64,
    point: Option<Point>,
    icon: Option<Vec<u8>>,
}

impl Stockpile {
    /// An empty one, with room for any amount.
    pub fn new() -> Stockpile {
        Stockpile::default()
    }

    /// The most tonnes that it holds.
    pub fn capacity(self, tonnes: impl Into<f64>) -> Stockpile {
        Stockpile { capacity: Some(tonnes.into()), ..self }
    }

    /// The tonnes that it starts with.
    pub fn level(self, tonnes: impl Into<f64>) -> Stockpile {
        Stockpile { level: tonnes.into(), ..self }
    }

    /// The only product that it takes. Without one it starts with `bulk`, and takes any product
    /// whenever it is empty.
    pub fn product(self, product: impl AsRef<str>) -> Stockpile {
        Stockpile { product: Some(product.as_ref().into()), ..self }
    }

    /// The rate at which material is made in it, while there is room.
    pub fn supply(self, rate: impl Into<f64>) -> Stockpile {
        Stockpile { supply: rate.into(), ..self }
    }

    /// The rate at which material is delivered from it, while there is any.
    pub fn demand(self, rate: impl Into<f64>) -> Stockpile {
        Stockpile { demand: rate.into(), ..self }
    }

    /// Puts it at a point of the diagram.
    pub fn at(self, x: impl Into<f64>, y: impl Into<f64>) -> Stockpile {
        Stockpile { point: Some([x.into(), y.into()].into()), ..self }
    }

    /// Like [`at`](Stockpile::at), in three dimensions.
    pub fn at3(self, x: impl Into<f64>, y: impl Into<f64>, z: impl Into<f64>) -> Stockpile {
        Stockpile { point: Some([x.into(), y.into(), z.into()].into()), ..self }
    }

    /// Its icon in the diagram, such as `tank`.
    pub fn icon(self, icon: impl AsRef<[u8]>) -> Stockpile {
        Stockpile { icon: Some(icon.as_ref().into()), ..self }
    }
}

/// A stockpile, bin or tank, which holds one product at a time. Clones are the same stock.
///
/// While it is empty, what goes out is held to what comes in, and the other way round while it is
/// full. The flow that began first is served first.
#[derive(Clone)]
pub struct Stock(Rc<Pile>);

struct Pile {
    heap: Rc<Heap>,
    supply: OnceCell<Rc<Flow>>,
    demand: OnceCell<Rc<Flow>>,
    /// How it stood when measuring began.
    opening: Cell<(Time, Course)>,
}

impl Network {
    /// Adds a stock, for nodes, feeds and hand-written bodies.
    #[track_caller]
    pub fn stock(&self, name: impl AsRef<str>, stockpile: Stockpile) -> Stock {
        let (name, ledger) = (name.as_ref(), self.ledger());
        let Stockpile { capacity, level, product, supply, demand, point, icon } = stockpile;
        let capacity = limit("capacity", name, capacity.unwrap_or(f64::INFINITY));
        if quantity("level", name, level) > capacity {
            fail(format_args!("`level` of {name} is {level}, over its capacity of {capacity}"));
        }
        let sort = if product.is_some() { Sort::Dedicated } else { Sort::Open };
        let product = ledger.account(product.as_deref().unwrap_or("bulk"));
        let icon = icon.as_deref().unwrap_or(b"stockpile");
        let entity = point.map(|point| Entity::new(name).at_point(point).icon(icon).unreported());
        let show = move |heap: &Heap| show(heap, entity);
        let heap = Heap::new(name.into(), sort, (level, capacity), product, &ledger, show);
        heap.show();
        let (opening, (supply_flow, demand_flow)) = (Cell::default(), Default::default());
        let stock =
            Stock(Rc::new(Pile { heap, supply: supply_flow, demand: demand_flow, opening }));
        stock.0.reset(now());
        ledger.owner().register(&stock.0);
        ledger.owner().keep(stock.0.clone());
        self.keep(name, stock.clone());
        stock.set_supply(supply);
        stock.set_demand(demand);
        stock
    }
}

fn show(heap: &Heap, entity: Option<Entity>) {
    let (Course { level, inflow, outflow, .. }, owner) = (heap.course(), heap.ledger.owner());
    if let Some(entity) = entity {
        entity.show_level(level, heap.capacity, inflow - outflow);
    }
    if owner.is_observed() {
        owner.announce_value(&heap.name, "level", level);
    }
}

impl Stock {
    /// Its name.
    pub fn name(&self) -> &str {
        &self.0.heap.name
    }

    /// The tonnes in it now.
    pub fn level(&self) -> f64 {
        self.0.heap.level()
    }

    /// The most that it holds, which may be infinite.
    pub fn capacity(&self) -> f64 {
        self.0.heap.capacity
    }

    /// Its capacity less its level.
    pub fn room(&self) -> f64 {
        self.capacity() - self.level()
    }

    /// The product that it holds, or held last.
    pub fn product(&self) -> Rc<str> {
        self.0.heap.product().name.clone()
    }

    /// Changes the rate at which material is made in it.
    #[track_caller]
    pub fn set_supply(&self, rate: impl Into<f64>) {
        let rate = quantity("supply", self.name(), rate.into());
        self.set_standing(&self.0.supply, Terms::standing(None, Some(self.heap()), rate));
    }

    /// Changes the rate at which material is delivered from it.
    #[track_caller]
    pub fn set_demand(&self, rate: impl Into<f64>) {
        let rate = quantity("demand", self.name(), rate.into());
        self.set_standing(&self.0.demand, Terms::standing(Some(self.heap()), None, rate));
    }

    #[track_caller]
    fn set_standing(&self, flow: &OnceCell<Rc<Flow>>, terms: Terms) {
        self.0.heap.ledger.owner().check("a stock");
        match flow.get() {
            Some(flow) => flow.set_rate(terms.rate),
            None if terms.rate > 0.0 => drop(flow.set(Flow::start(terms))),
            None => {}
        }
    }

    /// Waits until it holds this much or more. That sets nothing aside.
    #[track_caller]
    pub fn at_least(&self, tonnes: impl Into<f64>) -> impl Future<Output = ()> {
        let (name, capacity) = (self.name(), self.capacity());
        let tonnes = quantity("at_least", name, tonnes.into());
        if tonnes > capacity {
            fail(format_args!("{name} can never hold {tonnes}, since its capacity is {capacity}"));
        }
        self.reach(tonnes, true, Location::caller())
    }

    /// Waits until it holds this much or less.
    #[track_caller]
    pub fn at_most(&self, tonnes: impl Into<f64>) -> impl Future<Output = ()> {
        self.reach(quantity("at_most", self.name(), tonnes.into()), false, Location::caller())
    }

    async fn reach(&self, level: f64, is_floor: bool, line: &'static Location<'static>) {
        let (heap, name) = (&self.0.heap, self.name());
        heap.ledger.owner().check("a stock");
        if meets(self.level(), level, is_floor) {
            return;
        }
        let bound = if is_floor { "least" } else { "most" };
        let gate = Gate::new(name, format!("{name} to hold at {bound} {level}"));
        // The level must be up to date, or a mark that it has passed would seem to lie ahead.
        circuit::update(heap);
        let watch = Watch(heap, Rc::new(Mark { level, is_floor, gate }));
        heap.marks.borrow_mut().push(watch.1.clone());
        circuit::update(heap);
        if watch.is_on() {
            watch.1.gate.wait(line).await;
        }
    }

    pub(super) fn heap(&self) -> Rc<Heap> {
        self.0.heap.clone()
    }
}

/// Takes a mark away when its wait is cancelled, and with it the event.
struct Watch<'a>(&'a Rc<Heap>, Rc<Mark>);

impl Watch<'_> {
    fn is_on(&self) -> bool {
        Rc::strong_count(&self.1) > 1
    }
}

impl Drop for Watch<'_> {
    fn drop(&mut self) {
        if self.is_on() {
            self.0.marks.borrow_mut().retain(|mark| !Rc::ptr_eq(mark, &self.1));
            self.0.ledger.unless_failing(|| circuit::update(self.0));
        }
    }
}

impl fmt::Debug for Stock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Stock({})", self.name())
    }
}

impl Part for Pile {
    fn name(&self) -> String {
        self.heap.name.to_string()
    }

    fn kind(&self) -> &'static str {
        "stock"
    }

    fn details(&self) -> Vec<(String, String)> {
        let Course { level, inflow, outflow, .. } = self.heap.course();
        let figures =
            [("level", level), ("capacity", self.heap.capacity), ("in", inflow), ("out", outflow)];
        let product = ("product".into(), self.heap.product().name.to_string());
        let figures = figures.into_iter().filter(|(_, value)| value.is_finite());
        figures.map(|(name, value)| (name.into(), value.to_string())).chain([product]).collect()
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        let ((since, first), last) = (self.opening.get(), self.heap.course());
        let mean = (now > since).then(|| (last.area - first.area) / (now - since).as_f64());
        let row = Statistics::new(self.name(), self.kind())
            .with("level", last.level)
            .with("mean_level", mean)
            .with("min_level", last.least)
            .with("max_level", last.most);
        Some(
            row.with_amount("received", last.received - first.received)
                .with_amount("sent", last.sent - first.sent),
        )
    }

    fn reset(&self, now: Time) {
        self.heap.forget_extremes();
        self.opening.set((now, self.heap.course()));
    }
}

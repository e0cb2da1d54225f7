//! Assemble: where a ship orders its cargo, and waits until that lies in the terminal.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::Arc;

use holdup::extend::fail;
use holdup::report::Statistics;
use holdup::{Time, now};

use super::dispatch::{Consignment, OrderBook};
use super::stockyard::Stockyard;
use crate::bulk::Stock;
use crate::network::{Durations, refuse};
use crate::{Amount, Departure, Formula, Here, Item, Node};

/// Ships wait here for empty stockpiles, in order of priority, and then for the trains of a
/// [`Dispatch`](crate::chain::Dispatch) to fill them. A [`Reclaim`](crate::chain::Reclaim) hands the cargo over.
///
/// A cargo is divided into parcels, each with one stockpile, mine and product. A parcel is at most what
/// the smallest stockpile holds.
#[derive(Default)]
#[must_use = "add the node to a network"]
pub struct Assemble {
    stockpiles: Vec<Arc<str>>,
    dispatch: String,
    tonnes: Option<Amount>,
    mine: Option<Formula>,
    yard: LateStockyard,
    line: Cell<usize>,
    figures: Cell<Figures>,
}

/// Made at its first use, so that the stocks may be added after the node.
pub(super) type LateStockyard = Rc<OnceCell<Stockyard>>;

#[derive(Clone, Copy, Default)]
struct Figures {
    ordered: f64,
    for_ground: Durations,
    for_cargo: Durations,
}

impl Assemble {
    /// A node that needs all four of its settings.
    pub fn new() -> Assemble {
        Assemble::default()
    }

    /// The names of the stocks on which cargoes are built. They start empty, and are its alone.
    pub fn stockpiles(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Assemble {
        Assemble { stockpiles: names.into_iter().map(|it| it.as_ref().into()).collect(), ..self }
    }

    /// The name of the [`Dispatch`](crate::chain::Dispatch) node that takes its orders.
    pub fn dispatch(self, name: impl AsRef<str>) -> Assemble {
        Assemble { dispatch: name.as_ref().into(), ..self }
    }

    /// The size of a ship's cargo.
    pub fn tonnes(self, tonnes: impl Into<Amount>) -> Assemble {
        Assemble { tonnes: Some(tonnes.into()), ..self }
    }

    /// The name of the stock that a parcel comes from, worked out afresh for each parcel.
    pub fn mine(self, name: impl Into<Formula>) -> Assemble {
        Assemble { mine: Some(name.into()), ..self }
    }

    fn yard(&self, here: &Here) -> &Stockyard {
        self.yard.get_or_init(|| Stockyard::new(&self.stockpiles, here))
    }

    fn settings(&self, here: &Here) -> (&Amount, &Formula, Rc<OrderBook>) {
        let name = here.name();
        let (Some(tonnes), Some(mine)) = (&self.tonnes, &self.mine) else {
            fail(format_args!("{name} needs both `tonnes` and `mine`"))
        };
        let book = here.network().find(&self.dispatch).unwrap_or_else(|| {
            let given = format_args!("`{}`", self.dispatch);
            refuse("dispatch", here, given, "the name of a dispatch node")
        });
        (tonnes, mine, book)
    }

    fn note(&self, change: impl FnOnce(&mut Figures)) {
        let mut figures = self.figures.get();
        change(&mut figures);
        self.figures.set(figures);
    }
}

impl Node for Assemble {
    const KIND: &'static str = "assemble";
    const ICON: &'static str = "ship";

    fn prepare(&mut self, here: &Here) {
        here.network().keep(here.name(), self.yard.clone());
    }

    async fn run(&self, here: &Here) {
        self.yard(here);
        self.settings(here);
    }

    async fn visit(&self, ship: Item, here: &Here) -> Departure {
        let (yard, (tonnes, mine, book)) = (self.yard(here), self.settings(here));
        let (arrived, tonnes) = (now(), tonnes.number("tonnes", &ship, here));
        if !(tonnes > 0.0 && tonnes.is_finite()) {
            refuse("tonnes", here, tonnes, "a mass above 0");
        }

        self.line.set(self.line.get() + 1);
        let parcels = yard.allot(&ship, tonnes).await;
        self.line.set(self.line.get() - 1);
        let ordered = now();
        self.note(|it| it.for_ground.record(arrived, ordered));
        self.note(|it| it.ordered += tonnes);

        let terminal: Arc<str> = here.name().into();
        book.order(parcels.iter().map(|parcel| {
            let mine = mine.value("mine", &ship, here).to_string();
            if here.network().find::<Stock>(&mine).is_none() {
                refuse("mine", here, format_args!("`{mine}`"), "the name of a stock");
            }
            Consignment { mine: mine.into(), terminal: terminal.clone(), parcel: parcel.clone() }
        }));
        for parcel in &parcels {
            yard.stock(parcel).at_least(parcel.tonnes).await;
        }
        self.note(|it| it.for_cargo.record(ordered, now()));
        here.depart(ship).await
    }

    fn line(&self) -> usize {
        self.line.get()
    }

    fn report(&self, row: Statistics, _: &Here, _: Time) -> Statistics {
        let Figures { ordered, for_ground, for_cargo } = self.figures.get();
        for_cargo.report(
            "cargo_wait",
            for_ground.report("ground_wait", row.with_amount("ordered", ordered)),
        )
    }

    fn reset(&self, _: Time) {
        self.figures.take();
    }
}

crate::network::debug_by_name!(Assemble);

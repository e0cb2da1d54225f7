//! Dispatch: where trains wait for work, and the book of orders that they are given it from.
//!
//! Every tonne that is ordered is given to exactly one train.

use std::cell::{OnceCell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use holdup::Time;
use holdup::extend::fail;
use holdup::report::Statistics;

use super::stockyard::{DUST, Parcel};
use crate::network::Gate;
use crate::{Departure, Here, Item, Node};

/// Tonnes to be taken from a mine to a stockpile.
#[derive(Clone)]
pub(super) struct Consignment {
    pub mine: Arc<str>,
    pub terminal: Arc<str>,
    pub parcel: Parcel,
}

pub(super) struct OrderBook {
    /// What has no train yet of each cargo, the oldest first. None is empty.
    cargoes: RefCell<VecDeque<VecDeque<Consignment>>>,
    trains: Rc<Gate>,
}

impl OrderBook {
    pub fn order(&self, cargo: impl Iterator<Item = Consignment>) {
        let cargo = cargo.collect();
        self.cargoes.borrow_mut().push_back(cargo);
        self.trains.let_all_through();
    }

    /// A trainload of the oldest cargo. Its parcels take turns, which spreads trains over mines.
    fn take(&self, capacity: f64) -> Option<Consignment> {
        let mut cargoes = self.cargoes.borrow_mut();
        let cargo = cargoes.front_mut()?;
        let mut load = cargo.pop_front()?;
        if load.parcel.tonnes > capacity + DUST {
            let mut rest = load.clone();
            rest.parcel.tonnes -= capacity;
            cargo.push_back(rest);
        }
        load.parcel.tonnes = load.parcel.tonnes.min(capacity);
        if cargo.is_empty() {
            cargoes.pop_front();
        }
        Some(load)
    }
}

/// Trains wait here for the orders of [`Assemble`](crate::chain::Assemble) nodes, and serve the oldest
/// cargo first. Each leaves with these attributes:
///
/// | attribute | meaning |
/// |---|---|
/// | `mine` | the stock to load from |
/// | `tonnes` | how much: all that it has room for, or the rest of the parcel |
/// | `terminal` | the node that placed the order |
/// | `stockpile`, `pile` | the stock to unload to, and its place in that node's list, from 0 |
#[derive(Default)]
#[must_use = "add the node to a network"]
pub struct Dispatch {
    book: OnceCell<Rc<OrderBook>>,
}

impl Dispatch {
    /// A node with no orders yet.
    pub fn new() -> Dispatch {
        Dispatch::default()
    }

    fn book(&self, here: &Here) -> &Rc<OrderBook> {
        self.book.get_or_init(|| {
            let trains = Gate::new(here.name(), format!("an order at {}", here.name()));
            Rc::new(OrderBook { cargoes: RefCell::default(), trains })
        })
    }
}

impl Node for Dispatch {
    const KIND: &'static str = "dispatch";
    const ICON: &'static str = "train";

    fn prepare(&mut self, here: &Here) {
        here.network().keep(here.name(), self.book(here).clone());
    }

    async fn visit(&self, mut train: Item, here: &Here) -> Departure {
        let (book, capacity) = (self.book(here), here.network().cargo_of(&mut train).room());
        if capacity <= DUST {
            fail(format_args!(
                "{train} comes to {} with no room for cargo\n\
                 give it a capacity, and unload it before it comes back",
                here.name()
            ));
        }
        let Consignment { mine, terminal, parcel } = loop {
            match book.take(capacity) {
                Some(load) => break load,
                None => book.trains.wait(here.added()).await,
            }
        };
        train.set("mine", mine);
        train.set("tonnes", parcel.tonnes);
        train.set("terminal", terminal);
        parcel.address(&mut train);
        here.depart(train).await
    }

    fn line(&self) -> usize {
        self.book.get().map_or(0, |book| book.trains.waiting())
    }

    fn report(&self, row: Statistics, here: &Here, _: Time) -> Statistics {
        let cargoes = self.book(here).cargoes.borrow();
        row.with_amount(
            "backlog",
            cargoes.iter().flatten().fold(0.0, |sum, it| sum + it.parcel.tonnes),
        )
    }
}

crate::network::debug_by_name!(Dispatch);

//! The nodes at which items are loaded and unloaded.

use std::cell::Cell;

use holdup::Time;
use holdup::extend::fail;
use holdup::report::Statistics;

use super::{Cargo, Equipment, Moved, Stock, Transfer, find, is_near, quantity};
use crate::{Amount, Departure, Formula, Here, Item, Node};

/// Fills each item's cargo from a stock, and sets its attribute `cargo` to the tonnes aboard.
/// If the stock runs out, the item waits for more.
#[derive(Clone, Default)]
#[must_use = "add the node to a network"]
pub struct Load(Station);

/// Empties each item's cargo into a stock, and sets its attribute `cargo` to the tonnes left. A
/// stock that is for one product is given only that.
#[derive(Clone, Default)]
#[must_use = "add the node to a network"]
pub struct Unload(Station);

impl Load {
    /// A node that needs a stock, and a rate or equipment that has one.
    pub fn new() -> Load {
        Load::default()
    }

    /// The name of the stock.
    pub fn from(self, stock: impl Into<Formula>) -> Load {
        Load(Station { stock: Some(stock.into()), ..self.0 })
    }
}

impl Unload {
    /// A node that needs a rate, or equipment that has one.
    pub fn new() -> Unload {
        Unload::default()
    }

    /// The name of the stock. With none, the cargo counts as delivered.
    pub fn to(self, stock: impl Into<Formula>) -> Unload {
        Unload(Station { stock: Some(stock.into()), ..self.0 })
    }
}

macro_rules! shared_settings {
    ($($node:ident),*) => {$(
        impl $node {
            /// The names of the equipment that each item needs, all at once.
            pub fn via(self, route: impl IntoIterator<Item = impl Into<Formula>>) -> $node {
                $node(Station { route: route.into_iter().map(Into::into).collect(), ..self.0 })
            }

            /// The most to move for each item. By default, only its cargo limits that.
            pub fn tonnes(self, tonnes: impl Into<Amount>) -> $node {
                $node(Station { tonnes: Some(tonnes.into()), ..self.0 })
            }

            /// A limit on each item's rate, besides those of the equipment.
            pub fn rate(self, rate: impl Into<f64>) -> $node {
                $node(Station { rate: Some(rate.into()), ..self.0 })
            }
        }
    )*};
}

shared_settings!(Load, Unload);

impl Node for Load {
    const KIND: &'static str = "load";
    const ICON: &'static str = "loader";

    fn prepare(&mut self, here: &Here) {
        if self.0.stock.is_none() {
            fail(format_args!("{} has no `from`; name the stock to load from", here.name()));
        }
    }

    async fn visit(&self, mut item: Item, here: &Here) -> Departure {
        let job = self.0.job("from", &mut item, here);
        if job.tonnes.is_infinite() && job.cargo.capacity().is_infinite() {
            fail(format_args!(
                "{} would load {item} for ever\n\
                 give the node `tonnes`, or the item an attribute `capacity`",
                here.name()
            ));
        }
        let stock = job.stock.as_ref().expect("it was checked when the node was added");
        self.0.run(Transfer::new(stock, &job.cargo), &job).await;
        self.0.finish(job, &mut item);
        here.depart(item).await
    }

    fn report(&self, row: Statistics, _: &Here, _: Time) -> Statistics {
        self.0.report(row)
    }

    fn reset(&self, _: Time) {
        self.0.totals.take();
    }
}

impl Node for Unload {
    const KIND: &'static str = "unload";
    const ICON: &'static str = "loader";

    async fn visit(&self, mut item: Item, here: &Here) -> Departure {
        let mut job = self.0.job("to", &mut item, here);
        // A transfer moves one product, and a stock holds one.
        while !is_near(job.tonnes, 0.0) && job.cargo.tonnes() > 0.0 {
            let transfer = match &job.stock {
                Some(stock) => Transfer::new(&job.cargo, stock),
                None => Transfer::out_of(&job.cargo),
            };
            let moved = self.0.run(transfer, &job).await;
            job.tonnes -= moved;
            if moved == 0.0 || job.stock.is_some() {
                break;
            }
        }
        self.0.finish(job, &mut item);
        here.depart(item).await
    }

    fn report(&self, row: Statistics, _: &Here, _: Time) -> Statistics {
        self.0.report(row)
    }

    fn reset(&self, _: Time) {
        self.0.totals.take();
    }
}

/// What loading and unloading have in common.
#[derive(Clone, Default)]
struct Station {
    stock: Option<Formula>,
    route: Vec<Formula>,
    tonnes: Option<Amount>,
    rate: Option<f64>,
    totals: Cell<Totals>,
}

#[derive(Clone, Copy, Default)]
struct Totals {
    items: u64,
    tonnes: f64,
    /// In the order of [`DELAYS`].
    delays: [f64; 4],
}

const DELAYS: [&str; 4] = ["mean_wait", "mean_stopped", "mean_starved", "mean_blocked"];

/// The settings, worked out for one item.
struct Job {
    cargo: Cargo,
    stock: Option<Stock>,
    route: Vec<Equipment>,
    tonnes: f64,
    rate: f64,
}

impl Station {
    fn job(&self, key: &str, item: &mut Item, here: &Here) -> Job {
        let (network, name) = (here.network(), here.name());
        let cargo = network.cargo_of(item);
        let text = |key, formula: &Formula| formula.value(key, item, here).to_string();
        let stock = self.stock.as_ref().map(|it| find(&network, key, name, &text(key, it)));
        let piece = |(index, formula): (usize, &Formula)| {
            let piece = formula.value(format_args!("via.{}", index + 1), item, here);
            find(&network, "via", name, &piece.to_string())
        };
        let route: Vec<_> = self.route.iter().enumerate().map(piece).collect();
        let tonnes = self.tonnes.as_ref().map(|it| it.number("tonnes", item, here));
        let tonnes = tonnes.map_or(f64::INFINITY, |it| quantity("tonnes", name, it));
        Job { cargo, stock, rate: Equipment::least_rate(&route, self.rate, name), route, tonnes }
    }

    async fn run(&self, transfer: Transfer, job: &Job) -> f64 {
        let transfer = transfer.via(&job.route).rate(job.rate);
        let transfer = if job.tonnes.is_finite() { transfer.tonnes(job.tonnes) } else { transfer };
        let Moved { tonnes, waited, stopped, starved, blocked } = transfer.await;
        let mut totals = self.totals.get();
        totals.tonnes += tonnes;
        for (total, delay) in totals.delays.iter_mut().zip([waited, stopped, starved, blocked]) {
            *total += delay.as_f64();
        }
        self.totals.set(totals);
        tonnes
    }

    fn finish(&self, job: Job, item: &mut Item) {
        item.set("cargo", job.cargo.tonnes());
        self.totals.update(|totals| Totals { items: totals.items + 1, ..totals });
    }

    fn report(&self, row: Statistics) -> Statistics {
        let Totals { items, tonnes, delays } = self.totals.get();
        DELAYS
            .into_iter()
            .zip(delays)
            .fold(row.with_amount("tonnes", tonnes), |row, (name, total)| {
                row.with(name, (items > 0).then(|| total / items as f64))
            })
    }
}

crate::network::debug_by_name!(Load, Unload);

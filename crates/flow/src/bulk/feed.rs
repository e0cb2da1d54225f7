//! A feed: a flow between stocks that runs for as long as the model does.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use holdup::extend::{Owner, Part, fail};
use holdup::report::Statistics;
use holdup::{Time, now, spawn};

use super::circuit::flow::{Flow, Terms};
use super::{Equipment, Stock, find};
use crate::Network;

/// A flow that never ends, and keeps its equipment to itself. Give it to [`Network::feed`].
#[derive(Clone, Debug, Default)]
#[must_use = "give the feed to a network"]
pub struct Feed {
    from: Option<String>,
    to: Option<String>,
    route: Vec<String>,
    rate: Option<f64>,
}

impl Feed {
    /// A feed that needs a stock at one end or both, and a rate or equipment that has one.
    pub fn new() -> Feed {
        Feed::default()
    }

    /// The stock that it takes from. With none, it makes its material.
    pub fn from(self, stock: impl AsRef<str>) -> Feed {
        Feed { from: Some(stock.as_ref().into()), ..self }
    }

    /// The stock that it fills. With none, its material is delivered.
    pub fn to(self, stock: impl AsRef<str>) -> Feed {
        Feed { to: Some(stock.as_ref().into()), ..self }
    }

    /// The equipment that it runs through.
    pub fn via(self, route: impl IntoIterator<Item = impl AsRef<str>>) -> Feed {
        Feed { route: route.into_iter().map(|it| it.as_ref().into()).collect(), ..self }
    }

    /// A limit on its rate, besides those of its equipment.
    pub fn rate(self, rate: impl Into<f64>) -> Feed {
        Feed { rate: Some(rate.into()), ..self }
    }

    async fn start(self, meter: Rc<Meter>, network: Network) {
        let name = &meter.name;
        let [from, to] = [("from", self.from), ("to", self.to)]
            .map(|(key, stock)| Some(find::<Stock>(&network, key, name, &stock?).heap()));
        let route: Vec<_> = self.route.iter().map(|it| find(&network, "via", name, it)).collect();
        let rate = Equipment::least_rate(&route, self.rate, name);
        let permits = Equipment::acquire(&route, name).await;
        let terms = Terms { route, permits, ..Terms::standing(from, to, rate) };
        meter.flow.get_or_init(|| Flow::start(terms));
    }
}

impl Network {
    /// Adds a feed. Its stocks and equipment may be added later, but before the run starts.
    #[track_caller]
    pub fn feed(&self, name: impl AsRef<str>, feed: Feed) {
        let (name, owner) = (name.as_ref(), Owner::current("Network::feed"));
        if feed.from == feed.to {
            fail(format_args!(
                "{name} leads nowhere; give it a `from`, a `to`, or two that differ"
            ));
        }
        let opening = Cell::new((now(), 0.0));
        let meter = Rc::new(Meter { name: name.into(), flow: OnceCell::new(), opening });
        owner.register(&meter);
        owner.keep(meter.clone());
        spawn(feed.start(meter, self.clone())).named(name);
    }
}

/// A feed's row in the report.
struct Meter {
    name: String,
    flow: OnceCell<Rc<Flow>>,
    opening: Cell<(Time, f64)>,
}

impl Meter {
    fn reading(&self, now: Time) -> f64 {
        self.flow.get().map_or(0.0, |flow| flow.fed(now))
    }
}

impl Part for Meter {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn kind(&self) -> &'static str {
        "feed"
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        let (since, first) = self.opening.get();
        let tonnes = self.reading(now) - first;
        let row = Statistics::new(self.name(), self.kind()).with_amount("tonnes", tonnes);
        Some(row.with_amount("mean_rate", (now > since).then(|| tonnes / (now - since).as_f64())))
    }

    fn reset(&self, now: Time) {
        self.opening.set((now, self.reading(now)));
    }
}

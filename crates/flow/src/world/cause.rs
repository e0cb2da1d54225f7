//! What thresholds and downtimes share: stopping things under a name, and a row in the report.
//!
//! At any instant stops begin, then stops end, and then ordinary events happen. So a thing that
//! passes from one stop to another is never up in between.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use holdup::extend::{Gauge, Owner, Part};
use holdup::report::Statistics;
use holdup::{Time, hold_until, now, spawn};

use super::Availability;
use crate::Network;

pub(super) struct Cause {
    pub name: Rc<str>,
    kind: &'static str,
    pub things: Vec<Availability>,
    /// How many groups of its things stop apart from one another.
    groups: usize,
    stopped: RefCell<Gauge>,
    stops: Cell<u64>,
}

impl Cause {
    /// `key` is the setting that names the things.
    #[track_caller]
    pub fn new(
        network: &Network,
        (kind, name): (&'static str, &str),
        (key, things): (&'static str, &[String]),
        groups: usize,
    ) -> Rc<Cause> {
        let cause = Rc::new(Cause {
            name: name.into(),
            kind,
            things: things.iter().map(|it| network.named_availability(it)).collect(),
            groups,
            stopped: RefCell::new(Gauge::new(0.0, now())),
            stops: Cell::new(0),
        });
        Owner::current(kind).register(&cause);
        network.keep(name, Kept(cause.clone()));
        spawn(check_names(cause.clone(), key)).named(name);
        cause
    }

    pub fn set(&self, group: &[Availability], stopped: bool) {
        self.stopped.borrow_mut().add(if stopped { 1.0 } else { -1.0 }, now());
        self.stops.set(self.stops.get() + u64::from(stopped));
        group.iter().for_each(|thing| thing.set_stopped(&self.name, stopped));
    }
}

/// Waits for the time at which a stop begins, or ends.
pub(super) async fn turn(time: Time, begins: bool) {
    if time > now() {
        hold_until(time).priority(if begins { -2 } else { -1 }).await;
    }
}

/// Some things, such as signal blocks, are made only as the run starts.
async fn check_names(cause: Rc<Cause>, key: &'static str) {
    if !cause.things.iter().all(Availability::is_owned) {
        holdup::yield_last().await;
    }
    cause.things.iter().for_each(|thing| thing.check_owned(key, &cause.name));
}

/// A threshold or downtime, as the network keeps it.
#[derive(Clone)]
struct Kept(#[expect(dead_code, reason = "its row must outlast its processes")] Rc<Cause>);

impl Part for Cause {
    fn name(&self) -> String {
        self.name.to_string()
    }

    fn kind(&self) -> &'static str {
        self.kind
    }

    fn details(&self) -> Vec<(String, String)> {
        let things: Vec<_> = self.things.iter().map(Availability::name).collect();
        let stops = self.stopped.borrow().value().to_string();
        vec![("acts on".into(), things.join(", ")), ("stops under way".into(), stops)]
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        let stopped = self.stopped.borrow().mean(now).map(|it| it / self.groups as f64);
        let row = Statistics::new(&*self.name, self.kind);
        Some(row.with_amount("stops", self.stops.get() as f64).with_amount("stopped", stopped))
    }

    fn reset(&self, now: Time) {
        self.stopped.borrow_mut().reset(now);
        self.stops.set(0);
    }
}

//! A simulation made of regions. Each is a core of its own, with nothing in common but the
//! settings and the observers, so it runs the same wherever it is.
//!
//! While they are in one `Sim` they take turns, an event at a time, and its clock and count of
//! events are those of the whole. `holdup-parallel` is the way to use this.

mod apart;
mod crossing;

use std::cell::Cell;

use super::Outcome;
use super::run::in_region;
use crate::core::{Core, ErrorKind, Failure, Owner, Region, fail};
use crate::model::{Calendar, Entities, Merge, Parts, Regions, Settings};

pub use apart::{combine, enter_unnoticed, next_time, take_all};
pub use crossing::{Arrival, Sender, announce_link, deliver};

/// The running simulation, as the keeper of regions.
#[derive(Clone, Copy, Debug)]
pub struct Host(Owner);

#[derive(Default)]
struct OnceBuilt(Cell<Option<Box<dyn FnOnce()>>>);

impl Host {
    /// Divides the running simulation, which must then hold nothing but regions.
    #[track_caller]
    pub fn new(merge: Merge) -> Host {
        let core = Core::current("Regions::new");
        if core.region.number != 0 || Regions::of(&core).merge.replace(Some(merge)).is_some() {
            fail("a model has one set of regions, made by its model function");
        }
        Host(core.owner)
    }

    /// Has `check` called when the model function has returned.
    #[track_caller]
    pub fn once_built(self, check: impl FnOnce() + 'static) {
        self.0.core("a region").extension::<OnceBuilt>().0.set(Some(Box::new(check)));
    }

    /// Makes a region, and calls `build` inside it. Numbers count from 1, and names have no dot.
    #[track_caller]
    pub fn build<O: Outcome>(self, number: u32, name: &str, build: impl FnOnce() -> O) {
        let host = self.0.core("a region");
        let (settings, identity) =
            (Settings::of(&host).for_region(), Region { number, prefix: format!("{name}.") });
        let region = Core::new(identity, settings.stall_limit, host.observers.shared());
        region.attach(settings);
        region.enter(|| Calendar::of(&host).map(Calendar::install));
        let mut here = Regions::of(&host).here.borrow_mut();
        let place = here.partition_point(|it| it.region.number < number);
        here.insert(place, region.clone());
        drop(here);
        in_region(&host, &region, || {
            if let Some(message) = build().into_error() {
                Failure { kind: ErrorKind::Model, message, place: None }.raise();
            }
            region.flush_spawn();
        });
    }
}

/// The model function is called on every worker, so whatever it made itself would be doubled.
pub(super) fn check(host: &Core) {
    if !Regions::of(host).exist() {
        return;
    }
    host.extension::<OnceBuilt>().0.take().into_iter().for_each(|check| check());
    let entity = host.entity(0).filter(|_| Entities::of(host).len() > 0);
    let stray = (entity.map(|it| format!("the entity `{it}`")))
        .or_else(|| Parts::of(host).live().first().map(|it| format!("`{}`", it.name())))
        .or_else(|| (host.processes.headers.len() > 0).then(|| "a process".into()))
        .or_else(|| host.next_time().map(|_| "an event".into()));
    if let Some(stray) = stray {
        let message =
            format!("{stray} is in no region\nmake it in the function that builds a region");
        Failure { kind: ErrorKind::Misuse, message, place: None }.raise();
    }
}

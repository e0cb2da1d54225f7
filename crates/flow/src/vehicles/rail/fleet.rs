//! Fleet: where trains come from, and where their cycles are timed.

use std::cell::RefCell;

use holdup::extend::fail;
use holdup::report::Statistics;
use holdup::{Time, now};

use crate::network::Durations;
use crate::vehicles::voyage::Likenesses;
use crate::{Amount, Assign, Departure, Formula, Here, Item, Node};

/// Makes a fixed number of trains at the start, each with an entity in the diagram. Link the end of
/// their round back to it, and it reports the time that a cycle takes.
#[must_use = "add the node to a network"]
pub struct Fleet {
    size: usize,
    home: Option<String>,
    assign: Assign,
    cycles: RefCell<Durations>,
}

impl Default for Fleet {
    fn default() -> Fleet {
        let assign = Assign::new().item_type("train");
        Fleet { size: 1, home: None, assign, cycles: RefCell::default() }
    }
}

impl Fleet {
    /// A fleet of one.
    pub fn new() -> Fleet {
        Fleet::default()
    }

    /// The number of trains.
    pub fn size(self, size: usize) -> Fleet {
        Fleet { size, ..self }
    }

    /// The yard where they start, which is their attribute `location`.
    pub fn home(self, yard: impl AsRef<str>) -> Fleet {
        let assign = self.assign.attribute("location", yard.as_ref());
        Fleet { home: Some(yard.as_ref().into()), assign, ..self }
    }

    /// The tonnes that each can carry, which is its attribute `capacity`.
    pub fn capacity(self, tonnes: impl Into<Amount>) -> Fleet {
        Fleet { assign: self.assign.attribute("capacity", tonnes.into()), ..self }
    }

    /// The top speed of each, which is its attribute `speed`.
    pub fn speed(self, speed: impl Into<Amount>) -> Fleet {
        Fleet { assign: self.assign.attribute("speed", speed.into()), ..self }
    }

    /// Gives each a type other than `train`.
    pub fn item_type(self, item_type: impl Into<Formula>) -> Fleet {
        Fleet { assign: self.assign.item_type(item_type), ..self }
    }
}

impl Node for Fleet {
    const KIND: &'static str = "fleet";
    const ICON: &'static str = "source";
    const CREATES: bool = true;

    async fn visit(&self, mut item: Item, here: &Here) -> Departure {
        if let Some(set_out) = item.voyage().set_out.replace(now()) {
            self.cycles.borrow_mut().record(set_out, now());
        }
        here.depart(item).await
    }

    async fn run(&self, here: &Here) {
        let (name, likenesses) = (here.name(), Likenesses::default());
        let home = self.home.as_ref().map(|home| {
            here.network().railway().yard(home).unwrap_or_else(|| {
                fail(format_args!("`home` of {name} is `{home}`, but the network has no such yard"))
            })
        });
        for _ in 0..self.size {
            let (mut item, likeness) = (here.new_item(), likenesses.lend(name, "train"));
            if let Some(point) = home.and_then(|it| it.point) {
                likeness.entity.at_point(point);
            }
            self.assign.apply(&mut item, here);
            let voyage = item.voyage();
            (voyage.likeness, voyage.set_out) = (Some(likeness), Some(now()));
            here.send(item);
        }
    }

    fn report(&self, row: Statistics, _: &Here, _: Time) -> Statistics {
        let cycles = self.cycles.borrow();
        cycles.report("cycle", row.with_amount("cycles", cycles.count() as f64))
    }

    fn reset(&self, _: Time) {
        self.cycles.take();
    }
}

crate::network::debug_by_name!(Fleet);

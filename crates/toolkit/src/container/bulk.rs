//! A container's stock, and the rules for filling and draining.
//!
//! Amounts are kept in fixed point, so sums are exact and a cancelled request leaves no trace. What
//! remains is that the model's own numbers are rounded: 0.1 is not a tenth. `doubt` bounds the
//! error that they have brought in, and a request that comes that close to all there is, or to all
//! the room, moves exactly that.

use holdup_kernel::Time;
use holdup_kernel::report::Statistics;

use crate::desk::{Answer, Gauge, Lines, Stock, Waiting, Want};

/// The largest amount, and the capacity of a container that is given none.
pub(super) const MOST: f64 = 1e18;
const GRAINS_PER_UNIT: f64 = (1u64 << 60) as f64;

type Grains = i128;

fn grains(amount: f64) -> Grains {
    (amount * GRAINS_PER_UNIT).round() as Grains
}

fn amount(grains: Grains) -> f64 {
    grains as f64 / GRAINS_PER_UNIT
}

/// A few times the rounding error of an `f64`, since the model may have computed it.
fn doubt_in(grains: Grains) -> Grains {
    (grains >> 50) + 1
}

pub(super) struct Bulk {
    capacity: Grains,
    held: Grains,
    /// Set aside for fillers and drainers that have yet to run.
    coming: Grains,
    going: Grains,
    doubt: Grains,
    level: Gauge,
}

impl Bulk {
    pub fn new(now: Time) -> Bulk {
        let level = Gauge::new(0.0, now);
        Bulk { capacity: grains(MOST), held: 0, coming: 0, going: 0, doubt: 0, level }
    }

    /// What could be drained now.
    pub fn available(&self) -> f64 {
        amount(self.held - self.going)
    }

    /// What could be filled now.
    pub fn room(&self) -> f64 {
        amount(self.capacity - self.held - self.coming)
    }

    /// Sets the capacity, unless there is more than that already.
    pub fn limit(&mut self, capacity: f64) -> bool {
        let capacity = grains(capacity.min(MOST));
        let fits = self.held + self.coming <= capacity;
        if fits {
            self.capacity = capacity;
        }
        fits
    }

    /// Adds an amount that no process brought, if there is room.
    pub fn preload(&mut self, amount: f64, now: Time) -> bool {
        let moved = self.portion(amount, self.capacity - self.held - self.coming);
        moved.inspect(|&moved| self.shift(moved, now)).is_some()
    }

    /// How much of `most` a request for `wanted` moves, if that is enough for it.
    fn portion(&self, wanted: f64, most: Grains) -> Option<Grains> {
        let wanted = grains(wanted);
        let spare = most - wanted;
        if spare.abs() <= self.doubt + doubt_in(wanted) {
            return Some(most);
        }
        (spare > 0).then_some(wanted)
    }

    fn shift(&mut self, by: Grains, now: Time) {
        self.held += by;
        self.doubt += doubt_in(by.abs());
        if self.held == 0 || self.held == self.capacity {
            self.doubt = doubt_in(self.held);
        }
        self.level.set(amount(self.held), now);
    }

    /// Refuses an amount that could never be moved.
    pub fn check(&self, verb: &str, wanted: f64, name: &str) -> Result<(), String> {
        if !(0.0..=MOST).contains(&wanted) {
            return Err(format!(
                "cannot {verb} {name} by {wanted}: an amount is from 0 to {MOST:e}"
            ));
        }
        self.portion(wanted, self.capacity).map(drop).ok_or_else(|| {
            format!("cannot {verb} {name} by {wanted}: it holds at most {}", amount(self.capacity))
        })
    }
}

/// A request to fill or to drain.
pub(super) struct Transfer<const FILLS: bool> {
    wanted: f64,
    moved: Grains,
}

pub(super) type Filling = Transfer<true>;
pub(super) type Draining = Transfer<false>;

impl<const FILLS: bool> Transfer<FILLS> {
    pub fn new(wanted: f64) -> Self {
        Transfer { wanted, moved: 0 }
    }

    fn reserve(&mut self, bulk: &Bulk, most: Grains) -> Answer {
        let moved = bulk.portion(self.wanted, most);
        self.moved = moved.unwrap_or(0);
        if moved.is_some() { Answer::Yes } else { Answer::No }
    }
}

impl Want for Filling {
    type Stock = Bulk;
    type Grant = ();

    const PREFIX: Option<&'static str> = Some("fill_");

    fn line(lines: &mut Lines<Bulk>) -> &mut Waiting<Self> {
        &mut lines.first
    }

    fn admit(&mut self, bulk: &mut Bulk, name: &str) -> Result<(), String> {
        bulk.check("fill", self.wanted, name)
    }

    fn set_aside(&mut self, bulk: &mut Bulk, _: Time) -> Answer {
        let answer = self.reserve(bulk, bulk.capacity - bulk.held - bulk.coming);
        bulk.coming += self.moved;
        answer
    }

    fn hand_over(&mut self, bulk: &mut Bulk, now: Time) {
        self.put_back(bulk, now);
        bulk.shift(self.moved, now);
    }

    fn put_back(&mut self, bulk: &mut Bulk, _: Time) {
        bulk.coming -= self.moved;
    }

    fn wanted(&self, name: &str) -> String {
        format!("room for {} in {name}", self.wanted)
    }

    fn deed(&self, name: &str) -> String {
        format!("fills {name} by {}", self.wanted)
    }
}

impl Want for Draining {
    type Stock = Bulk;
    type Grant = ();

    const PREFIX: Option<&'static str> = Some("drain_");

    fn line(lines: &mut Lines<Bulk>) -> &mut Waiting<Self> {
        &mut lines.second
    }

    fn admit(&mut self, bulk: &mut Bulk, name: &str) -> Result<(), String> {
        bulk.check("drain", self.wanted, name)
    }

    fn set_aside(&mut self, bulk: &mut Bulk, _: Time) -> Answer {
        let answer = self.reserve(bulk, bulk.held - bulk.going);
        bulk.going += self.moved;
        answer
    }

    fn hand_over(&mut self, bulk: &mut Bulk, now: Time) {
        self.put_back(bulk, now);
        bulk.shift(-self.moved, now);
    }

    fn put_back(&mut self, bulk: &mut Bulk, _: Time) {
        bulk.going -= self.moved;
    }

    fn wanted(&self, name: &str) -> String {
        format!("{} from {name}", self.wanted)
    }

    fn deed(&self, name: &str) -> String {
        format!("drains {name} by {}", self.wanted)
    }
}

impl Stock for Bulk {
    type First = Filling;
    type Second = Draining;

    const KIND: &'static str = "container";
    const HANDLE: &'static str = "a container";

    fn level(&self) -> Option<(&'static str, f64)> {
        Some(("level", self.level.value()))
    }

    fn report(&self, statistics: Statistics, now: Time) -> Option<Statistics> {
        let statistics = statistics.with("level", self.level.value());
        Some(
            statistics.with("mean_level", self.level.mean(now)).with("max_level", self.level.max()),
        )
    }

    fn reset(&mut self, now: Time) {
        self.level.reset(now);
    }

    fn details(&self) -> Vec<(String, String)> {
        let limit =
            (self.capacity < grains(MOST)).then(|| format!(" of {}", amount(self.capacity)));
        vec![("level".into(), format!("{}{}", self.level.value(), limit.unwrap_or_default()))]
    }
}

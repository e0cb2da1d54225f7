//! A container's stock, and the rules for filling and draining.
//!
//! Amounts are kept in fixed point, so sums are exact and a cancelled request leaves no trace. What
//! remains is that the model's own numbers are rounded: 0.1 is not a tenth. `tolerance` bounds the
//! error that they have brought in, and a request that comes that close to all there is, or to all
//! the room, moves exactly that.

use holdup_kernel::Time;
use holdup_kernel::extend::Running;
use holdup_kernel::report::Statistics;

use crate::resource_core::{Demand, Gauge, Queues, Reservation, Stock, WaitQueue};

/// The largest amount, and the capacity of a container that is given none.
pub(super) const MOST: f64 = 1e18;
const FIXED_ONE: f64 = (1u64 << 60) as f64;

type Fixed = i128;

fn fixed(amount: f64) -> Fixed {
    (amount * FIXED_ONE).round() as Fixed
}

fn amount(fixed: Fixed) -> f64 {
    fixed as f64 / FIXED_ONE
}

/// A few times the rounding error of an `f64`, since the model may have computed it.
fn rounding_error(fixed: Fixed) -> Fixed {
    (fixed >> 50) + 1
}

pub(super) struct Contents {
    capacity: Fixed,
    held: Fixed,
    /// Reserved for fillers and drainers that have yet to run.
    coming: Fixed,
    going: Fixed,
    tolerance: Fixed,
    level: Gauge,
}

impl Contents {
    pub fn new(now: Time) -> Contents {
        let level = Gauge::new(0.0, now);
        Contents { capacity: fixed(MOST), held: 0, coming: 0, going: 0, tolerance: 0, level }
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
        let capacity = fixed(capacity.min(MOST));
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
    fn portion(&self, wanted: f64, most: Fixed) -> Option<Fixed> {
        let wanted = fixed(wanted);
        let spare = most - wanted;
        if spare.abs() <= self.tolerance + rounding_error(wanted) {
            return Some(most);
        }
        (spare > 0).then_some(wanted)
    }

    fn shift(&mut self, by: Fixed, now: Time) {
        self.held += by;
        self.tolerance += rounding_error(by.abs());
        if self.held == 0 || self.held == self.capacity {
            self.tolerance = rounding_error(self.held);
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
#[derive(Default)]
pub(super) struct Transfer<const FILLS: bool> {
    wanted: f64,
    moved: Fixed,
}

pub(super) type Filling = Transfer<true>;
pub(super) type Draining = Transfer<false>;

impl<const FILLS: bool> Transfer<FILLS> {
    pub fn new(wanted: f64) -> Self {
        Transfer { wanted, moved: 0 }
    }

    fn measure(&mut self, contents: &Contents, most: Fixed) -> Reservation {
        let moved = contents.portion(self.wanted, most);
        self.moved = moved.unwrap_or(0);
        if moved.is_some() { Reservation::Made } else { Reservation::Blocked }
    }
}

impl Demand for Filling {
    type Stock = Contents;
    type Grant = ();

    const PREFIX: Option<&'static str> = Some("fill_");

    fn queue(queues: &mut Queues<Contents>) -> &mut WaitQueue<Self> {
        &mut queues.first
    }

    fn validate(
        &mut self,
        contents: &mut Contents,
        _priority: i32,
        name: &str,
    ) -> Result<(), String> {
        contents.check("fill", self.wanted, name)
    }

    fn reserve(&mut self, contents: &mut Contents, _: Time) -> Reservation {
        let answer = self.measure(contents, contents.capacity - contents.held - contents.coming);
        contents.coming += self.moved;
        answer
    }

    fn grant(&mut self, contents: &mut Contents, sim: Running<'_>) {
        self.unreserve(contents, sim.now());
        contents.shift(self.moved, sim.now());
    }

    fn unreserve(&mut self, contents: &mut Contents, _: Time) {
        contents.coming -= self.moved;
    }

    fn describe_wait(&self, name: &str) -> String {
        format!("room for {} in {name}", self.wanted)
    }

    fn describe_grant(&self, name: &str) -> String {
        format!("fills {name} by {}", self.wanted)
    }
}

impl Demand for Draining {
    type Stock = Contents;
    type Grant = ();

    const PREFIX: Option<&'static str> = Some("drain_");

    fn queue(queues: &mut Queues<Contents>) -> &mut WaitQueue<Self> {
        &mut queues.second
    }

    fn validate(
        &mut self,
        contents: &mut Contents,
        _priority: i32,
        name: &str,
    ) -> Result<(), String> {
        contents.check("drain", self.wanted, name)
    }

    fn reserve(&mut self, contents: &mut Contents, _: Time) -> Reservation {
        let answer = self.measure(contents, contents.held - contents.going);
        contents.going += self.moved;
        answer
    }

    fn grant(&mut self, contents: &mut Contents, sim: Running<'_>) {
        self.unreserve(contents, sim.now());
        contents.shift(-self.moved, sim.now());
    }

    fn unreserve(&mut self, contents: &mut Contents, _: Time) {
        contents.going -= self.moved;
    }

    fn describe_wait(&self, name: &str) -> String {
        format!("{} from {name}", self.wanted)
    }

    fn describe_grant(&self, name: &str) -> String {
        format!("drains {name} by {}", self.wanted)
    }
}

impl Stock for Contents {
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
        let limit = (self.capacity < fixed(MOST)).then(|| format!(" of {}", amount(self.capacity)));
        vec![("level".into(), format!("{}{}", self.level.value(), limit.unwrap_or_default()))]
    }
}

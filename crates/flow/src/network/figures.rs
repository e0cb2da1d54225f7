//! The figures that nodes and the network keep. They are plain data; their owners report them.

use holdup::Time;
use holdup::extend::Gauge;
use holdup::report::Statistics;

/// The mean and the longest of some durations.
#[derive(Clone, Copy, Default)]
pub(crate) struct Durations {
    count: u64,
    ticks: f64,
    longest: i64,
}

impl Durations {
    #[inline]
    pub fn record(&mut self, from: Time, to: Time) {
        let ticks = to.ticks() - from.ticks();
        self.count += 1;
        self.ticks += ticks as f64;
        self.longest = self.longest.max(ticks);
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    /// Adds `mean_NAME` and `max_NAME`.
    pub fn report(&self, name: &str, row: Statistics) -> Statistics {
        let if_any = |ticks: f64| (self.count > 0).then_some(ticks / Time::TICKS_PER_UNIT as f64);
        row.with(format!("mean_{name}"), if_any(self.ticks / self.count as f64))
            .with(format!("max_{name}"), if_any(self.longest as f64))
    }
}

/// The items that pass through a node, or through the whole network.
pub(super) struct Traffic {
    pub created: u64,
    pub arrived: u64,
    /// Of those that left in the ordinary way.
    pub stays: Durations,
    /// Those that left by each named exit.
    pub exits: Vec<u64>,
    pub inside: Gauge,
}

impl Traffic {
    pub fn new(now: Time) -> Traffic {
        let (stays, inside) = (Durations::default(), Gauge::new(0.0, now));
        Traffic { created: 0, arrived: 0, stays, exits: Vec::new(), inside }
    }

    pub fn reset(&mut self, now: Time) {
        (self.created, self.arrived, self.stays) = Default::default();
        self.exits.fill(0);
        self.inside.reset(now);
    }

    /// Adds the figures of those that left and those that have not.
    pub fn report(&self, row: Statistics, exits: &[&str], now: Time) -> Statistics {
        let row = row.with_amount("departed", self.stays.count() as f64);
        let exits = exits.iter().zip(&self.exits);
        let row = exits.fold(row, |row, (&exit, &count)| row.with_amount(exit, count as f64));
        self.stays
            .report("time", row.with_amount("inside", self.inside.value()))
            .with_amount("mean_occupancy", self.inside.mean(now))
            .with_amount("max_occupancy", self.inside.max())
    }
}

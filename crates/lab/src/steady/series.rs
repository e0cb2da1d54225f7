//! One quantity over a long run, boiled down to a bounded number of equal cells.

use holdup_kernel::Time;

/// The 5 of MSER-5.
const FIRST_SIZE: i64 = 5;
/// When there are this many cells, neighbours are joined in pairs.
const MOST_CELLS: usize = 4096;
const TICKS: f64 = Time::TICKS_PER_UNIT as f64;

/// How a quantity's values make a mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Each has the same weight.
    Observations,
    /// Each is weighted by how long it lasts.
    Level,
    /// Each is a running count, whose rate is wanted.
    Count,
}

pub(super) struct Series {
    kind: Kind,
    pub start: Time,
    /// The mean of each finished cell.
    pub means: Vec<f64>,
    /// When each was finished.
    pub ends: Vec<Time>,
    /// A cell's weight: observations, or ticks.
    size: i64,
    open_sum: f64,
    open_weight: i64,
    last: f64,
    /// How far the series has got. It starts at the end of the warm-up.
    since: Time,
}

impl Series {
    pub fn new(kind: Kind, start: Time) -> Series {
        let (means, ends, size) = (Vec::new(), Vec::new(), FIRST_SIZE);
        Series {
            kind,
            start,
            means,
            ends,
            size,
            open_sum: 0.0,
            open_weight: 0,
            last: 0.0,
            since: start,
        }
    }

    pub fn record(&mut self, value: f64, now: Time) {
        self.pass(now);
        match self.kind {
            Kind::Level => self.last = value,
            _ if now < self.since => {}
            Kind::Observations => self.fill(value, 1, now),
            Kind::Count => {
                self.open_sum += (value - std::mem::replace(&mut self.last, value)) * TICKS
            }
        }
    }

    /// Accounts for the time up to `now`.
    pub fn pass(&mut self, now: Time) {
        if self.kind != Kind::Observations && now > self.since {
            let value = if self.kind == Kind::Level { self.last } else { 0.0 };
            self.fill(value, now.ticks() - self.since.ticks(), now);
            self.since = now;
        }
    }

    fn fill(&mut self, value: f64, mut weight: i64, now: Time) {
        while weight > 0 {
            let part = weight.min(self.size - self.open_weight);
            self.open_sum += value * part as f64;
            self.open_weight += part;
            weight -= part;
            if self.open_weight == self.size {
                self.close_cell(Time::from_ticks(now.ticks() - weight));
            }
        }
    }

    fn close_cell(&mut self, end: Time) {
        self.means.push(self.open_sum / self.size as f64);
        self.ends.push(end);
        (self.open_sum, self.open_weight) = (0.0, 0);
        if self.means.len() == MOST_CELLS {
            self.means = self.means.chunks(2).map(|pair| pair[0].midpoint(pair[1])).collect();
            self.ends = self.ends.chunks(2).map(|pair| pair[1]).collect();
            self.size *= 2;
        }
    }

    /// A cell's length, in observations or in time.
    pub fn cell_size(&self) -> f64 {
        self.size as f64 / if self.kind == Kind::Observations { 1.0 } else { TICKS }
    }
}

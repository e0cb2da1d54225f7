//! A quantity that is constant between changes, and its integral over time.

use holdup_kernel::Time;

/// The figures behind a [`Level`](crate::Level), with no name and no row in the report: for a part
/// of one's own that reports for itself. Times must not go backwards.
///
/// A value that lasts no time counts towards neither the mean nor the maximum.
#[derive(Clone, Copy, Debug)]
pub struct Gauge {
    value: f64,
    since: Time,
    start: Time,
    /// In value × ticks, up to `since`.
    area: f64,
    max: f64,
}

impl Gauge {
    /// A gauge that has `value` from `now`.
    pub fn new(value: f64, now: Time) -> Gauge {
        Gauge { value, since: now, start: now, area: 0.0, max: f64::NEG_INFINITY }
    }

    /// The present value.
    #[inline]
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Changes the value from `now`.
    #[inline(always)]
    pub fn set(&mut self, value: f64, now: Time) {
        if now != self.since {
            self.area += self.value * (now.ticks() - self.since.ticks()) as f64;
            self.since = now;
            // Not `f64::max`, whose care for NaN costs several instructions.
            self.max = if self.max < self.value { self.value } else { self.max };
        }
        self.value = value;
    }

    /// Raises the value by `amount`, which may be negative.
    #[inline]
    pub fn add(&mut self, amount: f64, now: Time) {
        self.set(self.value + amount, now);
    }

    /// Forgets the past; the value carries over.
    pub fn reset(&mut self, now: Time) {
        *self = Gauge::new(self.value, now);
    }

    /// The mean over time, unless no time has passed.
    pub fn mean(&self, now: Time) -> Option<f64> {
        let area = self.area + self.value * (now - self.since).ticks() as f64;
        (now > self.start).then(|| area / (now - self.start).ticks() as f64)
    }

    /// The greatest value, counting the present one.
    pub fn max(&self) -> f64 {
        self.max.max(self.value)
    }
}

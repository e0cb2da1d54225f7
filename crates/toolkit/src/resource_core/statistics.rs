//! The statistics that every wait queue keeps.

use holdup_kernel::Time;
use holdup_kernel::report::Statistics;

use super::Gauge;

pub(crate) struct QueueStatistics {
    pub length: Gauge,
    pub served: u64,
    pub gave_up: u64,
    pub turned_away: u64,
    /// In ticks, over those served.
    total_wait: f64,
    max_wait: Time,
}

impl QueueStatistics {
    pub fn new(length: f64, now: Time) -> QueueStatistics {
        let length = Gauge::new(length, now);
        QueueStatistics {
            length,
            served: 0,
            gave_up: 0,
            turned_away: 0,
            total_wait: 0.0,
            max_wait: Time::ZERO,
        }
    }

    #[inline]
    pub fn waited(&mut self, wait: Time) {
        self.total_wait += wait.ticks() as f64;
        self.max_wait = self.max_wait.max(wait);
    }

    pub fn reset(&mut self, now: Time) {
        *self = QueueStatistics::new(self.length.value(), now);
    }

    /// Adds the queue's figures, with `prefix` before each name. Waits are of those served; those
    /// still in the queue are counted as `waiting`.
    pub fn report(&self, statistics: Statistics, prefix: &str, now: Time) -> Statistics {
        let mean_wait = self.total_wait / self.served as f64 / Time::TICKS_PER_UNIT as f64;
        let if_any = |wait: f64| (self.served > 0).then_some(wait);
        let name = |figure: &str| format!("{prefix}{figure}");
        statistics
            .with_amount(name("served"), self.served as f64)
            .with(name("mean_wait"), if_any(mean_wait))
            .with(name("max_wait"), if_any(self.max_wait.as_f64()))
            .with_amount(name("mean_line"), self.length.mean(now))
            .with_amount(name("max_line"), self.length.max())
            .with_amount(name("waiting"), self.length.value())
            .with_amount(name("gave_up"), self.gave_up as f64)
    }
}

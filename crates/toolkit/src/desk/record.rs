//! The statistics that every waiting line keeps.

use holdup_kernel::Time;
use holdup_kernel::report::Statistics;

use super::Gauge;

pub(crate) struct LineRecord {
    pub length: Gauge,
    pub served: u64,
    pub gave_up: u64,
    pub turned_away: u64,
    /// In ticks, over those served.
    total_wait: f64,
    max_wait: Time,
}

impl LineRecord {
    pub fn new(length: f64, now: Time) -> LineRecord {
        let length = Gauge::new(length, now);
        LineRecord {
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
        *self = LineRecord::new(self.length.value(), now);
    }

    /// Adds the line's figures, with `prefix` before each name. Waits are of those served; those
    /// still in line are counted as `waiting`.
    pub fn report(&self, statistics: Statistics, prefix: &str, now: Time) -> Statistics {
        let mean_wait = self.total_wait / self.served as f64 / Time::TICKS_PER_UNIT as f64;
        let if_any = |wait: f64| (self.served > 0).then_some(wait);
        let figures = [
            ("served", Some(self.served as f64)),
            ("mean_wait", if_any(mean_wait)),
            ("max_wait", if_any(self.max_wait.as_f64())),
            ("mean_line", self.length.mean(now)),
            ("max_line", Some(self.length.max())),
            ("waiting", Some(self.length.value())),
            ("gave_up", Some(self.gave_up as f64)),
        ];
        let add = |statistics: Statistics, (name, value)| {
            statistics.with(format!("{prefix}{name}"), value)
        };
        figures.into_iter().fold(statistics, add)
    }
}

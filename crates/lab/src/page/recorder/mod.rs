//! The observer that keeps what a page draws and a report lacks.

mod course;
mod spread;

use std::ops::ControlFlow;

use holdup_kernel::Time;
use holdup_kernel::observe::{Happening, Observer, Record};

use super::MOST_PLOTS;
pub(super) use course::Course;
use spread::Spread;

/// Hears a run's levels, lines and observations, for a [`Page`](super::Page). Its memory grows with
/// neither the length of the run nor the size of the model.
#[derive(Clone, Debug, Default)]
pub struct Recorder {
    pub(super) warmup: Option<Time>,
    /// By part and quantity, in the order first heard.
    pub(super) courses: Vec<(String, String, Course)>,
    pub(super) spreads: Vec<(String, Spread)>,
    /// Whether there were more than it keeps.
    pub(super) overflowed: bool,
}

impl Recorder {
    /// A recorder for a run with this warm-up, whose observations it leaves out.
    pub fn new(warmup: Option<Time>) -> Recorder {
        Recorder { warmup: warmup.filter(|&it| it > Time::ZERO), ..Recorder::default() }
    }

    fn observation(&mut self, part: &str, value: f64) {
        let place = self.spreads.iter().position(|(name, _)| name == part);
        let place = place.unwrap_or(self.spreads.len());
        if place == MOST_PLOTS {
            self.overflowed = true;
            return;
        }
        if place == self.spreads.len() {
            self.spreads.push((part.into(), Spread::new()));
        }
        self.spreads[place].1.record(value);
    }

    fn level(&mut self, part: &str, quantity: &str, time: f64, value: f64) {
        let room = self.courses.len() < MOST_PLOTS;
        match self.courses.iter_mut().find(|it| it.0 == part && it.1 == quantity) {
            Some((.., course)) => course.set(time, value),
            None if room => {
                self.courses.push((part.into(), quantity.into(), Course::new(time, value)));
            }
            None => self.overflowed = true,
        }
    }
}

impl Observer for Recorder {
    fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
        let warming_up = self.warmup.is_some_and(|warmup| record.time < warmup);
        match record.what {
            Happening::Measures { value, .. } if !value.is_finite() => {}
            Happening::Measures { quantity: "observation", .. } if warming_up => {}
            Happening::Measures { part, quantity: "observation", value } => {
                self.observation(part, value);
            }
            Happening::Measures { part, quantity, value } => {
                self.level(part, quantity, record.time.as_f64(), value);
            }
            _ => {}
        }
        ControlFlow::Continue(())
    }
}

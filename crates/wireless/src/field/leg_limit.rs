//! The limit on very short legs. A position is found by working out every leg before it, so nodes
//! that cross a tiny field in microseconds would keep a run from ever ending.

use std::panic::Location;

use holdup::Time;
use holdup::extend::fail_at;

use crate::error::SettingError;

/// In seconds. Legs that last this long on average are never refused.
const SHORT_LEG: f64 = 1e-4;
/// The most short legs in a whole network, which take some seconds to work out.
const MOST_LEGS: f64 = 1e8;

/// Refuses legs of `mean` seconds if a network needs too many of them to reach `until`.
pub(super) fn check(mean: f64, legs: f64, until: Time) -> Result<(), SettingError> {
    if mean >= SHORT_LEG || legs <= MOST_LEGS {
        return Ok(());
    }
    Err(SettingError::new(format!(
        "the nodes turn about every {mean:.0e} s, so moving them for {until} s takes about \
         {legs:.0e} legs, and the limit for such short legs is {MOST_LEGS:e}; lower the speed, \
         enlarge the field or add a pause"
    )))
}

/// Where a field's mobility was chosen.
#[derive(Clone, Debug)]
pub(super) struct Source {
    pub code: &'static Location<'static>,
    /// A scenario's name and line.
    pub scenario: Option<(String, usize)>,
}

impl Source {
    #[track_caller]
    pub fn caller() -> Source {
        Source { code: Location::caller(), scenario: None }
    }

    /// Stops the run with an error at this place.
    pub fn fail(&self, error: SettingError) -> ! {
        match &self.scenario {
            Some((file, line)) => fail_at(self.code, format_args!("{file}:{line}: {error}")),
            None => fail_at(self.code, error),
        }
    }
}

//! Periodic timers. Each tick is reckoned from the first, so neither work nor rounding adds up.

use futures_core::FusedFuture;
use holdup_kernel::extend::{Owner, fail};
use holdup_kernel::{Process, Time, ToTime, hold_until, spawn};
use holdup_support::fused;

const HANDLE: &str = "a ticker";

/// A timer that ticks one `period` from now, and every `period` after that.
///
/// ```
/// # use holdup::prelude::*;
/// let end = Sim::block_on(async {
///     let mut rounds = every(10);
///     for _ in 0..3 {
///         rounds.tick().await;
///         hold(4).await;
///     }
///     now()
/// })?;
/// assert_eq!(end, 34);
/// # Ok::<(), SimError>(())
/// ```
#[track_caller]
pub fn every(period: impl ToTime) -> Ticker {
    let owner = Owner::current("every");
    let whole = match period.to_time() {
        Ok(time) if time > Time::ZERO && time != Time::FOREVER => Some(time),
        // Its ticks are beyond the end of time, and so never come.
        Err(_) if (0.0..f64::INFINITY).contains(&period.units()) => None,
        _ => fail(format_args!("a period must be finite and at least 1e-9, not {period:?}")),
    };
    let exact = whole.filter(|whole| whole.as_f64() == period.units());
    let origin = owner.check(HANDLE);
    Ticker { owner, origin, exact, units: period.units(), next: 1, skip_missed: false }
}

/// A periodic timer, from [`every`]. It schedules nothing unless a tick is being awaited.
#[derive(Clone, Debug)]
#[must_use = "this does nothing until you await its `tick` or `run` it"]
pub struct Ticker {
    owner: Owner,
    /// The time of tick 0.
    origin: Time,
    /// The period, if the clock can show it exactly.
    exact: Option<Time>,
    units: f64,
    next: i64,
    skip_missed: bool,
}

impl Ticker {
    /// Has the first tick at `time`, which must not be past.
    #[track_caller]
    pub fn starting_at(self, time: impl ToTime) -> Ticker {
        match time.to_time() {
            Ok(origin) if origin >= self.owner.check(HANDLE) => Ticker { origin, next: 0, ..self },
            Ok(time) => fail(format_args!("cannot start ticking at {time}, which is in the past")),
            Err(error) => fail(format_args!("cannot start ticking at {time:?}: {error}")),
        }
    }

    /// Leaves out ticks whose time has passed. Otherwise they come at once, until it has caught up.
    pub fn skip_missed(self) -> Ticker {
        Ticker { skip_missed: true, ..self }
    }

    /// Waits for the next tick, and gives the time that it was due. A wait that is cancelled does
    /// not use up the tick.
    #[track_caller]
    pub fn tick(&mut self) -> impl FusedFuture<Output = Time> {
        let now = self.owner.check(HANDLE);
        if self.skip_missed {
            self.skip_to(now);
        }
        let due = self.due(self.next);
        let hold = hold_until(due.max(now));
        fused(async move {
            hold.await;
            self.next += 1;
            due
        })
    }

    /// Spawns a process that calls `action` at every tick, until it is killed.
    #[track_caller]
    pub fn run(mut self, mut action: impl FnMut() + 'static) -> Process<()> {
        spawn(async move {
            loop {
                self.tick().await;
                action();
            }
        })
    }

    fn skip_to(&mut self, now: Time) {
        if self.due(self.next) < now {
            // Rounding may put the estimate one out, so start short of it.
            let estimate = ((now - self.origin).as_f64() / self.units) as i64;
            self.next = self.next.max(estimate - 1 - (estimate >> 50));
            while self.due(self.next) < now {
                self.next += 1;
            }
        }
    }

    /// A tick beyond the end of time never comes.
    fn due(&self, tick: i64) -> Time {
        let offset = match self.exact {
            Some(period) => period.ticks().checked_mul(tick).map(Time::from_ticks),
            None => (self.units * tick as f64).to_time().ok(),
        };
        offset.and_then(|offset| self.origin.checked_add(offset)).unwrap_or(Time::FOREVER)
    }
}

//! Barriers: a set number of processes wait for one another, round after round.

use std::fmt::Display;
use std::panic::Location;
use std::rc::Rc;

use futures_core::FusedFuture;
use holdup_kernel::Time;
use holdup_kernel::extend::{Running, fail};
use holdup_kernel::report::Statistics;
use holdup_support::fused;

use super::{handle, request};
use crate::resource_core::{Demand, NoDemand, Queues, Reservation, ResourceCore, Stock, WaitQueue};

/// Holds processes until a set number wait, lets them all go, and starts again. Clones are the same
/// barrier.
///
/// A wait that is cancelled before the barrier opens no longer counts. One that is cancelled after
/// does not call the others back.
pub struct Barrier(Rc<ResourceCore<BarrierState>>);

handle!(Barrier);

impl Barrier {
    /// A barrier that opens for `parties` processes at a time.
    #[track_caller]
    pub fn new(name: impl Display, parties: usize) -> Barrier {
        if parties == 0 {
            fail(format_args!("the barrier {name} needs at least one party"));
        }
        let state = |_| BarrierState { parties, passes: 0, rounds: 0 };
        Barrier(ResourceCore::new("Barrier::new", name.to_string(), state))
    }

    /// Waits for the others. The last to come goes on first, and alone is told `true`; the rest
    /// follow in the order that they came.
    #[track_caller]
    pub fn wait(&self) -> impl FusedFuture<Output = bool> {
        let location = Location::caller();
        fused(async move {
            let parties = self.parties();
            let is_last = self.waiting() + 1 == parties;
            if is_last {
                self.0
                    .change(|state, _| (state.passes, state.rounds) = (parties, state.rounds + 1));
            }
            request(&self.0, Passing { parties }, location, |_, ()| ()).await;
            is_last
        })
    }

    /// How many it takes to open it.
    pub fn parties(&self) -> usize {
        self.0.stock().parties
    }

    /// How many wait at it.
    pub fn waiting(&self) -> usize {
        self.0.waiting()
    }
}

struct BarrierState {
    parties: usize,
    /// Above zero only while the last party opens the gate.
    passes: usize,
    rounds: u64,
}

#[derive(Default)]
struct Passing {
    parties: usize,
}

impl Demand for Passing {
    type Stock = BarrierState;
    type Grant = ();

    fn queue(queues: &mut Queues<BarrierState>) -> &mut WaitQueue<Passing> {
        &mut queues.first
    }

    fn reserve(&mut self, state: &mut BarrierState, _: Time) -> Reservation {
        let Some(left) = state.passes.checked_sub(1) else { return Reservation::Blocked };
        state.passes = left;
        Reservation::Made
    }

    fn grant(&mut self, _: &mut BarrierState, _: Running<'_>) {}

    fn unreserve(&mut self, _: &mut BarrierState, _: Time) {}

    fn describe_wait(&self, name: &str) -> String {
        format!("all {} to reach {name}", self.parties)
    }

    fn describe_grant(&self, name: &str) -> String {
        format!("passes {name}")
    }
}

impl Stock for BarrierState {
    type First = Passing;
    type Second = NoDemand<BarrierState>;

    const KIND: &'static str = "barrier";
    const HANDLE: &'static str = "a barrier";

    fn report(&self, statistics: Statistics, _: Time) -> Option<Statistics> {
        Some(
            statistics
                .with("parties", self.parties as f64)
                .with_amount("rounds", self.rounds as f64),
        )
    }

    fn reset(&mut self, _: Time) {
        self.rounds = 0;
    }

    fn details(&self) -> Vec<(String, String)> {
        vec![("parties".into(), self.parties.to_string())]
    }
}

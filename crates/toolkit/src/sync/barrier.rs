//! Barriers: a set number of processes wait for one another, round after round.

use std::fmt::Display;
use std::panic::Location;
use std::rc::Rc;

use futures_core::FusedFuture;
use holdup_kernel::__private::fused;
use holdup_kernel::Time;
use holdup_kernel::extend::fail;
use holdup_kernel::report::Statistics;

use super::{handle, visit};
use crate::desk::{Answer, Desk, Lines, Nobody, Stock, Waiting, Want};

/// Holds processes until a set number wait, lets them all go, and starts again. Clones are the same
/// barrier.
///
/// A wait that is cancelled before the barrier opens no longer counts. One that is cancelled after
/// does not call the others back.
pub struct Barrier(Rc<Desk<Gate>>);

handle!(Barrier);

impl Barrier {
    /// A barrier that opens for `parties` processes at a time.
    #[track_caller]
    pub fn new(name: impl Display, parties: usize) -> Barrier {
        if parties == 0 {
            fail(format_args!("the barrier {name} needs at least one party"));
        }
        let gate = |_| Gate { parties, passes: 0, rounds: 0 };
        Barrier(Desk::new("Barrier::new", name.to_string(), gate))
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
                self.0.change(|gate, _| (gate.passes, gate.rounds) = (parties, gate.rounds + 1));
            }
            visit(&self.0, Passing { parties }, location, |_, ()| ()).await;
            is_last
        })
    }

    /// How many it takes to open it.
    pub fn parties(&self) -> usize {
        self.0.stock().parties
    }

    /// How many wait at it.
    pub fn waiting(&self) -> usize {
        self.0.waiting::<Passing>()
    }
}

struct Gate {
    parties: usize,
    /// Above zero only while the last party opens the gate.
    passes: usize,
    rounds: u64,
}

struct Passing {
    parties: usize,
}

impl Want for Passing {
    type Stock = Gate;
    type Grant = ();

    fn line(lines: &mut Lines<Gate>) -> &mut Waiting<Passing> {
        &mut lines.first
    }

    fn set_aside(&mut self, gate: &mut Gate, _: Time) -> Answer {
        let Some(left) = gate.passes.checked_sub(1) else { return Answer::No };
        gate.passes = left;
        Answer::Yes
    }

    fn hand_over(&mut self, _: &mut Gate, _: Time) {}

    fn put_back(&mut self, _: &mut Gate, _: Time) {}

    fn wanted(&self, name: &str) -> String {
        format!("all {} to reach {name}", self.parties)
    }

    fn deed(&self, name: &str) -> String {
        format!("passes {name}")
    }
}

impl Stock for Gate {
    type First = Passing;
    type Second = Nobody<Gate>;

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

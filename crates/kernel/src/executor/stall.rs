//! Notices a loop that never lets the clock move, and names the processes in it.
//!
//! A step is a process resuming, an action running, or a wait in a line beginning.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use super::Kernel;
use crate::ErrorKind;
use crate::error::Failure;

/// A large model may rightly do a lot at one instant, so each process and event adds this many
/// steps to the limit.
const STEPS_EACH: u64 = 10;
/// Once over the limit, the loop is watched for this many steps to see who is in it.
const STEPS_WATCHED: u64 = 1000;
const NAMES_SHOWN: usize = 8;

pub(crate) struct Stall {
    limit: u64,
    /// Steps taken at this instant.
    steps: Cell<u64>,
    /// The limit with its allowance for size, fixed when `steps` reaches the plain limit.
    deadline: Cell<u64>,
    suspects: RefCell<BTreeSet<String>>,
}

impl Stall {
    pub fn new(limit: u64) -> Stall {
        let (steps, deadline, suspects) = Default::default();
        Stall { limit, steps, deadline, suspects }
    }

    #[inline]
    pub fn reset(&self) {
        self.steps.set(0);
    }
}

impl Kernel {
    #[inline]
    pub(crate) fn count_step(&self) {
        let steps = self.stall.steps.get();
        self.stall.steps.set(steps + 1);
        if steps >= self.stall.limit {
            self.over_the_limit(steps);
        }
    }

    #[cold]
    fn over_the_limit(&self, steps: u64) {
        let stall = &self.stall;
        if steps == stall.limit {
            let core = self.core.borrow();
            let size = u64::from(core.slots.len()) + core.queue.len() as u64;
            stall.deadline.set(stall.limit.saturating_add(STEPS_EACH * size));
            stall.suspects.take();
        }
        if steps < stall.deadline.get() {
            return;
        }
        let suspect = self.running_process().map(|process| self.name_of(process));
        (stall.suspects.borrow_mut()).insert(suspect.unwrap_or("a scheduled action".into()));
        if steps - stall.deadline.get() < STEPS_WATCHED {
            return;
        }
        let suspects = stall.suspects.take();
        let mut names = suspects.iter().take(NAMES_SHOWN).cloned().collect::<Vec<_>>().join(", ");
        if suspects.len() > NAMES_SHOWN {
            names += " and others";
        }
        let message = format!(
            "more than {} steps at one instant, in a loop through {names}\n\
             put a positive delay in the loop; if it is meant, raise the limit with \
             --stall-limit or `SimBuilder::stall_limit`",
            stall.limit
        );
        Failure { kind: ErrorKind::Stall, message, place: None }.raise()
    }
}

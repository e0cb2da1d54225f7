//! Notices a loop that never lets the clock move, and names the processes in it.
//!
//! A step is a process resuming, an action running, or a wait in a queue beginning.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use super::{Core, ErrorKind, Failure};

/// A large model may rightly do a lot at one instant, so each process and event adds this many
/// steps to the limit.
const STEPS_EACH: u64 = 10;
/// Once over the limit, the loop is watched for this many steps to see who is in it.
const STEPS_WATCHED: u64 = 1000;
const NAMES_SHOWN: usize = 8;

pub(super) struct Stall {
    limit: i64,
    /// Steps taken at this instant.
    /// How many more steps this instant may take before the limit; beyond that, negative.
    steps_left: Cell<i64>,
    /// The limit with its allowance for size, fixed when `steps` reaches the plain limit.
    deadline: Cell<u64>,
    suspects: RefCell<BTreeSet<String>>,
}

impl Stall {
    pub fn new(limit: u64) -> Stall {
        let limit = i64::try_from(limit).unwrap_or(i64::MAX);
        Stall {
            limit,
            steps_left: Cell::new(limit),
            deadline: Cell::new(0),
            suspects: RefCell::default(),
        }
    }

    #[inline]
    pub fn reset(&self) {
        self.steps_left.set(self.limit);
    }
}

impl Core {
    #[inline(always)]
    pub(crate) fn count_step(&self) {
        let stall = &self.executor.stall;
        stall.steps_left.set(stall.steps_left.get() - 1);
        if stall.steps_left.get() < 0 {
            self.over_the_limit();
        }
    }

    #[cold]
    fn over_the_limit(&self) {
        let stall = &self.executor.stall;
        let excess = (-1 - stall.steps_left.get()) as u64;
        if excess == 0 {
            let size = u64::from(self.processes.headers.len()) + self.queue.borrow().len() as u64;
            stall.deadline.set(STEPS_EACH * size);
            stall.suspects.take();
        }
        if excess < stall.deadline.get() {
            return;
        }
        let suspect = self.running_process().map(|process| self.name_of(process));
        (stall.suspects.borrow_mut()).insert(suspect.unwrap_or("a scheduled action".into()));
        if excess - stall.deadline.get() < STEPS_WATCHED {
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

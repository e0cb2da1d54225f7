//! The threads that run one worker's jobs, so that the worker itself is free to answer its peers.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{Builder, Scope};

use holdup::lab::Job;

use super::post::{Note, Outbox};
use super::{LEADER, Launcher};

/// As much as a main thread has, so that a model which runs alone runs here.
const STACK_BYTES: usize = 8 << 20;

pub(super) struct Hands {
    outbox: Outbox,
    process: usize,
    is_halted: AtomicBool,
}

impl Hands {
    pub fn new(outbox: Outbox, process: usize) -> Hands {
        Hands { outbox, process, is_halted: AtomicBool::new(false) }
    }

    /// Runs a job on a new thread; the leader sends no more at once than the worker asked for.
    /// Every job is answered, since the leader waits for it.
    pub fn start<'a>(
        &'a self,
        scope: &'a Scope<'a, '_>,
        launch: Launcher<'a>,
        ticket: u64,
        job: Job,
    ) {
        let process = self.process;
        let reply =
            move |answer| self.outbox.send(LEADER, Note::Done { ticket, answer: Box::new(answer) });
        let started = Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
            let run = || job.run(launch, || self.is_halted.load(Ordering::Relaxed));
            // The kernel catches a body's panic, but not every destructor's or part's.
            let answer = catch_unwind(AssertUnwindSafe(run));
            reply(answer.map_err(|_| format!("process {process} panicked; see its own output")));
        });
        if let Err(error) = started {
            reply(Err(format!("process {process} cannot start a thread: {error}")));
        }
    }

    /// Gives a guard that cuts short the jobs that are running.
    pub fn halt_when_dropped(&self) -> Halt<'_> {
        Halt(&self.is_halted)
    }
}

pub(super) struct Halt<'a>(&'a AtomicBool);

impl Drop for Halt<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

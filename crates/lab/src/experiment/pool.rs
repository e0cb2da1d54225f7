//! Work on several threads, with the answers taken in order.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Mutex, mpsc};
use std::{io, thread};

/// How far each thread may run ahead of the oldest unfinished task. This bounds the memory.
const AHEAD: usize = 32;
/// As much as a main thread has, so that a model which runs alone runs here.
const STACK_BYTES: usize = 8 << 20;

/// Does each task on one of `jobs` threads, and gives `take` the answers in the tasks' order.
pub(super) fn in_order<T: Send, A: Send>(
    jobs: usize,
    tasks: impl Iterator<Item = T>,
    work: impl Fn(T) -> A + Sync,
    mut take: impl FnMut(A),
) -> io::Result<()> {
    let (offer, offered) = mpsc::channel();
    let (offered, work) = (&Mutex::new(offered), &work);
    thread::scope(move |scope| {
        let (answer, answers) = mpsc::channel();
        for _ in 0..jobs {
            let answer = answer.clone();
            thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                let next = || offered.lock().ok()?.recv().ok();
                while let Some((place, task)) = next() {
                    let result = catch_unwind(AssertUnwindSafe(|| work(task)));
                    if answer.send((place, result)).is_err() {
                        break;
                    }
                }
            })?;
        }
        let (mut tasks, mut early) = (tasks.fuse(), BTreeMap::new());
        let (mut given, mut taken) = (0_usize, 0);
        loop {
            for task in tasks.by_ref().take(taken + jobs * AHEAD - given) {
                offer.send((given, task)).expect("the receiver outlives the scope");
                given += 1;
            }
            if taken == given {
                return Ok(());
            }
            let (place, result) = answers.recv().expect("a sender is kept here");
            early.insert(place, result.unwrap_or_else(|panic| resume_unwind(panic)));
            while let Some(next) = early.remove(&taken) {
                take(next);
                taken += 1;
            }
        }
    })
}

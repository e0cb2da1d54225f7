//! Events, locks, barriers, rendezvous, broadcasts, condition queues and periodic timers.

mod condition_queues;
mod events;
mod locks;
mod memory;
mod mishaps;
mod misuse;
mod rendezvous;
mod timers;

use holdup::prelude::*;

/// Spawns a process that waits until `time` and then works with its own clone of `shared`.
fn at<S: Clone + 'static>(
    time: u32,
    shared: &S,
    body: impl AsyncFnOnce(S) + 'static,
) -> Process<()> {
    let shared = shared.clone();
    spawn(async move {
        hold_until(time).await;
        body(shared).await;
    })
}

fn figures<const N: usize>(report: &Report, names: [&str; N]) -> [f64; N] {
    names.map(|name| report.figure(name).expect(name))
}

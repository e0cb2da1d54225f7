//! A sender and a receiver that take turns.

use bench_workloads::Answer;
use bench_workloads::ping_pong::{LINK_DELAY, PAUSE, SERVICE_TIME};
use serde::Serialize;
use simcore::Simulation;

#[derive(Clone, Serialize)]
struct Ball(u64);

pub fn run(rounds: u64) -> Answer {
    let mut sim = Simulation::new(1);
    let (sender, receiver) = (sim.create_context("sender"), sim.create_context("receiver"));
    let to_receiver = receiver.id();
    // Only one event is ever pending, so the quicker `emit_ordered` applies.
    sim.spawn(async move {
        for round in 0..rounds {
            sender.emit_ordered(Ball(round), to_receiver, LINK_DELAY);
            sender.recv_event::<Ball>().await;
            sender.sleep(PAUSE).await;
        }
    });
    sim.spawn(async move {
        for _ in 0..rounds {
            let request = receiver.recv_event::<Ball>().await;
            receiver.sleep(SERVICE_TIME).await;
            receiver.emit_ordered_now(request.data, request.src);
        }
    });
    sim.step_until_no_events();
    Ok(sim.time())
}

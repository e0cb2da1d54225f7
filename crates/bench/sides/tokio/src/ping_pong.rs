//! A sender and a receiver that take turns.

use bench_workloads::Answer;
use bench_workloads::ping_pong::{LINK_DELAY, PAUSE, SERVICE_TIME};
use tokio::{sync::mpsc, task::spawn_local, time::Instant};

use crate::clock::{hold, simulate};

pub fn run(rounds: u64) -> Answer {
    simulate(async {
        let (to_receiver, mut requests) = mpsc::unbounded_channel();
        let (to_sender, mut replies) = mpsc::unbounded_channel();
        spawn_local(async move {
            while let Some(request) = requests.recv().await {
                hold(SERVICE_TIME).await;
                to_sender.send(request).expect("the sender waits for its reply");
            }
        });
        let start = Instant::now();
        for round in 0..rounds {
            // A channel has no delay, so the sender sits out the link's.
            hold(LINK_DELAY).await;
            to_receiver.send(round)?;
            replies.recv().await;
            hold(PAUSE).await;
        }
        Ok(start.elapsed().as_secs_f64())
    })?
}

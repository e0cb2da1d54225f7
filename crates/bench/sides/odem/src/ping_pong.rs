//! A sender and a receiver that take turns.

use std::pin::pin;

use bench_workloads::Answer;
use bench_workloads::ping_pong::{LINK_DELAY, PAUSE, SERVICE_TIME};
use odem_rs::{prelude::*, sync::channel::ArrayBuf};

pub fn run(rounds: u64) -> Answer {
    let end_time = Simulator::new(()).run(async |sim| {
        let requests = pin!(Channel::new(ArrayBuf::<1, u64>::new()));
        let replies = pin!(Channel::new(ArrayBuf::<1, u64>::new()));
        let (to_receiver, requests) = requests.split();
        let (to_sender, replies) = replies.split();

        let receiver = pin!(Job::new(async {
            while let Ok(request) = requests.recv().await {
                sim.advance(SERVICE_TIME).await;
                to_sender.try_send(request).expect("the last reply was taken");
            }
        }));
        sim.activate(receiver);

        for round in 0..rounds {
            // A channel has no delay, and the sender would be idle meanwhile anyway.
            sim.advance(LINK_DELAY).await;
            to_receiver.try_send(round).expect("the last request was taken");
            replies.recv().await.expect("the receiver is still there");
            sim.advance(PAUSE).await;
        }
        sim.now()
    })?;
    Ok(end_time)
}

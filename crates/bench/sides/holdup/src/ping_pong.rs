//! A sender and a receiver that take turns.

use bench_workloads::Answer;
use bench_workloads::ping_pong::{LINK_DELAY, PAUSE, SERVICE_TIME};
use holdup::prelude::*;

async fn ping(rounds: u64, out: Port<u64>, replies: Inbox<u64>) {
    for round in 0..rounds {
        out.send(round);
        replies.wait().await;
        hold(PAUSE).await;
    }
}

async fn pong(rounds: u64, requests: Inbox<u64>, out: Port<u64>) {
    for _ in 0..rounds {
        let request = requests.wait().await;
        hold(SERVICE_TIME).await;
        out.send(request);
    }
}

pub fn run(rounds: u64) -> Answer {
    let model = || {
        let (sender, receiver) = (Entity::new("sender"), Entity::new("receiver"));
        let (replies, requests) = (sender.inbox("replies"), receiver.inbox("requests"));
        let to_receiver = sender.port("out", &requests).delay(LINK_DELAY);
        let to_sender = receiver.port("out", &replies);
        sender.spawn(ping(rounds, to_receiver, replies));
        receiver.spawn(pong(rounds, requests, to_sender));
    };
    Ok(Sim::new(model).run()?.end_time().as_f64())
}

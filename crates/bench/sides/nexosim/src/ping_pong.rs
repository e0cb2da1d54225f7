//! A sender and a receiver that take turns.

use bench_workloads::Answer;
use bench_workloads::ping_pong::{LINK_DELAY, PAUSE, SERVICE_TIME};
use nexosim::model::{Context, Model, schedulable};
use nexosim::{ports::Output, simulation::Mailbox, time::MonotonicTime};
use serde::{Deserialize, Serialize};

use crate::simulation::{bench, delay, seconds};

#[derive(Serialize, Deserialize)]
struct Sender {
    requests: Output<u64>,
    rounds: u64,
}

#[Model]
impl Sender {
    #[nexosim(init)]
    async fn init(&mut self) {
        self.send(0).await;
    }

    #[nexosim(schedulable)]
    async fn send(&mut self, round: u64) {
        if round < self.rounds {
            self.requests.send(round).await;
        }
    }

    fn reply(&mut self, round: u64, cx: &Context<Self>) {
        cx.schedule_event(delay(PAUSE), schedulable!(Self::send), round + 1)
            .expect("the delay is positive");
    }
}

#[derive(Default, Serialize, Deserialize)]
struct Receiver {
    replies: Output<u64>,
}

#[Model]
impl Receiver {
    /// A connection has no delay, so the receiver waits out the link's.
    fn request(&mut self, round: u64, cx: &Context<Self>) {
        cx.schedule_event(delay(LINK_DELAY), schedulable!(Self::serve), round)
            .expect("the delay is positive");
    }

    #[nexosim(schedulable)]
    fn serve(&mut self, round: u64, cx: &Context<Self>) {
        cx.schedule_event(delay(SERVICE_TIME), schedulable!(Self::answer), round)
            .expect("the delay is positive");
    }

    #[nexosim(schedulable)]
    async fn answer(&mut self, round: u64) {
        self.replies.send(round).await;
    }
}

pub fn run(rounds: u64) -> Answer {
    let mut sender = Sender { requests: Output::default(), rounds };
    let mut receiver = Receiver::default();
    let (sender_mailbox, receiver_mailbox) = (Mailbox::new(), Mailbox::new());
    sender.requests.connect(Receiver::request, &receiver_mailbox);
    receiver.replies.connect(Sender::reply, &sender_mailbox);
    let mut simulation = bench()
        .add_model(sender, sender_mailbox, "sender")
        .add_model(receiver, receiver_mailbox, "receiver")
        .init(MonotonicTime::EPOCH)?;
    simulation.run()?;
    Ok(seconds(simulation.time()))
}

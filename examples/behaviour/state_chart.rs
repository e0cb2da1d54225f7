//! The sender and receiver as state charts. The run ends at 1173.4, as it does with async bodies.

use holdup::prelude::*;

const ROUNDS: u32 = 100;
const LINK_DELAY: f64 = 0.5;
const REST: f64 = 10.0;
const WORK: f64 = 1.234;

/// Its data is the number of replies that it has had.
fn sender_chart(out: Port<u32>, replies: &Inbox<u32>) -> Chart<u32> {
    let mut chart = Chart::new(0, ["ready", "waiting", "resting", "done"]);
    chart.immediate("ready", "done").when(|&round| round == ROUNDS);
    chart.immediate("ready", "waiting").then(move |round| {
        out.send(*round);
    });
    chart.on_message("waiting", "resting", replies, |round, _reply| *round += 1);
    chart.after("resting", "ready", REST);
    chart
}

/// Its data is the request in hand.
fn receiver_chart(requests: &Inbox<u32>, out: Port<u32>) -> Chart<u32> {
    let mut chart = Chart::new(0, ["idle", "working", "done"]);
    chart.on_message("idle", "working", requests, |in_hand, request| *in_hand = request);
    chart.after("working", "idle", WORK).when(|&request| request + 1 < ROUNDS);
    chart.after("working", "done", WORK).when(|&request| request + 1 == ROUNDS);
    chart.on_exit("working", move |request| {
        out.send(*request);
    });
    chart
}

fn model() {
    let (sender, receiver) = (Entity::new("sender").at(0, 0), Entity::new("receiver").at(200, 0));
    let (replies, requests) = (sender.inbox("replies"), receiver.inbox("requests"));
    sender_chart(sender.port("out", &requests).delay(LINK_DELAY), &replies).spawn(sender);
    receiver_chart(&requests, receiver.port("out", &replies)).spawn(receiver);
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}

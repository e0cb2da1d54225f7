//! A source sends 100 messages, 10 apart, to a sink that spends 4 on each. The run ends at 1000,
//! with the sink busy for 0.4 of it.

use holdup::prelude::*;

const MESSAGES: u32 = 100;
const GAP: f64 = 10.0;
const LINK_DELAY: f64 = 1.0;
const HANDLING_TIME: f64 = 4.0;

async fn source(out: Port<u32>) {
    for message in 0..MESSAGES {
        out.send(message);
        hold(GAP).await;
    }
}

async fn sink(me: Entity, messages: Inbox<u32>) {
    for count in 1.. {
        me.set_state("idle");
        messages.recv().await;
        me.set_state("busy");
        hold(HANDLING_TIME).await;
        me.show("handled", count);
    }
}

fn model() {
    let (from, to) = (Entity::new("source").at(0, 0), Entity::new("sink").at(200, 0));
    let messages = to.inbox("in");
    from.spawn(source(from.port("out", &messages).delay(LINK_DELAY)));
    to.spawn(sink(to, messages));
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}

//! Entities that pass each message on to one chosen at random.

use std::{cell::Cell, error::Error, rc::Rc};

use bench_workloads::phold::{DELAY_RATE, LOOKAHEAD};
use holdup::prelude::*;
use rand_distr::Exp;

pub struct Outcome {
    pub end_time: f64,
    pub received: u64,
}

struct Network {
    addresses: Vec<Address<()>>,
    stream: Stream,
    travel: Exp<f64>,
    messages: u64,
    received: Rc<Cell<u64>>,
}

impl Network {
    fn send(&self, to: usize) {
        self.addresses[to].send_after(LOOKAHEAD + self.stream.sample(self.travel), ());
    }
}

async fn relay(inbox: Inbox<()>, network: Rc<Network>) {
    loop {
        inbox.recv().await;
        network.received.set(network.received.get() + 1);
        if network.received.get() == network.messages {
            stop();
        }
        network.send(network.stream.index(network.addresses.len()));
    }
}

pub fn run(entities: usize, messages: u64) -> Result<Outcome, Box<dyn Error>> {
    let travel = Exp::new(DELAY_RATE)?;
    let received = Rc::new(Cell::new(0));
    let model = || {
        let nodes: Vec<_> = (0..entities).map(|i| Entity::new(format!("node-{i}"))).collect();
        let inboxes: Vec<Inbox<()>> = nodes.iter().map(|node| node.inbox("in")).collect();
        let network = Rc::new(Network {
            addresses: inboxes.iter().map(Inbox::address).collect(),
            stream: Stream::new("messages"),
            travel,
            messages,
            received: received.clone(),
        });
        for (index, (node, inbox)) in nodes.into_iter().zip(inboxes).enumerate() {
            network.send(index);
            node.spawn(relay(inbox, network.clone()));
        }
    };
    let end_time = Sim::new(model).run()?.end_time().as_f64();
    Ok(Outcome { end_time, received: received.get() })
}

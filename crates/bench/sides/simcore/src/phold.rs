//! Entities that pass each message on to one chosen at random.

use std::cell::{Cell, RefCell};
use std::{error::Error, rc::Rc};

use bench_workloads::phold::{DELAY_RATE, LOOKAHEAD};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::Serialize;
use simcore::{Id, Simulation, SimulationContext};

pub struct Outcome {
    pub end_time: f64,
    pub received: u64,
}

#[derive(Clone, Serialize)]
struct Message;

struct Network {
    ids: Vec<Id>,
    rng: RefCell<Xoshiro256PlusPlus>,
    travel: Exp<f64>,
    received: Cell<u64>,
}

impl Network {
    fn send(&self, from: &SimulationContext, to: Id) {
        from.emit(Message, to, LOOKAHEAD + self.rng.borrow_mut().sample(self.travel));
    }

    async fn relay(self: Rc<Self>, ctx: SimulationContext) {
        loop {
            ctx.recv_event::<Message>().await;
            self.received.set(self.received.get() + 1);
            let to = self.rng.borrow_mut().random_range(0..self.ids.len());
            self.send(&ctx, self.ids[to]);
        }
    }
}

pub fn run(entities: usize, messages: u64) -> Result<Outcome, Box<dyn Error>> {
    let mut sim = Simulation::new(1);
    let nodes: Vec<_> = (0..entities).map(|i| sim.create_context(format!("node-{i}"))).collect();
    let network = Rc::new(Network {
        ids: nodes.iter().map(SimulationContext::id).collect(),
        rng: RefCell::new(Xoshiro256PlusPlus::seed_from_u64(1)),
        travel: Exp::new(DELAY_RATE)?,
        received: Cell::new(0),
    });
    for node in nodes {
        network.send(&node, node.id());
        sim.spawn(network.clone().relay(node));
    }
    while network.received.get() < messages && sim.step() {}
    Ok(Outcome { end_time: sim.time(), received: network.received.get() })
}

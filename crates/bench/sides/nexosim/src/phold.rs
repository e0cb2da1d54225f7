//! Entities that pass each message on to one chosen at random.
//!
//! An output for every pair would grow as the square of the population, and a router would
//! triple the handlers run. So entities post to one another through the scheduler.

use std::error::Error;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use bench_workloads::phold::{DELAY_RATE, LOOKAHEAD};
use nexosim::model::{BuildContext, Context, Model, ProtoModel};
use nexosim::simulation::{EventId, Mailbox, Scheduler};
use nexosim::{ports::EventSource, time::MonotonicTime};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use crate::simulation::{bench, delay, seconds};

pub struct Outcome {
    pub end_time: f64,
    pub received: u64,
}

struct Network {
    inputs: Vec<EventId<()>>,
    /// It exists only once the simulation does.
    scheduler: OnceLock<Scheduler>,
    travel: Exp<f64>,
    received: AtomicU64,
}

impl Network {
    fn send(&self, to: usize, rng: &mut Xoshiro256PlusPlus) {
        let travel = delay(LOOKAHEAD + rng.sample(self.travel));
        let scheduler = self.scheduler.get().expect("the simulation has begun");
        scheduler.schedule_event(travel, &self.inputs[to], ()).expect("the delay is positive");
    }
}

#[derive(Serialize, Deserialize)]
struct Node {
    rng: Xoshiro256PlusPlus,
}

#[Model(type Env = Arc<Network>)]
impl Node {
    fn receive(&mut self, _: (), _: &Context<Self>, network: &mut Arc<Network>) {
        network.received.fetch_add(1, Relaxed);
        network.send(self.rng.random_range(0..network.inputs.len()), &mut self.rng);
    }
}

struct ProtoNode(Node, Arc<Network>);

impl ProtoModel for ProtoNode {
    type Model = Node;

    fn build(self, _: &mut BuildContext<Self>) -> (Node, Arc<Network>) {
        (self.0, self.1)
    }
}

pub fn run(entities: usize, messages: u64) -> Result<Outcome, Box<dyn Error>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut bench = bench();
    // A message is handled as it arrives, so one slot is enough.
    let mailboxes: Vec<_> = (0..entities).map(|_| Mailbox::with_capacity(1)).collect();
    let inputs = mailboxes
        .iter()
        .map(|mailbox| EventSource::new().connect(Node::receive, mailbox).register(&mut bench))
        .collect();
    let network = Arc::new(Network {
        inputs,
        scheduler: OnceLock::new(),
        travel: Exp::new(DELAY_RATE)?,
        received: AtomicU64::new(0),
    });
    for (index, mailbox) in mailboxes.into_iter().enumerate() {
        let node = Node { rng: Xoshiro256PlusPlus::seed_from_u64(rng.random()) };
        bench =
            bench.add_model(ProtoNode(node, network.clone()), mailbox, &format!("node-{index}"));
    }
    let mut simulation = bench.init(MonotonicTime::EPOCH)?;
    network.scheduler.get_or_init(|| simulation.scheduler());
    for entity in 0..entities {
        network.send(entity, &mut rng);
    }
    while network.received.load(Relaxed) < messages {
        simulation.step()?;
    }
    Ok(Outcome { end_time: seconds(simulation.time()), received: network.received.load(Relaxed) })
}

//! Entities that pass each message on to one chosen at random.

use std::error::Error;

use bench_workloads::phold::{DELAY_RATE, LOOKAHEAD};
use desque::SimState;
use desque::serial::{Event, Simulation};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::clock::Time;

pub struct Outcome {
    pub end_time: f64,
    pub received: u64,
}

struct Network {
    rng: Xoshiro256PlusPlus,
    travel: Exp<f64>,
    /// Each entity counts its own messages, so that a delivery has to reach it.
    received: Vec<u64>,
    messages_left: u64,
}

impl SimState<Time> for Network {
    fn is_complete(&self, _: &Time) -> bool {
        self.messages_left == 0
    }
}

#[derive(Debug)]
struct Message {
    to: usize,
}

impl Event<Network, Time> for Message {
    fn execute(&mut self, sim: &mut Simulation<Network, Time>) -> desque::Result {
        let network = sim.state_mut();
        network.received[self.to] += 1;
        network.messages_left -= 1;
        let to = network.rng.random_range(0..network.received.len());
        send(sim, to)
    }
}

fn send(sim: &mut Simulation<Network, Time>, to: usize) -> desque::Result {
    let network = sim.state_mut();
    let delay = Time(LOOKAHEAD + network.rng.sample(network.travel));
    sim.schedule_with_delay(Message { to }, delay)
}

pub fn run(entities: usize, messages: u64) -> Result<Outcome, Box<dyn Error>> {
    let network = Network {
        rng: Xoshiro256PlusPlus::seed_from_u64(1),
        travel: Exp::new(DELAY_RATE)?,
        received: vec![0; entities],
        messages_left: messages,
    };
    let mut sim = Simulation::new(network, Time(0.0));
    for entity in 0..entities {
        send(&mut sim, entity)?;
    }
    sim.run()?;
    Ok(Outcome { end_time: sim.current_time().0, received: sim.state().received.iter().sum() })
}

//! A sender and a receiver that take turns.

use bench_workloads::Answer;
use bench_workloads::ping_pong::{LINK_DELAY, PAUSE, SERVICE_TIME};
use desque::SimState;
use desque::serial::{Event, Simulation};

use crate::clock::Time;

struct Sender {
    rounds_left: u64,
}

impl SimState<Time> for Sender {}

#[derive(Debug)]
struct PauseEnds;

impl Event<Sender, Time> for PauseEnds {
    fn execute(&mut self, sim: &mut Simulation<Sender, Time>) -> desque::Result {
        if sim.state().rounds_left == 0 {
            return Ok(());
        }
        sim.state_mut().rounds_left -= 1;
        sim.schedule_with_delay(Request, Time(LINK_DELAY))
    }
}

#[derive(Debug)]
struct Request;

impl Event<Sender, Time> for Request {
    fn execute(&mut self, sim: &mut Simulation<Sender, Time>) -> desque::Result {
        sim.schedule_with_delay(Reply, Time(SERVICE_TIME))
    }
}

#[derive(Debug)]
struct Reply;

impl Event<Sender, Time> for Reply {
    fn execute(&mut self, sim: &mut Simulation<Sender, Time>) -> desque::Result {
        sim.schedule_with_delay(PauseEnds, Time(PAUSE))
    }
}

pub fn run(rounds: u64) -> Answer {
    let mut sim = Simulation::new(Sender { rounds_left: rounds }, Time(0.0));
    sim.schedule_now(PauseEnds)?;
    sim.run()?;
    Ok(sim.current_time().0)
}

//! A hundred timers that fire again and again.

use bench_workloads::Answer;
use bench_workloads::hold::{PROCESSES, period};
use desque::SimState;
use desque::serial::{Event, Simulation};

use crate::clock::Time;

struct Counter {
    holds: u64,
}

impl SimState<Time> for Counter {}

#[derive(Debug)]
struct Tick {
    period: Time,
    holds_left: u64,
}

impl Event<Counter, Time> for Tick {
    fn execute(&mut self, sim: &mut Simulation<Counter, Time>) -> desque::Result {
        sim.state_mut().holds += 1;
        if self.holds_left == 1 {
            return Ok(());
        }
        sim.schedule_with_delay(Self { holds_left: self.holds_left - 1, ..*self }, self.period)
    }
}

pub fn run(holds: u64) -> Answer {
    let mut sim = Simulation::new(Counter { holds: 0 }, Time(0.0));
    for period in (0..PROCESSES).map(period).map(Time) {
        sim.schedule(Tick { period, holds_left: holds / PROCESSES }, period)?;
    }
    sim.run()?;
    Ok(sim.state().holds as f64)
}

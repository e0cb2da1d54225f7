//! A crowd whose members each hold a few times and end.

use bench_workloads::Answer;
use bench_workloads::crowd::{HOLD_RATE, HOLDS_EACH};
use desque::SimState;
use desque::serial::{Event, Simulation};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::clock::Time;

struct Crowd {
    rng: Xoshiro256PlusPlus,
    pause: Exp<f64>,
    holds: u64,
}

impl SimState<Time> for Crowd {}

#[derive(Debug)]
struct HoldEnds {
    holds_left: u64,
}

impl Event<Crowd, Time> for HoldEnds {
    fn execute(&mut self, sim: &mut Simulation<Crowd, Time>) -> desque::Result {
        sim.state_mut().holds += 1;
        if self.holds_left == 0 { Ok(()) } else { hold(sim, self.holds_left) }
    }
}

fn hold(sim: &mut Simulation<Crowd, Time>, times: u64) -> desque::Result {
    let crowd = sim.state_mut();
    let pause = Time(crowd.rng.sample(crowd.pause));
    sim.schedule_with_delay(HoldEnds { holds_left: times - 1 }, pause)
}

pub fn run(holds: u64) -> Answer {
    let rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut sim = Simulation::new(Crowd { rng, pause: Exp::new(HOLD_RATE)?, holds: 0 }, Time(0.0));
    for _ in 0..holds / HOLDS_EACH {
        hold(&mut sim, HOLDS_EACH)?;
    }
    sim.run()?;
    Ok(sim.state().holds as f64)
}

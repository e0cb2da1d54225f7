//! An overloaded queue whose customers leave when their patience runs out.
//!
//! desque cannot cancel an event, so a deadline checks whether its customer still waits.

use bench_workloads::Answer;
use bench_workloads::renege::{ARRIVAL_RATE, PATIENCE, SERVERS, SERVICE_RATE};
use desque::SimState;
use desque::serial::{Event, Simulation};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::clock::Time;

struct Centre {
    rng: Xoshiro256PlusPlus,
    gap: Exp<f64>,
    service: Exp<f64>,
    to_come: u64,
    idle: usize,
    /// Those who wait hold the tickets in this range.
    line: std::ops::Range<u64>,
    left: u64,
}

impl SimState<Time> for Centre {}

#[derive(Debug)]
struct Arrival;

impl Event<Centre, Time> for Arrival {
    fn execute(&mut self, sim: &mut Simulation<Centre, Time>) -> desque::Result {
        let centre = sim.state_mut();
        if centre.idle > 0 {
            centre.idle -= 1;
            serve(sim)?;
        } else {
            let ticket = centre.line.end;
            centre.line.end += 1;
            sim.schedule_with_delay(Deadline { ticket }, Time(PATIENCE))?;
        }
        await_arrival(sim)
    }
}

#[derive(Debug)]
struct Deadline {
    ticket: u64,
}

impl Event<Centre, Time> for Deadline {
    fn execute(&mut self, sim: &mut Simulation<Centre, Time>) -> desque::Result {
        let centre = sim.state_mut();
        // All are equally patient, so only the first in line can be the one to give up.
        if centre.line.start == self.ticket {
            centre.line.start += 1;
            centre.left += 1;
        }
        Ok(())
    }
}

#[derive(Debug)]
struct Departure;

impl Event<Centre, Time> for Departure {
    fn execute(&mut self, sim: &mut Simulation<Centre, Time>) -> desque::Result {
        let centre = sim.state_mut();
        if centre.line.next().is_some() {
            return serve(sim);
        }
        centre.idle += 1;
        Ok(())
    }
}

fn await_arrival(sim: &mut Simulation<Centre, Time>) -> desque::Result {
    let centre = sim.state_mut();
    if centre.to_come == 0 {
        return Ok(());
    }
    centre.to_come -= 1;
    let gap = Time(centre.rng.sample(centre.gap));
    sim.schedule_with_delay(Arrival, gap)
}

fn serve(sim: &mut Simulation<Centre, Time>) -> desque::Result {
    let centre = sim.state_mut();
    let service = Time(centre.rng.sample(centre.service));
    sim.schedule_with_delay(Departure, service)
}

pub fn run(customers: u64) -> Answer {
    let centre = Centre {
        rng: Xoshiro256PlusPlus::seed_from_u64(1),
        gap: Exp::new(ARRIVAL_RATE)?,
        service: Exp::new(SERVICE_RATE)?,
        to_come: customers,
        idle: SERVERS,
        line: 0..0,
        left: 0,
    };
    let mut sim = Simulation::new(centre, Time(0.0));
    await_arrival(&mut sim)?;
    sim.run()?;
    Ok(sim.state().left as f64 / customers as f64)
}

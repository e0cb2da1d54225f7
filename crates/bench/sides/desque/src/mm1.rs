//! The single-server queue, as arrivals and departures.

use std::collections::VecDeque;

use bench_workloads::Answer;
use bench_workloads::mm1::{ARRIVAL_RATE, SERVICE_RATE};
use desque::SimState;
use desque::serial::{Event, Simulation};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::clock::Time;

struct Shop {
    rng: Xoshiro256PlusPlus,
    gap: Exp<f64>,
    service: Exp<f64>,
    to_come: u64,
    in_system: VecDeque<f64>,
    total: f64,
}

impl SimState<Time> for Shop {}

#[derive(Debug)]
struct Arrival;

impl Event<Shop, Time> for Arrival {
    fn execute(&mut self, sim: &mut Simulation<Shop, Time>) -> desque::Result {
        let now = sim.current_time().0;
        sim.state_mut().in_system.push_back(now);
        if sim.state().in_system.len() == 1 {
            serve(sim)?;
        }
        await_arrival(sim)
    }
}

#[derive(Debug)]
struct Departure;

impl Event<Shop, Time> for Departure {
    fn execute(&mut self, sim: &mut Simulation<Shop, Time>) -> desque::Result {
        let now = sim.current_time().0;
        let shop = sim.state_mut();
        shop.total += now - shop.in_system.pop_front().expect("a customer is in service");
        if shop.in_system.is_empty() { Ok(()) } else { serve(sim) }
    }
}

fn await_arrival(sim: &mut Simulation<Shop, Time>) -> desque::Result {
    let shop = sim.state_mut();
    if shop.to_come == 0 {
        return Ok(());
    }
    shop.to_come -= 1;
    let gap = Time(shop.rng.sample(shop.gap));
    sim.schedule_with_delay(Arrival, gap)
}

fn serve(sim: &mut Simulation<Shop, Time>) -> desque::Result {
    let shop = sim.state_mut();
    let service = Time(shop.rng.sample(shop.service));
    sim.schedule_with_delay(Departure, service)
}

pub fn run(customers: u64) -> Answer {
    let shop = Shop {
        rng: Xoshiro256PlusPlus::seed_from_u64(1),
        gap: Exp::new(ARRIVAL_RATE)?,
        service: Exp::new(SERVICE_RATE)?,
        to_come: customers,
        in_system: VecDeque::new(),
        total: 0.0,
    };
    let mut sim = Simulation::new(shop, Time(0.0));
    await_arrival(&mut sim)?;
    sim.run()?;
    Ok(sim.state().total / customers as f64)
}

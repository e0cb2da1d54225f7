//! An overloaded queue whose customers leave when their patience runs out.

use std::{cell::Cell, rc::Rc};

use bench_workloads::Answer;
use bench_workloads::renege::{ARRIVAL_RATE, PATIENCE, SERVERS, SERVICE_RATE};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;
use simcore::{Event, Simulation, SimulationContext, StaticEventHandler};

use crate::servers::Servers;

struct Bank {
    ctx: SimulationContext,
    servers: Servers,
    left: Cell<u64>,
}

impl Bank {
    async fn customer(self: Rc<Self>, number: u64, service_time: f64) {
        if self.servers.acquire_within(number, PATIENCE).await {
            self.ctx.sleep(service_time).await;
            self.servers.release();
        } else {
            self.left.set(self.left.get() + 1);
        }
    }
}

impl StaticEventHandler for Bank {
    fn on(self: Rc<Self>, _: Event) {}
}

pub fn run(customers: u64) -> Answer {
    let mut arrivals = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut services = Xoshiro256PlusPlus::seed_from_u64(2);
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    let mut sim = Simulation::new(1);
    let servers = Servers::new(&mut sim, SERVERS);
    let bank = Rc::new(Bank { ctx: sim.create_context("bank"), servers, left: Cell::new(0) });
    sim.add_static_handler("bank", bank.clone());
    let door = bank.clone();
    sim.spawn(async move {
        for number in 0..customers {
            door.ctx.sleep(arrivals.sample(gap)).await;
            door.ctx.spawn(door.clone().customer(number, services.sample(service)));
        }
    });
    sim.step_until_no_events();
    Ok(bank.left.get() as f64 / customers as f64)
}

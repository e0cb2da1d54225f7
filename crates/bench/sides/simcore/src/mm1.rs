//! The single-server queue, with a process for each customer and without.

use std::{cell::Cell, rc::Rc};

use bench_workloads::Answer;
use bench_workloads::mm1::{ARRIVAL_RATE, SERVICE_RATE};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;
use simcore::{Event, Simulation, SimulationContext, StaticEventHandler};

use crate::servers::Servers;

struct Shop {
    ctx: SimulationContext,
    server: Servers,
    total: Cell<f64>,
}

impl Shop {
    async fn customer(self: Rc<Self>, number: u64, service_time: f64) {
        let arrived = self.ctx.time();
        self.server.acquire(number).await;
        self.ctx.sleep(service_time).await;
        self.server.release();
        self.total.set(self.total.get() + (self.ctx.time() - arrived));
    }
}

// A component needs a handler before it may spawn, even one with nothing to handle.
impl StaticEventHandler for Shop {
    fn on(self: Rc<Self>, _: Event) {}
}

pub fn with_resource(customers: u64) -> Answer {
    let mut arrivals = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut services = Xoshiro256PlusPlus::seed_from_u64(2);
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    let mut sim = Simulation::new(1);
    let server = Servers::new(&mut sim, 1);
    let shop = Rc::new(Shop { ctx: sim.create_context("shop"), server, total: Cell::new(0.0) });
    sim.add_static_handler("shop", shop.clone());
    let door = shop.clone();
    sim.spawn(async move {
        for number in 0..customers {
            door.ctx.sleep(arrivals.sample(gap)).await;
            door.ctx.spawn(door.clone().customer(number, services.sample(service)));
        }
    });
    sim.step_until_no_events();
    Ok(shop.total.get() / customers as f64)
}

pub fn with_queue(customers: u64) -> Answer {
    let mut arrivals = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut services = Xoshiro256PlusPlus::seed_from_u64(2);
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    let mut sim = Simulation::new(1);
    let (source, server) = (sim.create_context("source"), sim.create_context("server"));
    let queue = Rc::new(sim.create_queue("queue"));
    let total = Rc::new(Cell::new(0.0));
    let (back, sum) = (queue.clone(), total.clone());
    sim.spawn(async move {
        for _ in 0..customers {
            source.sleep(arrivals.sample(gap)).await;
            back.put(source.time());
        }
    });
    sim.spawn(async move {
        for _ in 0..customers {
            let arrived: f64 = queue.take().await;
            server.sleep(services.sample(service)).await;
            sum.set(sum.get() + (server.time() - arrived));
        }
    });
    sim.step_until_no_events();
    Ok(total.get() / customers as f64)
}

//! The single-server queue, with a process for each customer and without.

use std::{cell::Cell, collections::VecDeque, pin::pin};

use bench_workloads::Answer;
use bench_workloads::mm1::{ARRIVAL_RATE, SERVICE_RATE};
use odem_rs::prelude::*;
use rand::SeedableRng;
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;

pub fn with_resource(customers: u64) -> Answer {
    let mut arrivals = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut services = Xoshiro256PlusPlus::seed_from_u64(2);
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    let server = &Facility::new();
    let total = &Cell::new(0.0);
    Simulator::new(()).run(async |sim| {
        let pool = pin!(Pool::dynamic().with(Job::new));
        for _ in 0..customers {
            sim.advance(arrivals.sample(gap)).await;
            let service_time = services.sample(service);
            pool.activate(sim, async move {
                let arrived = sim.now();
                let seized = server.seize().await;
                sim.advance(service_time).await;
                seized.release();
                total.set(total.get() + (sim.now() - arrived));
            });
        }
        // The run ends when this job does, so it lines up behind the last customer.
        defer().await;
        server.seize().await.release();
    })?;
    Ok(total.get() / customers as f64)
}

pub fn with_queue(customers: u64) -> Answer {
    let mut arrivals = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut services = Xoshiro256PlusPlus::seed_from_u64(2);
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    let total = Simulator::new(()).run(async |sim| {
        let queue = pin!(Channel::new(VecDeque::new()));
        let (back, front) = queue.split();

        let source = pin!(Job::new(async {
            for _ in 0..customers {
                sim.advance(arrivals.sample(gap)).await;
                back.try_send(sim.now()).expect("the queue is unbounded");
            }
        }));
        sim.activate(source);

        let mut total = 0.0;
        for _ in 0..customers {
            let arrived = front.recv().await.expect("the queue stays open");
            sim.advance(services.sample(service)).await;
            total += sim.now() - arrived;
        }
        total
    })?;
    Ok(total / customers as f64)
}

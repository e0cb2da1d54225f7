//! An overloaded queue whose customers leave when their patience runs out.

use std::rc::Rc;

use bench_workloads::Answer;
use bench_workloads::renege::{ARRIVAL_RATE, PATIENCE, SERVERS, SERVICE_RATE};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;
use tokio::{sync::Semaphore, task::spawn_local, time::timeout};

use crate::clock::{hold, simulate, span};
use crate::tally::Tally;

async fn customer(servers: Rc<Semaphore>, service_time: f64, left: Rc<Tally>) {
    match timeout(span(PATIENCE), servers.acquire()).await {
        Ok(_server) => {
            hold(service_time).await;
            left.add(0.0);
        }
        Err(_) => left.add(1.0),
    }
}

pub fn run(customers: u64) -> Answer {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    Ok(simulate(async {
        let (servers, left) = (Rc::new(Semaphore::new(SERVERS)), Tally::new(customers));
        for _ in 0..customers {
            hold(rng.sample(gap)).await;
            spawn_local(customer(servers.clone(), rng.sample(service), left.clone()));
        }
        left.sum().await / customers as f64
    })?)
}

//! An overloaded queue whose customers leave when their patience runs out.

use std::{cell::Cell, rc::Rc};

use bench_workloads::Answer;
use bench_workloads::renege::{ARRIVAL_RATE, PATIENCE, SERVERS, SERVICE_RATE};
use holdup::prelude::*;
use rand_distr::Exp;

async fn customer(servers: Resource, service_time: f64, left: Rc<Cell<u64>>) {
    match timeout(PATIENCE, servers.acquire()).await {
        Ok(_server) => hold(service_time).await,
        Err(_) => left.set(left.get() + 1),
    }
}

pub fn run(customers: u64) -> Answer {
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    let left = Rc::new(Cell::new(0));
    let model = || {
        let (arrivals, services) = (Stream::new("arrivals"), Stream::new("services"));
        let servers = Resource::new("servers", SERVERS);
        let left = left.clone();
        spawn(async move {
            for _ in 0..customers {
                hold(arrivals.sample(gap)).await;
                spawn(customer(servers.clone(), services.sample(service), left.clone()));
            }
        });
    };
    Sim::new(model).run()?;
    Ok(left.get() as f64 / customers as f64)
}

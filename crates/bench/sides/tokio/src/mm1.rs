//! The single-server queue, with a task for each customer and without.

use std::rc::Rc;

use bench_workloads::Answer;
use bench_workloads::mm1::{ARRIVAL_RATE, SERVICE_RATE};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;
use tokio::sync::{Semaphore, mpsc};
use tokio::{task::spawn_local, time::Instant};

use crate::clock::{hold, simulate};
use crate::tally::Tally;

async fn customer(server: Rc<Semaphore>, service_time: f64, total: Rc<Tally>) {
    let arrived = Instant::now();
    let _turn = server.acquire().await.expect("the server never closes");
    hold(service_time).await;
    total.add(arrived.elapsed().as_secs_f64());
}

pub fn with_resource(customers: u64) -> Answer {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    Ok(simulate(async {
        let (server, total) = (Rc::new(Semaphore::new(1)), Tally::new(customers));
        for _ in 0..customers {
            hold(rng.sample(gap)).await;
            spawn_local(customer(server.clone(), rng.sample(service), total.clone()));
        }
        total.sum().await / customers as f64
    })?)
}

pub fn with_queue(customers: u64) -> Answer {
    let [mut arrivals, mut services] = [1, 2].map(Xoshiro256PlusPlus::seed_from_u64);
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    Ok(simulate(async {
        let (back, mut front) = mpsc::unbounded_channel();
        spawn_local(async move {
            for _ in 0..customers {
                hold(arrivals.sample(gap)).await;
                back.send(Instant::now()).expect("the server outlives the source");
            }
        });
        let mut total = 0.0;
        while let Some(arrived) = front.recv().await {
            hold(services.sample(service)).await;
            total += arrived.elapsed().as_secs_f64();
        }
        total / customers as f64
    })?)
}

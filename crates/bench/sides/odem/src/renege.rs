//! An overloaded queue whose customers leave when their patience runs out.

use std::{cell::Cell, collections::VecDeque, pin::pin};

use bench_workloads::Answer;
use bench_workloads::renege::{ARRIVAL_RATE, PATIENCE, SERVERS, SERVICE_RATE};
use odem_rs::prelude::*;
use rand::SeedableRng;
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;

pub fn run(customers: u64) -> Answer {
    let mut arrivals = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut services = Xoshiro256PlusPlus::seed_from_u64(2);
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    let left = &Cell::new(0_u64);
    let remaining = &Control::new(customers);
    Simulator::new(()).run(async |sim| {
        // A `Facility` has one unit, so the idle servers are tokens in a channel.
        let servers = pin!(Channel::new(VecDeque::from([(); SERVERS])));
        let (release, idle) = &servers.split();

        let pool = pin!(Pool::dynamic().with(Job::new));
        for _ in 0..customers {
            sim.advance(arrivals.sample(gap)).await;
            let service_time = services.sample(service);
            pool.activate(sim, async move {
                let served = idle.try_recv().is_ok()
                    || sim
                        .fork(async { idle.recv().await.is_ok() })
                        .or(async {
                            sim.advance(PATIENCE).await;
                            false
                        })
                        .await;
                if served {
                    sim.advance(service_time).await;
                    release.try_send(()).expect("the channel is unbounded");
                } else {
                    left.set(left.get() + 1);
                }
                remaining.update(|n| n - 1);
            });
        }
        until!(remaining == 0).await;
    })?;
    Ok(left.get() as f64 / customers as f64)
}

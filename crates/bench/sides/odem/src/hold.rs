//! A hundred processes that hold again and again.

use std::{cell::Cell, pin::pin};

use bench_workloads::Answer;
use bench_workloads::hold::{PROCESSES, period};
use odem_rs::prelude::*;

pub fn run(holds: u64) -> Answer {
    let count = &Cell::new(0_u64);
    let running = &Control::new(PROCESSES);
    Simulator::new(()).run(async |sim| {
        let pool = pin!(Pool::dynamic().with(Job::new));
        for period in (0..PROCESSES).map(period) {
            pool.activate(sim, async move {
                for _ in 0..holds / PROCESSES {
                    sim.advance(period).await;
                    count.set(count.get() + 1);
                }
                running.update(|n| n - 1);
            });
        }
        until!(running == 0).await;
    })?;
    Ok(count.get() as f64)
}

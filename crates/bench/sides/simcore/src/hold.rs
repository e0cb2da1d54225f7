//! A hundred processes that hold again and again.

use std::{cell::Cell, rc::Rc};

use bench_workloads::Answer;
use bench_workloads::hold::{PROCESSES, period};
use simcore::Simulation;

pub fn run(holds: u64) -> Answer {
    let mut sim = Simulation::new(1);
    let ctx = Rc::new(sim.create_context("holders"));
    let count = Rc::new(Cell::new(0_u64));
    for period in (0..PROCESSES).map(period) {
        let (ctx, count) = (ctx.clone(), count.clone());
        sim.spawn(async move {
            for _ in 0..holds / PROCESSES {
                ctx.sleep(period).await;
                count.set(count.get() + 1);
            }
        });
    }
    sim.step_until_no_events();
    Ok(count.get() as f64)
}

//! Very many processes that each hold a few times and end.

use std::cell::{Cell, RefCell};
use std::pin::pin;

use bench_workloads::Answer;
use bench_workloads::crowd::{HOLD_RATE, HOLDS_EACH};
use odem_rs::prelude::*;
use rand::SeedableRng;
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;

pub fn run(holds: u64) -> Answer {
    let processes = holds / HOLDS_EACH;
    let rng = &RefCell::new(Xoshiro256PlusPlus::seed_from_u64(1));
    let pause = Exp::new(HOLD_RATE)?;
    let count = &Cell::new(0_u64);
    let running = &Control::new(processes);
    Simulator::new(()).run(async |sim| {
        let pool = pin!(Pool::with_capacity(processes as usize).with(Job::new));
        for _ in 0..processes {
            pool.activate(sim, async move {
                for _ in 0..HOLDS_EACH {
                    let delay = rng.borrow_mut().sample(pause);
                    sim.advance(delay).await;
                    count.set(count.get() + 1);
                }
                running.update(|n| n - 1);
            });
        }
        until!(running == 0).await;
    })?;
    Ok(count.get() as f64)
}

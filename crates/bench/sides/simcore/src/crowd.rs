//! Very many processes that each hold a few times and end.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use bench_workloads::Answer;
use bench_workloads::crowd::{HOLD_RATE, HOLDS_EACH};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;
use simcore::{Simulation, SimulationContext};

struct Crowd {
    ctx: SimulationContext,
    rng: RefCell<Xoshiro256PlusPlus>,
    pause: Exp<f64>,
    count: Cell<u64>,
}

impl Crowd {
    async fn member(self: Rc<Self>) {
        for _ in 0..HOLDS_EACH {
            let delay = self.rng.borrow_mut().sample(self.pause);
            self.ctx.sleep(delay).await;
            self.count.set(self.count.get() + 1);
        }
    }
}

pub fn run(holds: u64) -> Answer {
    let mut sim = Simulation::new(1);
    let crowd = Rc::new(Crowd {
        ctx: sim.create_context("crowd"),
        rng: RefCell::new(Xoshiro256PlusPlus::seed_from_u64(1)),
        pause: Exp::new(HOLD_RATE)?,
        count: Cell::new(0),
    });
    for _ in 0..holds / HOLDS_EACH {
        sim.spawn(crowd.clone().member());
    }
    sim.step_until_no_events();
    Ok(crowd.count.get() as f64)
}

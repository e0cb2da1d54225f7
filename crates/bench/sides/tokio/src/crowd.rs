//! A crowd whose members each hold a few times and end.

use std::{cell::RefCell, rc::Rc};

use bench_workloads::Answer;
use bench_workloads::crowd::{HOLD_RATE, HOLDS_EACH};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;
use tokio::task::spawn_local;

use crate::clock::{hold, simulate};
use crate::tally::Tally;

pub fn run(holds: u64) -> Answer {
    let rng = Rc::new(RefCell::new(Xoshiro256PlusPlus::seed_from_u64(1)));
    let pause = Exp::new(HOLD_RATE)?;
    Ok(simulate(async {
        let count = Tally::new(holds);
        for _ in 0..holds / HOLDS_EACH {
            let (rng, count) = (rng.clone(), count.clone());
            spawn_local(async move {
                for _ in 0..HOLDS_EACH {
                    let pause = rng.borrow_mut().sample(pause);
                    hold(pause).await;
                    count.add(1.0);
                }
            });
        }
        count.sum().await
    })?)
}

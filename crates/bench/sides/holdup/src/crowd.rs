//! Very many processes that each hold a few times and end.

use std::{cell::Cell, rc::Rc};

use bench_workloads::Answer;
use bench_workloads::crowd::{HOLD_RATE, HOLDS_EACH};
use holdup::prelude::*;
use rand_distr::Exp;

pub fn run(holds: u64) -> Answer {
    let pause = Exp::new(HOLD_RATE)?;
    let count = Rc::new(Cell::new(0_u64));
    let model = || {
        let pauses = Stream::new("pauses");
        for _ in 0..holds / HOLDS_EACH {
            let (pauses, count) = (pauses.clone(), count.clone());
            spawn(async move {
                for _ in 0..HOLDS_EACH {
                    hold(pauses.sample(pause)).await;
                    count.set(count.get() + 1);
                }
            });
        }
    };
    Sim::new(model).run()?;
    Ok(count.get() as f64)
}

//! A hundred processes that hold again and again.

use std::{cell::Cell, rc::Rc};

use bench_workloads::Answer;
use bench_workloads::hold::{PROCESSES, period};
use holdup::prelude::*;

async fn ticker(period: f64, holds: u64, count: Rc<Cell<u64>>) {
    for _ in 0..holds {
        hold(period).await;
        count.set(count.get() + 1);
    }
}

pub fn run(holds: u64) -> Answer {
    let count = Rc::new(Cell::new(0));
    let model = || {
        for process in 0..PROCESSES {
            spawn(ticker(period(process), holds / PROCESSES, count.clone()));
        }
    };
    Sim::new(model).run()?;
    Ok(count.get() as f64)
}

//! A crowd whose members each hold a few times and end.

use std::collections::binary_heap::PeekMut;

use bench_workloads::Answer;
use bench_workloads::crowd::{HOLD_RATE, HOLDS_EACH};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::calendar::{Calendar, Event};

pub fn run(holds: u64) -> Answer {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let pause = Exp::new(HOLD_RATE)?;
    // An event's subject is the number of holds that its member has left.
    let mut calendar: Calendar<_> = (0..holds / HOLDS_EACH)
        .map(|_| Event { time: rng.sample(pause), subject: HOLDS_EACH })
        .collect();
    let mut count = 0_u64;
    while let Some(mut next) = calendar.peek_mut() {
        count += 1;
        next.subject -= 1;
        if next.subject == 0 {
            PeekMut::pop(next);
        } else {
            next.time += rng.sample(pause);
        }
    }
    Ok(count as f64)
}

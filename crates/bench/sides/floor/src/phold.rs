//! Entities that pass each message on to one chosen at random.

use std::error::Error;

use bench_workloads::phold::{DELAY_RATE, LOOKAHEAD};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::calendar::{Calendar, Event};

pub struct Outcome {
    pub end_time: f64,
    pub received: u64,
}

pub fn run(entities: usize, messages: u64) -> Result<Outcome, Box<dyn Error>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let travel = Exp::new(DELAY_RATE)?;
    let mut calendar: Calendar<_> = (0..entities)
        .map(|to| Event { time: LOOKAHEAD + rng.sample(travel), subject: to })
        .collect();
    // Each entity counts its own messages, so that a delivery has to reach it.
    let mut received = vec![0_u64; entities];
    let mut now = 0.0;
    for _ in 0..messages {
        let mut next = calendar.peek_mut().ok_or("there are no entities")?;
        now = next.time;
        received[next.subject] += 1;
        next.subject = rng.random_range(0..entities);
        next.time = now + LOOKAHEAD + rng.sample(travel);
    }
    Ok(Outcome { end_time: now, received: received.iter().sum() })
}

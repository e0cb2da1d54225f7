//! The single-server queue, whose calendar is two variables.

use std::collections::VecDeque;

use bench_workloads::Answer;
use bench_workloads::mm1::{ARRIVAL_RATE, SERVICE_RATE};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;

const NEVER: f64 = f64::INFINITY;

pub fn run(customers: u64) -> Answer {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    let (mut arrival, mut departure) = (rng.sample(gap), NEVER);
    let mut in_system = VecDeque::new();
    let (mut arrived, mut total) = (0, 0.0);
    loop {
        if arrival < departure {
            if in_system.is_empty() {
                departure = arrival + rng.sample(service);
            }
            in_system.push_back(arrival);
            arrived += 1;
            arrival = if arrived < customers { arrival + rng.sample(gap) } else { NEVER };
        } else if let Some(since) = in_system.pop_front() {
            total += departure - since;
            departure = if in_system.is_empty() { NEVER } else { departure + rng.sample(service) };
        } else {
            return Ok(total / customers as f64);
        }
    }
}

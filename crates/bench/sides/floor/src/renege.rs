//! An overloaded queue whose customers leave when their patience runs out.

use std::collections::VecDeque;

use bench_workloads::Answer;
use bench_workloads::renege::{ARRIVAL_RATE, PATIENCE, SERVERS, SERVICE_RATE};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::calendar::{Calendar, Event};

const NEVER: f64 = f64::INFINITY;

pub fn run(customers: u64) -> Answer {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let (gap, service) = (Exp::new(ARRIVAL_RATE)?, Exp::new(SERVICE_RATE)?);
    let mut arrival = rng.sample(gap);
    let mut departures = Calendar::new();
    // All are equally patient, so the first in line is also the first to give up.
    let mut deadlines = VecDeque::new();
    let (mut arrived, mut left) = (0, 0_u64);
    while arrived < customers || !departures.is_empty() {
        let departure = departures.peek().map_or(NEVER, |event: &Event<()>| event.time);
        let deadline = deadlines.front().copied().unwrap_or(NEVER);
        if deadline < arrival.min(departure) {
            deadlines.pop_front();
            left += 1;
        } else if arrival < departure {
            if departures.len() < SERVERS {
                departures.push(Event { time: arrival + rng.sample(service), subject: () });
            } else {
                deadlines.push_back(arrival + PATIENCE);
            }
            arrived += 1;
            arrival = if arrived < customers { arrival + rng.sample(gap) } else { NEVER };
        } else if deadlines.pop_front().is_none() {
            departures.pop();
        } else if let Some(mut next) = departures.peek_mut() {
            next.time += rng.sample(service);
        }
    }
    Ok(left as f64 / customers as f64)
}

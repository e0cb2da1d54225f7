//! Entities that pass each message on to one chosen at random.

use std::cell::{Cell, RefCell};
use std::{collections::VecDeque, error::Error, pin::pin};

use bench_workloads::phold::{DELAY_RATE, LOOKAHEAD};
use odem_rs::prelude::*;
use rand::SeedableRng;
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;

pub struct Outcome {
    pub end_time: f64,
    pub received: u64,
}

pub fn run(entities: usize, messages: u64) -> Result<Outcome, Box<dyn Error>> {
    let rng = &RefCell::new(Xoshiro256PlusPlus::seed_from_u64(1));
    let travel = Exp::new(DELAY_RATE)?;
    let inboxes: Vec<_> = (0..entities).map(|_| channel(VecDeque::new())).collect();
    let received = &Cell::new(0);
    let finished = &Control::new(false);
    let outcome = Simulator::new(()).run(async |sim| {
        // A channel has no delay, so a message in flight is a job that starts on arrival.
        let couriers = pin!(Pool::with_capacity(entities + 1).with(Job::new));
        let send = &|to: usize| {
            let (address, _) = &inboxes[to];
            let delay = LOOKAHEAD + rng.borrow_mut().sample(travel);
            let courier = couriers.alloc(async move {
                address.try_send(()).expect("the inbox is unbounded");
            });
            sim.schedule(courier, delay);
        };

        let pool = pin!(Pool::with_capacity(entities).with(Job::new));
        for (entity, (_, inbox)) in inboxes.iter().enumerate() {
            send(entity);
            pool.activate(sim, async move {
                while inbox.recv().await.is_ok() {
                    received.set(received.get() + 1);
                    if received.get() == messages {
                        finished.set(true);
                    }
                    let to = rng.borrow_mut().random_range(0..entities);
                    send(to);
                }
            });
        }
        until!(finished).await;
        Outcome { end_time: sim.now(), received: received.get() }
    })?;
    Ok(outcome)
}

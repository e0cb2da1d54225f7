//! An overloaded queue whose customers leave when their patience runs out.

use std::{collections::VecDeque, time::Duration};

use bench_workloads::Answer;
use bench_workloads::renege::{ARRIVAL_RATE, PATIENCE, SERVERS, SERVICE_RATE};
use nexosim::model::{Context, Model, schedulable};
use nexosim::simulation::EventKey;
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use crate::simulation::{delay, run_alone};

#[derive(Serialize, Deserialize)]
struct Bank {
    to_come: u64,
    arrivals: Xoshiro256PlusPlus,
    services: Xoshiro256PlusPlus,
    gap: Exp<f64>,
    service: Exp<f64>,
    /// Each waiting customer's service time, and the event at which they give up.
    line: VecDeque<(Duration, EventKey)>,
    idle: usize,
    left: u64,
}

#[Model]
impl Bank {
    #[nexosim(init)]
    async fn init(&mut self, cx: &Context<Self>) {
        self.expect_customer(cx);
    }

    fn expect_customer(&mut self, cx: &Context<Self>) {
        if self.to_come > 0 {
            self.to_come -= 1;
            let gap = delay(self.arrivals.sample(self.gap));
            cx.schedule_event(gap, schedulable!(Self::arrive), ()).expect("the delay is positive");
        }
    }

    #[nexosim(schedulable)]
    fn arrive(&mut self, _: (), cx: &Context<Self>) {
        let service = delay(self.services.sample(self.service));
        if self.idle > 0 {
            self.idle -= 1;
            Self::serve(service, cx);
        } else {
            let timeout = cx
                .schedule_keyed_event(delay(PATIENCE), schedulable!(Self::give_up), ())
                .expect("the delay is positive");
            self.line.push_back((service, timeout));
        }
        self.expect_customer(cx);
    }

    fn serve(service: Duration, cx: &Context<Self>) {
        cx.schedule_event(service, schedulable!(Self::depart), ()).expect("the delay is positive");
    }

    #[nexosim(schedulable)]
    fn depart(&mut self, _: (), cx: &Context<Self>) {
        if let Some((service, timeout)) = self.line.pop_front() {
            timeout.cancel();
            Self::serve(service, cx);
        } else {
            self.idle += 1;
        }
    }

    #[nexosim(schedulable)]
    fn give_up(&mut self) {
        // All are equally patient, so whoever gives up is at the front.
        self.line.pop_front();
        self.left += 1;
    }

    async fn left(&mut self) -> f64 {
        self.left as f64
    }
}

pub fn run(customers: u64) -> Answer {
    let bank = Bank {
        to_come: customers,
        arrivals: Xoshiro256PlusPlus::seed_from_u64(1),
        services: Xoshiro256PlusPlus::seed_from_u64(2),
        gap: Exp::new(ARRIVAL_RATE)?,
        service: Exp::new(SERVICE_RATE)?,
        line: VecDeque::new(),
        idle: SERVERS,
        left: 0,
    };
    Ok(run_alone(bank, Bank::left)? / customers as f64)
}

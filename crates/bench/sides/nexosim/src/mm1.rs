//! The single-server queue. Without processes, its two forms are the same model.

use std::collections::VecDeque;

use bench_workloads::Answer;
use bench_workloads::mm1::{ARRIVAL_RATE, SERVICE_RATE};
use nexosim::model::{Context, Model, schedulable};
use nexosim::time::MonotonicTime;
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use crate::simulation::{delay, run_alone};

#[derive(Serialize, Deserialize)]
struct Shop {
    to_come: u64,
    arrivals: Xoshiro256PlusPlus,
    services: Xoshiro256PlusPlus,
    gap: Exp<f64>,
    service: Exp<f64>,
    /// Arrival times. The customer at the front is being served.
    line: VecDeque<MonotonicTime>,
    total: f64,
}

#[Model]
impl Shop {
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
        self.line.push_back(cx.time());
        if self.line.len() == 1 {
            self.serve(cx);
        }
        self.expect_customer(cx);
    }

    fn serve(&mut self, cx: &Context<Self>) {
        let service = delay(self.services.sample(self.service));
        cx.schedule_event(service, schedulable!(Self::depart), ()).expect("the delay is positive");
    }

    #[nexosim(schedulable)]
    fn depart(&mut self, _: (), cx: &Context<Self>) {
        let arrived = self.line.pop_front().expect("a customer was being served");
        self.total += cx.time().duration_since(arrived).as_secs_f64();
        if !self.line.is_empty() {
            self.serve(cx);
        }
    }

    async fn total(&mut self) -> f64 {
        self.total
    }
}

pub fn run(customers: u64) -> Answer {
    let shop = Shop {
        to_come: customers,
        arrivals: Xoshiro256PlusPlus::seed_from_u64(1),
        services: Xoshiro256PlusPlus::seed_from_u64(2),
        gap: Exp::new(ARRIVAL_RATE)?,
        service: Exp::new(SERVICE_RATE)?,
        line: VecDeque::new(),
        total: 0.0,
    };
    Ok(run_alone(shop, Shop::total)? / customers as f64)
}

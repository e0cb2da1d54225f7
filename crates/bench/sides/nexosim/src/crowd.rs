//! Very many short chains of events.

use bench_workloads::Answer;
use bench_workloads::crowd::{HOLD_RATE, HOLDS_EACH};
use nexosim::model::{Context, Model, schedulable};
use rand::{RngExt, SeedableRng};
use rand_distr::Exp;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use crate::simulation::{delay, run_alone};

#[derive(Serialize, Deserialize)]
struct Crowd {
    members: u64,
    rng: Xoshiro256PlusPlus,
    pause: Exp<f64>,
    count: u64,
}

#[Model]
impl Crowd {
    #[nexosim(init)]
    async fn init(&mut self, cx: &Context<Self>) {
        for _ in 0..self.members {
            self.hold(HOLDS_EACH, cx);
        }
    }

    fn hold(&mut self, remaining: u64, cx: &Context<Self>) {
        let pause = delay(self.rng.sample(self.pause));
        cx.schedule_event(pause, schedulable!(Self::wake), remaining - 1)
            .expect("the delay is positive");
    }

    #[nexosim(schedulable)]
    fn wake(&mut self, remaining: u64, cx: &Context<Self>) {
        self.count += 1;
        if remaining > 0 {
            self.hold(remaining, cx);
        }
    }

    async fn count(&mut self) -> f64 {
        self.count as f64
    }
}

pub fn run(holds: u64) -> Answer {
    let rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let crowd = Crowd { members: holds / HOLDS_EACH, rng, pause: Exp::new(HOLD_RATE)?, count: 0 };
    run_alone(crowd, Crowd::count)
}

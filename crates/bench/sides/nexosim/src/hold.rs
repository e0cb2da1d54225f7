//! A hundred chains of events, each with its own period.

use std::time::Duration;

use bench_workloads::Answer;
use bench_workloads::hold::{PROCESSES, period};
use nexosim::model::{Context, Model, schedulable};
use serde::{Deserialize, Serialize};

use crate::simulation::{delay, run_alone};

#[derive(Serialize, Deserialize)]
struct Holders {
    holds_each: u64,
    count: u64,
}

#[Model]
impl Holders {
    #[nexosim(init)]
    async fn init(&mut self, cx: &Context<Self>) {
        for process in 0..PROCESSES {
            Self::hold(delay(period(process)), self.holds_each, cx);
        }
    }

    fn hold(period: Duration, remaining: u64, cx: &Context<Self>) {
        cx.schedule_event(period, schedulable!(Self::wake), (period, remaining - 1))
            .expect("the delay is positive");
    }

    #[nexosim(schedulable)]
    fn wake(&mut self, chain: (Duration, u64), cx: &Context<Self>) {
        let (period, remaining) = chain;
        self.count += 1;
        if remaining > 0 {
            Self::hold(period, remaining, cx);
        }
    }

    async fn count(&mut self) -> f64 {
        self.count as f64
    }
}

pub fn run(holds: u64) -> Answer {
    run_alone(Holders { holds_each: holds / PROCESSES, count: 0 }, Holders::count)
}

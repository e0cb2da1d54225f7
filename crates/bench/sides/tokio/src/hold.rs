//! A hundred timers that fire again and again.

use bench_workloads::Answer;
use bench_workloads::hold::{PROCESSES, period};
use tokio::task::spawn_local;

use crate::clock::{hold, simulate};
use crate::tally::Tally;

pub fn run(holds: u64) -> Answer {
    Ok(simulate(async {
        let count = Tally::new(holds);
        for period in (0..PROCESSES).map(period) {
            let count = count.clone();
            spawn_local(async move {
                for _ in 0..holds / PROCESSES {
                    hold(period).await;
                    count.add(1.0);
                }
            });
        }
        count.sum().await
    })?)
}

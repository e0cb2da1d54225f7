//! What a second thread gains an experiment, and what more replications cost in memory.

use std::time::Instant;

use anyhow::{Result, ensure};
use holdup::lab::Experiment;
use holdup::prelude::*;

use crate::case::Case;

const TIMED_REPLICATIONS: u64 = 200;
const LONG: u32 = 100_000;
const SHORT: u32 = 100;

/// An M/M/1 queue at a load of 0.8.
fn queue() {
    let (server, stays) = (Resource::new("server", 1), Tally::new("stay"));
    let (arrivals, services) = (Stream::new("arrivals"), Stream::new("services"));
    spawn(async move {
        loop {
            hold(arrivals.exponential(1.25)).await;
            let (server, stays, work) = (server.clone(), stays.clone(), services.exponential(1));
            spawn(async move {
                let arrived = now();
                let _server = server.acquire().await;
                hold(work).await;
                stays.record(now() - arrived);
            });
        }
    });
}

/// Runs `n` short replications on two threads, and gives how many finished.
pub fn short(n: u64) -> Result<u64> {
    Ok(Experiment::new(queue).until(SHORT).replications(n).jobs(2).run()?.points[0].replications)
}

/// Time on the wall, since processor time would hide the gain.
fn seconds(jobs: usize) -> Result<f64> {
    let start = Instant::now();
    let plan = Experiment::new(queue).until(LONG).replications(TIMED_REPLICATIONS);
    ensure!(plan.jobs(jobs).run()?.is_complete(), "a replication failed");
    Ok(start.elapsed().as_secs_f64())
}

pub fn print(rounds: u32) -> Result<()> {
    let (mut one, mut two) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..rounds {
        (one, two) = (one.min(seconds(1)?), two.min(seconds(2)?));
    }
    println!("| jobs | seconds | speed |\n|---|---|---|");
    println!("| 1 | {one:.2} | 1 |\n| 2 | {two:.2} | {:.2} |", one / two);
    println!("\n| short replications | peak MB |\n|---|---|");
    for n in [100, 1000, 10_000, 100_000] {
        println!("| {n} | {:.1} |", Case::Replications.measure(n, rounds)?.bytes / 1e6);
    }
    Ok(())
}

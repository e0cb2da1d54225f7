//! Two tellers: is one line for both better than a line for each? The same customers visit both
//! banks, so a paired interval measures the difference, and queueing theory checks it.

use holdup::lab::{Experiment, Goal, LabError};
use holdup::prelude::*;

const TELLERS: usize = 2;
const MEAN_SERVICE: f64 = 1.0;
/// The share of the time that a teller is busy.
const LOAD: f64 = 0.7;
const MEAN_GAP: f64 = MEAN_SERVICE / (LOAD * TELLERS as f64);

const WARMUP: f64 = 200.0;
const CLOSING: f64 = 3000.0;
const REPLICATIONS: u64 = 30;

async fn customer(tellers: Resource, service_time: f64, waits: Tally) {
    let arrived = now();
    let _teller = tellers.acquire().await;
    waits.record(now() - arrived);
    hold(service_time).await;
}

/// Each customer joins a line at random, and stays in it.
fn bank() {
    let count = param("lines", 1_usize);
    let line = |number| Resource::new(format!("line-{number}"), TELLERS / count);
    let lines: Vec<_> = (1..=count).map(line).collect();
    let waits = Tally::new("wait");
    let [arrivals, services, choices] = ["arrivals", "services", "choices"].map(Stream::new);
    spawn(async move {
        loop {
            hold(arrivals.exponential(MEAN_GAP)).await;
            let line = lines[choices.index(count)].clone();
            spawn(customer(line, services.exponential(MEAN_SERVICE), waits.clone()));
        }
    });
}

fn main() -> Result<(), LabError> {
    let results = Experiment::new(bank)
        .warmup(WARMUP)
        .until(CLOSING)
        .replications(REPLICATIONS)
        .sweep("lines", [TELLERS, 1])
        .compare("wait.mean", Goal::Low)
        .run()?;

    // Two M/M/1 queues, and one M/M/2.
    let apart = MEAN_SERVICE * LOAD / (1.0 - LOAD);
    let pooled = MEAN_SERVICE * LOAD * LOAD / (1.0 - LOAD * LOAD);

    println!("{:16} {:>14} {:>7}", "mean wait", "simulated", "theory");
    for (label, interval, theory) in [
        ("a line for each", results.points[0].interval("wait.mean"), apart),
        ("one line", results.points[1].interval("wait.mean"), pooled),
        ("difference", results.comparisons[0].difference, pooled - apart),
    ] {
        let simulated = interval.map_or("no data".into(), |it| format!("{it:.3}"));
        println!("{label:16} {simulated:>14} {theory:7.3}");
    }
    Ok(())
}

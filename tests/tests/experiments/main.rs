//! Experiments, through the typed API.

mod absences;
mod coverage;
mod endings;
mod replications;
mod steady;
mod sweeps;

use holdup::prelude::*;

/// Its one observation, `x`, is uniform on 0 to 1, plus the parameter `shift`.
fn draw() {
    Tally::new("x").record(Stream::new("x").uniform(0, 1) + param("shift", 0.0));
}

/// An M/M/1 queue with a mean service of 1, whose mean wait is load / (1 - load).
fn queue() {
    let (load, waits) = (param("load", 0.5), Tally::new("wait"));
    let (arrivals, services) = (Stream::new("arrivals"), Stream::new("services"));
    spawn(async move {
        // Lindley's recursion needs no events, which keeps hundreds of experiments quick.
        let mut wait = 0.0_f64;
        loop {
            let mut passed = 0.0;
            for _ in 0..20 {
                waits.record(wait);
                let gap = arrivals.exponential(1.0 / load);
                wait = (wait + services.exponential(1) - gap).max(0.0);
                passed += gap;
            }
            hold(passed).await;
        }
    });
}

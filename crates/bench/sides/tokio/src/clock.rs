//! Simulated time on tokio's paused clock, which jumps to the next timer when all tasks wait.
//!
//! A unit of time is a second, or a thousand ticks of the timer. That is the coarsest unit that
//! holds the models' constants, and a finer one would give the timer wheel more work.

use std::{io, time::Duration};

use tokio::runtime::{Builder, LocalOptions};
use tokio::time::{Sleep, sleep};

/// Runs a model on a current-thread runtime whose tasks need not be `Send`.
pub fn simulate<T>(model: impl Future<Output = T>) -> io::Result<T> {
    let runtime = Builder::new_current_thread()
        .enable_time()
        .start_paused(true)
        .build_local(LocalOptions::default())?;
    Ok(runtime.block_on(model))
}

/// Rounds to the nearest tick. The timer would round up, which biases every random delay.
pub fn span(units: f64) -> Duration {
    Duration::from_millis((units * 1e3 + 0.5) as u64)
}

pub fn hold(units: f64) -> Sleep {
    sleep(span(units))
}

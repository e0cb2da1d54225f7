//! What the models share: the executor, the unit of time and the way an answer is read.

use std::time::Duration;

use bench_workloads::Answer;
use nexosim::model::{Model, ProtoModel};
use nexosim::ports::{QuerySource, ReplierFn};
use nexosim::simulation::{Mailbox, SimInit};
use nexosim::time::MonotonicTime;

/// Few events share an instant, so a second thread only adds the cost of waking it.
pub fn bench() -> SimInit {
    SimInit::with_num_threads(1)
}

/// A unit of time is a second. NeXosim refuses a delay of zero, which rounding could give.
pub fn delay(seconds: f64) -> Duration {
    Duration::from_nanos(((seconds * 1e9).round() as u64).max(1))
}

pub fn seconds(time: MonotonicTime) -> f64 {
    time.duration_since(MonotonicTime::EPOCH).as_secs_f64()
}

/// Runs one model until no event is left, then asks it for the answer.
pub fn run_alone<M, F, S>(model: M, answer: F) -> Answer
where
    M: Model + ProtoModel<Model = M>,
    F: for<'a> ReplierFn<'a, M, (), f64, S> + Clone + Sync,
    S: Send + Sync + 'static,
{
    let mailbox = Mailbox::new();
    let mut bench = bench();
    let query = QuerySource::new().connect(answer, &mailbox).register(&mut bench);
    let mut simulation = bench.add_model(model, mailbox, "model").init(MonotonicTime::EPOCH)?;
    simulation.run()?;
    Ok(simulation.process_query(&query, ())?)
}

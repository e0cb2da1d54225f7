//! The workloads in tokio, on one thread with paused time. A process is a task.

mod clock;
mod crowd;
mod hold;
mod mm1;
mod phold;
mod ping_pong;
mod renege;
mod tally;

use bench_workloads::Workload;
use bench_workloads::phold::{FEW_ENTITIES, many_entities};

fn main() -> std::process::ExitCode {
    bench_workloads::main(|workload, size| match workload {
        Workload::Hold => hold::run(size),
        Workload::PingPong => ping_pong::run(size),
        Workload::Mm1 => mm1::with_resource(size),
        Workload::Mm1Queue => mm1::with_queue(size),
        Workload::Phold1k => Ok(phold::run(FEW_ENTITIES, size)?.end_time),
        Workload::Phold1m => Ok(phold::run(many_entities(size), size)?.received as f64),
        Workload::Crowd => crowd::run(size),
        Workload::Renege => renege::run(size),
    })
}

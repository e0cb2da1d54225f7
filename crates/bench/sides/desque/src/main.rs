//! The workloads in desque, which has event handlers and no processes.

mod clock;
mod crowd;
mod hold;
mod mm1;
mod phold;
mod ping_pong;
mod renege;

use bench_workloads::Workload;
use bench_workloads::phold::{FEW_ENTITIES, many_entities};

fn main() -> std::process::ExitCode {
    bench_workloads::main(|workload, size| match workload {
        Workload::Hold => hold::run(size),
        Workload::PingPong => ping_pong::run(size),
        // Without processes, the two forms of the queue are one model.
        Workload::Mm1 | Workload::Mm1Queue => mm1::run(size),
        Workload::Phold1k => Ok(phold::run(FEW_ENTITIES, size)?.end_time),
        Workload::Phold1m => Ok(phold::run(many_entities(size), size)?.received as f64),
        Workload::Crowd => crowd::run(size),
        Workload::Renege => renege::run(size),
    })
}

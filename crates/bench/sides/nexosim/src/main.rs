//! The workloads in NeXosim.
//!
//! It has models with event handlers and no processes, so a process becomes a chain of scheduled
//! events. Chains share a model unless the workload is about messages between entities.

mod crowd;
mod hold;
mod mm1;
mod phold;
mod ping_pong;
mod renege;
mod simulation;

use bench_workloads::Workload;
use bench_workloads::phold::{FEW_ENTITIES, many_entities};

fn main() -> std::process::ExitCode {
    bench_workloads::main(|workload, size| match workload {
        Workload::Hold => hold::run(size),
        Workload::PingPong => ping_pong::run(size),
        Workload::Mm1 | Workload::Mm1Queue => mm1::run(size),
        Workload::Phold1k => Ok(phold::run(FEW_ENTITIES, size)?.end_time),
        Workload::Phold1m => Ok(phold::run(many_entities(size), size)?.received as f64),
        Workload::Crowd => crowd::run(size),
        Workload::Renege => renege::run(size),
    })
}

//! The race and its raw figures. Sides take turns, so that a busy machine slows them alike.

use std::num::NonZeroU32;

use anyhow::{Context, Result};
use bench_workloads::Workload;
use serde::{Serialize, Serializer};

use crate::program::{Program, Run};
use crate::side::Side;

/// The share of the size that a slow side runs.
const SLOW_SHARE: f64 = 0.1;

/// Everything that was measured, in the shape that `--json` writes.
#[derive(Serialize)]
pub struct Race {
    pub rounds: NonZeroU32,
    pub scale: f64,
    pub heats: Vec<Heat>,
}

/// One workload, run by every side.
#[derive(Serialize)]
pub struct Heat {
    #[serde(serialize_with = "by_name")]
    pub workload: Workload,
    pub entries: Vec<Entry>,
}

/// One side's runs of one workload.
#[derive(Serialize)]
pub struct Entry {
    pub side: &'static str,
    pub size: u64,
    /// Whether the size was cut because the side is slow.
    pub reduced: bool,
    pub runs: Vec<Run>,
}

impl Race {
    /// Builds every side before it times any.
    pub fn run(
        workloads: &[Workload],
        sides: &[&Side],
        rounds: NonZeroU32,
        scale: f64,
    ) -> Result<Self> {
        let mut programs = Vec::new();
        for side in sides {
            eprintln!("building {}", side.name);
            let program = Program::build(&side.source);
            programs.push(program.with_context(|| {
                format!("cannot build {}; --sides can leave it out", side.name)
            })?);
        }

        let mut heats = Vec::new();
        for &workload in workloads {
            eprintln!("running {workload}");
            let mut entries: Vec<_> =
                sides.iter().map(|side| Entry::new(side, workload, scale)).collect();
            for _ in 0..rounds.get() {
                for (entry, program) in entries.iter_mut().zip(&programs) {
                    entry.runs.push(program.run(workload, entry.size)?);
                }
            }
            heats.push(Heat { workload, entries });
        }
        Ok(Self { rounds, scale, heats })
    }
}

impl Entry {
    fn new(side: &Side, workload: Workload, scale: f64) -> Self {
        let share = if side.slow { SLOW_SHARE } else { 1.0 };
        Self {
            side: side.name,
            size: workload.size(scale * share),
            reduced: side.slow,
            runs: Vec::new(),
        }
    }
}

fn by_name<S: Serializer>(workload: &Workload, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(workload.name())
}

//! The race and its raw figures. Sides take turns, so that a busy machine slows them alike.

use std::num::NonZeroU32;

use anyhow::{Context, Result};
use bench_workloads::Workload;
use serde::{Serialize, Serializer};

use crate::program::{Program, Run};
use crate::side::{Kind, Side};

/// The share of the size that a slow side runs.
const SLOW_SHARE: f64 = 0.1;

/// Everything that was measured, in the shape that `--json` writes.
#[derive(Serialize)]
pub struct Race {
    pub rounds: NonZeroU32,
    pub scale: f64,
    pub sides: Vec<Entrant>,
    pub heats: Vec<Heat>,
}

/// A side as it was built for this race.
#[derive(Serialize)]
pub struct Entrant {
    pub name: &'static str,
    pub kind: Kind,
    pub version: Option<String>,
}

/// One workload, run by every side that can express it.
#[derive(Serialize)]
pub struct Heat {
    #[serde(serialize_with = "by_name")]
    pub workload: Workload,
    pub entries: Vec<Entry>,
    pub absences: Vec<Absence>,
}

/// Why a side did not run a workload.
#[derive(Serialize)]
pub struct Absence {
    pub side: &'static str,
    pub reason: &'static str,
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
            let mut heat = Heat::new(workload, sides, scale);
            for _ in 0..rounds.get() {
                for (side, program) in sides.iter().zip(&programs) {
                    if let Some(entry) = heat.entries.iter_mut().find(|e| e.side == side.name) {
                        entry.runs.push(program.run(workload, entry.size)?);
                    }
                }
            }
            heats.push(heat);
        }
        let sides = sides.iter().zip(programs).map(|(side, program)| Entrant {
            name: side.name,
            kind: side.kind,
            version: program.version,
        });
        Ok(Self { rounds, scale, sides: sides.collect(), heats })
    }
}

impl Heat {
    fn new(workload: Workload, sides: &[&Side], scale: f64) -> Self {
        let mut heat = Self { workload, entries: Vec::new(), absences: Vec::new() };
        for side in sides {
            match side.absent.iter().find(|(absent, _)| *absent == workload) {
                Some((_, reason)) => heat.absences.push(Absence { side: side.name, reason }),
                None => heat.entries.push(Entry::new(side, workload, scale)),
            }
        }
        heat
    }

    pub fn entry(&self, side: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.side == side)
    }
}

impl Entry {
    fn new(side: &Side, workload: Workload, scale: f64) -> Self {
        let reduced = side.slow.contains(&workload);
        let share = if reduced { SLOW_SHARE } else { 1.0 };
        Self { side: side.name, size: workload.size(scale * share), reduced, runs: Vec::new() }
    }
}

fn by_name<S: Serializer>(workload: &Workload, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(workload.name())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::side::Source;

    const PEER: Side = Side {
        name: "peer",
        kind: Kind::PeerWithProcesses,
        source: Source::Python { folder: "peer" },
        slow: &[Workload::Mm1],
        absent: &[(Workload::Renege, "it has no timeouts")],
    };

    #[test]
    fn a_side_runs_a_tenth_only_where_it_is_slow() {
        let plan = |workload| {
            let heat = Heat::new(workload, &[&PEER], 1.0);
            (heat.entries[0].size, heat.entries[0].reduced)
        };
        assert_eq!(plan(Workload::Mm1), (200_000, true));
        assert_eq!(plan(Workload::Mm1Queue), (2_000_000, false));
    }

    #[test]
    fn an_absent_side_has_a_reason_and_no_entry() {
        let heat = Heat::new(Workload::Renege, &[&PEER], 1.0);
        assert!(heat.entries.is_empty());
        assert_eq!(heat.absences[0].reason, "it has no timeouts");
    }
}

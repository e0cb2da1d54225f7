//! The sides of the race. A new one needs only its program and an entry here.

use bench_workloads::Workload;
use serde::Serialize;

/// A simulator with a program that runs the workloads.
pub struct Side {
    pub name: &'static str,
    pub kind: Kind,
    pub source: Source,
    /// The workloads that would take it over about four seconds. It runs a tenth of their size.
    pub slow: &'static [Workload],
    /// The workloads that it cannot express, each with the reason.
    pub absent: &'static [(Workload, &'static str)],
}

/// What a side stands for when Holdup is compared with it.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    Holdup,
    PeerWithProcesses,
    PeerWithoutProcesses,
    Simpy,
    Floor,
}

/// Where a side's program comes from.
pub enum Source {
    /// A package of this workspace, and the library whose version is reported.
    Cargo { package: &'static str, library: Option<&'static str> },
    /// A folder under `sides/`, named after its library, with `models.py` and `requirements.txt`.
    Python { folder: &'static str },
}

impl Kind {
    pub fn description(self) -> &'static str {
        match self {
            Self::Holdup => "Holdup",
            Self::PeerWithProcesses => "peer with processes",
            Self::PeerWithoutProcesses => "peer without processes",
            Self::Simpy => "SimPy",
            Self::Floor => "hand-written loop, no library",
        }
    }
}

/// In the order of the tables' columns.
pub const SIDES: &[Side] = &[
    Side {
        name: "holdup",
        kind: Kind::Holdup,
        source: Source::Cargo { package: "bench-holdup", library: Some("holdup") },
        slow: &[],
        absent: &[],
    },
    Side {
        name: "odem-rs",
        kind: Kind::PeerWithProcesses,
        source: Source::Cargo { package: "bench-odem", library: Some("odem-rs") },
        // However long it takes: a smaller population would hide what a large one costs it.
        slow: &[],
        absent: &[],
    },
    Side {
        name: "simcore",
        kind: Kind::PeerWithProcesses,
        source: Source::Cargo { package: "bench-simcore", library: Some("simcore") },
        slow: &[Workload::Phold1m, Workload::Crowd],
        absent: &[],
    },
    Side {
        name: "nexosim",
        kind: Kind::PeerWithoutProcesses,
        source: Source::Cargo { package: "bench-nexosim", library: Some("nexosim") },
        slow: &[Workload::Hold, Workload::Phold1m, Workload::Crowd],
        absent: &[],
    },
    Side {
        name: "tokio",
        kind: Kind::PeerWithProcesses,
        source: Source::Cargo { package: "bench-tokio", library: Some("tokio") },
        slow: &[
            Workload::Hold,
            Workload::PingPong,
            Workload::Phold1k,
            Workload::Phold1m,
            Workload::Crowd,
            Workload::Renege,
        ],
        absent: &[],
    },
    Side {
        name: "desque",
        kind: Kind::PeerWithoutProcesses,
        source: Source::Cargo { package: "bench-desque", library: Some("desque") },
        slow: &[Workload::Phold1m, Workload::Crowd],
        absent: &[],
    },
    Side {
        name: "simpy",
        kind: Kind::Simpy,
        source: Source::Python { folder: "simpy" },
        slow: &Workload::ALL,
        absent: &[],
    },
    Side {
        name: "floor",
        kind: Kind::Floor,
        source: Source::Cargo { package: "bench-floor", library: None },
        slow: &[],
        absent: &[],
    },
];

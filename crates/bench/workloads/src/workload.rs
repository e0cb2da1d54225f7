//! The workloads, with their names and sizes.

use std::{fmt, str::FromStr};

/// Every size is a multiple of this, so that work divides evenly among processes.
pub const SIZE_STEP: u64 = 100;

/// A model that every side runs. Its size is a count of operations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Workload {
    /// Answers with the count of holds.
    Hold,
    /// Answers with the end time.
    PingPong,
    /// Answers with the mean time in system.
    Mm1,
    /// Answers with the mean time in system.
    Mm1Queue,
    /// Answers with the end time.
    Phold1k,
    /// Answers with the count of messages received.
    Phold1m,
    /// Answers with the count of holds.
    Crowd,
    /// Answers with the share of customers who leave.
    Renege,
}

impl Workload {
    /// Every workload, in the order of the table.
    pub const ALL: [Self; 8] = [
        Self::Hold,
        Self::PingPong,
        Self::Mm1,
        Self::Mm1Queue,
        Self::Phold1k,
        Self::Phold1m,
        Self::Crowd,
        Self::Renege,
    ];

    /// Its name on command lines and in results.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hold => "hold",
            Self::PingPong => "ping_pong",
            Self::Mm1 => "mm1",
            Self::Mm1Queue => "mm1_queue",
            Self::Phold1k => "phold_1k",
            Self::Phold1m => "phold_1m",
            Self::Crowd => "crowd",
            Self::Renege => "renege",
        }
    }

    /// What its size counts.
    pub fn operation(self) -> &'static str {
        match self {
            Self::Hold | Self::Crowd => "hold",
            Self::PingPong => "round",
            Self::Mm1 | Self::Mm1Queue | Self::Renege => "customer",
            Self::Phold1k | Self::Phold1m => "message",
        }
    }

    /// Its full size times `scale`, to the nearest [`SIZE_STEP`] and never zero.
    pub fn size(self, scale: f64) -> u64 {
        let full = match self {
            Self::Hold => 20e6,
            Self::PingPong | Self::Mm1 | Self::Mm1Queue | Self::Renege => 2e6,
            Self::Phold1k | Self::Phold1m | Self::Crowd => 5e6,
        };
        let step = SIZE_STEP as f64;
        ((full * scale / step).round().max(1.0) * step) as u64
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Workload {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL.into_iter().find(|workload| workload.name() == name);
        found.ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            format!("no workload is called `{name}`; choose from {names}")
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scaled_size_is_a_whole_number_of_steps_and_never_zero() {
        assert_eq!(Workload::Hold.size(1.0), 20_000_000);
        assert_eq!(Workload::Mm1.size(0.000_126), 300);
        assert_eq!(Workload::Crowd.size(1e-12), 100);
    }

    #[test]
    fn every_name_parses_back_to_its_workload() {
        for workload in Workload::ALL {
            assert_eq!(workload.name().parse(), Ok(workload));
        }
    }
}

//! Everything, beside the model, that decides a run.

use std::cell::Cell;

use holdup_support::quote::shell_quoted;

use super::parameter::Parameters;
use crate::core::{Core, Time};

const DEFAULT_SEED: u64 = 1;
const DEFAULT_STALL_LIMIT: u64 = 10_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub seed: u64,
    pub replication: u64,
    /// Whether it was chosen. Replication 0 then needs its flag too, in a runner that makes many.
    pub names_replication: bool,
    pub parameters: Parameters,
    /// When the statistics are to be reset, until they have been.
    pub warmup: Cell<Option<Time>>,
    pub stall_limit: u64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            seed: DEFAULT_SEED,
            replication: 0,
            names_replication: false,
            parameters: Parameters::default(),
            warmup: Cell::new(None),
            stall_limit: DEFAULT_STALL_LIMIT,
        }
    }
}

impl Settings {
    pub fn of(core: &Core) -> &Settings {
        core.extension()
    }

    /// The same, for a region that has yet to read any parameter.
    pub fn for_region(&self) -> Settings {
        let mut parameters = Parameters::default();
        parameters.given.clone_from(&self.parameters.given);
        Settings { parameters, ..self.clone() }
    }

    /// The runner's flags for the same sequence of events.
    pub fn repeat_flags(&self) -> String {
        let mut flags = format!("--seed {}", self.seed);
        if self.names_replication {
            flags += &format!(" --replication {}", self.replication);
        }
        for (name, value) in &self.parameters.given {
            flags += &format!(" --set {}", shell_quoted(&format!("{name}={value}")));
        }
        if self.stall_limit != DEFAULT_STALL_LIMIT {
            flags += &format!(" --stall-limit {}", self.stall_limit);
        }
        flags
    }
}

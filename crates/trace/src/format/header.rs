//! The first line of a trace: what it is, and what decided the run.

use std::collections::BTreeMap;

use holdup_kernel::{Calendar, Intervention, Time};
use serde::{Deserialize, Serialize};

use super::number::optional_ticks;
use crate::Pattern;

/// The name of the format, as the header gives it.
pub const FORMAT: &str = "holdup-trace";

/// The version that is written, and the newest that is read. It is raised when a kind of record is
/// added or a key changes its meaning; new keys may come at any time.
pub const VERSION: u32 = 1;

/// The first line of a trace. Start from `Header::default()`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Header {
    /// Always [`FORMAT`].
    pub format: String,
    /// The version of the format.
    pub version: u32,
    /// The name of the program that ran; it may be empty.
    #[serde(default)]
    pub model: String,
    /// The seed.
    pub seed: u64,
    /// Which of the seed's runs it was.
    pub replication: u64,
    /// The parameters that were given values. [`Closing`](crate::Closing) has all that were read.
    #[serde(default)]
    pub parameters: BTreeMap<String, String>,
    /// The date at time 0, as in `2027-03-01 06:00`, if the run started on one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    /// The length of the model's unit of time, if there is a `start`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit_seconds: Option<f64>,
    /// The time at which the run was to end.
    #[serde(default, with = "optional_ticks", skip_serializing_if = "Option::is_none")]
    pub until: Option<Time>,
    /// The time at which the statistics were to be reset.
    #[serde(default, with = "optional_ticks", skip_serializing_if = "Option::is_none")]
    pub warmup: Option<Time>,
    /// The limit on steps at one instant, if one was given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stall_limit: Option<u64>,
    /// The changes that were made from outside, in order.
    #[serde(default, with = "super::intervention", skip_serializing_if = "Vec::is_empty")]
    pub interventions: Vec<Intervention>,
    /// Whether no draw came from the system's maths library. Without it, a verifier allows for
    /// rounding in the last digits of fractions.
    #[serde(default)]
    pub portable_maths: bool,
    /// What the trace is limited to.
    #[serde(default)]
    pub filter: Filter,
}

impl Header {
    /// The calendar that `start` and `unit_seconds` make, if they do.
    pub fn calendar(&self) -> Option<Calendar> {
        Calendar::new(self.start.as_ref()?, self.unit_seconds?).ok()
    }
}

impl Default for Header {
    fn default() -> Header {
        Header {
            format: FORMAT.into(),
            version: VERSION,
            model: String::new(),
            seed: 1,
            replication: 0,
            parameters: BTreeMap::new(),
            start: None,
            unit_seconds: None,
            until: None,
            warmup: None,
            stall_limit: None,
            interventions: Vec::new(),
            portable_maths: true,
            filter: Filter::default(),
        }
    }
}

/// What a trace is limited to. The default leaves nothing out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Filter {
    /// Only records that involve an entity or process whose name matches one of these, if any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub entities: Vec<Pattern>,
    /// Only records at or after this time, and the scene as it stood then.
    #[serde(default, with = "optional_ticks", skip_serializing_if = "Option::is_none")]
    pub from: Option<Time>,
    /// Only records at or before this time.
    #[serde(default, with = "optional_ticks", skip_serializing_if = "Option::is_none")]
    pub to: Option<Time>,
}

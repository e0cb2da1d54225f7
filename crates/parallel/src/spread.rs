//! How well a run was shared among its workers.
//!
//! It holds wall time, so it is kept apart from the report, which is the same on any hardware.

use std::fmt;

use holdup_support::number::counted;
use holdup_support::table::Table;
use serde::{Deserialize, Serialize};

/// Where a run's time went. It displays as a table, with a row for each region.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Spread {
    /// How many workers there were, in all processes.
    pub workers: usize,
    /// The wall time of the run, without the building of the model.
    pub seconds: f64,
    /// In the order added. There are none if the model has no regions.
    pub regions: Vec<RegionSpread>,
}

/// One region's part in a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RegionSpread {
    /// The region's name.
    pub name: String,
    /// The worker that it lived on, counted from 0.
    pub worker: usize,
    /// How many events happened in it.
    pub events: u64,
    /// How many messages it sent to other regions.
    pub sent: u64,
    /// How many were sent to it, including any that were due after the end.
    pub received: u64,
    /// The wall time that its events took.
    pub busy_seconds: f64,
    /// The wall time for which it waited on a link while its worker had nothing else to run.
    pub waiting_seconds: f64,
    /// The link that it waited on longest.
    pub held_back_by: Option<Hindrance>,
}

/// A link that kept a region waiting.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Hindrance {
    /// The region that the link leaves.
    pub from: String,
    /// The region that it leads to.
    pub to: String,
    /// Its lookahead, in the model's unit.
    pub lookahead: f64,
    /// Whether the sender waited for a slower receiver. If not, the receiver had used up the
    /// lookahead, and waited for the sender.
    pub is_backlog: bool,
    /// How much of the region's waiting this was.
    pub seconds: f64,
}

impl fmt::Display for Hindrance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Hindrance { from, to, lookahead, .. } = self;
        if self.is_backlog {
            write!(f, "{from} to {to}, backlog")
        } else {
            write!(f, "{from} to {to}, lookahead {lookahead}")
        }
    }
}

impl fmt::Display for Spread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "spread over {} in {:.3} s", counted(self.workers, "worker"), self.seconds)?;
        if self.regions.is_empty() {
            return f.write_str("\n  the model has no regions, so one worker ran all of it");
        }
        let heading = [
            "region",
            "worker",
            "events",
            "sent",
            "received",
            "busy s",
            "waiting s",
            "held back by",
        ];
        let mut rows = vec![heading.map(String::from)];
        rows.extend(self.regions.iter().map(|region| {
            [
                region.name.clone(),
                region.worker.to_string(),
                region.events.to_string(),
                region.sent.to_string(),
                region.received.to_string(),
                format!("{:.3}", region.busy_seconds),
                format!("{:.3}", region.waiting_seconds),
                region.held_back_by.as_ref().map_or("-".into(), Hindrance::to_string),
            ]
        }));
        let table = Table::new(&rows).right_aligned(1..heading.len() - 1);
        table.lines().try_for_each(|line| write!(f, "\n  {line}"))
    }
}

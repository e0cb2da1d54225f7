//! Simulated time in a model's `tracing` logs.

use std::fmt;

use holdup_kernel::ProcessId;
use holdup_kernel::extend::Owner;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::time::FormatTime;

/// A `tracing-subscriber` timer that stamps each line with the simulated time and the running
/// process, as in `2.5 server#0`, or with `-` outside a simulation.
///
/// ```
/// tracing_subscriber::fmt().with_timer(holdup_trace::Stamp).init();
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Stamp;

impl FormatTime for Stamp {
    fn format_time(&self, out: &mut Writer<'_>) -> fmt::Result {
        match (Owner::running().and_then(Owner::now), ProcessId::running()) {
            (Some(time), Some(process)) => write!(out, "{time} {process}"),
            (Some(time), None) => write!(out, "{time}"),
            (None, _) => out.write_str("-"),
        }
    }
}

//! The outside world: series such as tide and wind, and the thresholds and downtimes that stop
//! things.
//!
//! [`Readings`] describe a [`Series`]. Whatever can be stopped has an [`Availability`].

mod availability;
mod cause;
mod curve;
mod downtime;
#[cfg(feature = "files")]
mod file;
mod series;
mod threshold;

pub use availability::{Availability, Stoppage};
pub use curve::Harmonic;
pub use downtime::{Downtime, Span};
#[cfg(feature = "files")]
pub use file::{DateOrder, SeriesFile};
pub use series::{Readings, Series};
pub use threshold::Threshold;

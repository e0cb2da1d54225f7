//! Reading a simulation between events: views, reports and the search for deadlocks.

mod blocked;
mod deadlock;
mod part;
mod report;
mod view;

pub use blocked::Blocked;
pub use deadlock::Deadlock;
pub(crate) use deadlock::WaitGraph;
pub use part::PartView;
pub use report::Report;
pub use view::{EventView, InboxView, ProcessView, View, WaitView};

//! Ways to wait that are built on the core's holds and wait queues: timeouts, races, conditions and
//! interrupts. Scheduled actions, which wait without a process, are here too.

mod condition;
mod interrupt;
mod race;
mod schedule;
mod timeout;

pub(crate) use condition::Conditions;
pub use condition::{WaitUntil, wait_until};
pub(crate) use interrupt::Interrupts;
pub use interrupt::{Interrupted, Interruptible, interruptible};
pub use race::{Race, Winner};
pub use schedule::{Timer, schedule};
pub use timeout::{Elapsed, Timeout, timeout};

//! The kernel, through its public API.

mod chance;
mod failures;
mod foreign;
mod messages;
mod mixes;
mod motion;
mod observers;
mod order;
mod processes;
mod reentry;
mod reports;
mod running;
mod showing;
mod teardown;
mod time;
mod values;
mod waiting;

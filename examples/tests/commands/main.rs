//! Runs the examples as programs, as a user would.

mod behaviour;
mod debugger;
mod endings;
mod example;
mod experiments;
mod flags;
mod messages;
mod queues;
mod reports;
mod sharing;
mod traces;
mod watching;

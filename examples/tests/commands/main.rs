//! Runs the examples as programs, as a user would.

mod behaviour;
mod debugger;
mod endings;
mod example;
mod flags;
mod messages;
mod queues;
mod sharing;
mod traces;

//! Runs the examples as programs, as a user would.

mod behaviour;
mod debugger;
mod endings;
mod example;
mod experiments;
mod flags;
mod messages;
mod queues;
mod replays;
mod reports;
mod serving;
mod sharing;
mod traces;
mod watching;

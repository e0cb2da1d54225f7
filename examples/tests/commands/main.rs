//! Runs the examples as programs, as a user would.

mod endings;
mod example;
mod flags;
mod messages;

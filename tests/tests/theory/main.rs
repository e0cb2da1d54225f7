//! Queues built on `Resource`, against the closed forms of queueing theory.

mod closed_forms;
mod little;
mod station;

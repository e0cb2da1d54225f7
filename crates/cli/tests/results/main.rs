//! The results database: filled by a model's `--db`, and read by `holdup results`.

mod absences;
mod asking;
mod cluster;
mod folder;
mod processes;
mod reading;
mod refusals;
mod storing;

//! The subcommands for model files, and the example models.

mod checking;
mod completions;
mod examples;
mod folder;
mod guide;
mod outputs;
mod running;
mod scenarios;
mod starting;
mod stored;
mod troubles;

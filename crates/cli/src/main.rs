//! The `holdup` program. Each subcommand is a module with a `command` and a `run`.

mod fit;
mod output;
mod results;
mod trace;

use std::error::Error;
use std::process::ExitCode;

use clap::Command;

/// The exit code for a bad command line or a file that cannot be read or written.
const TROUBLE: u8 = 2;

type Outcome = Result<ExitCode, Box<dyn Error>>;

fn main() -> ExitCode {
    let program = Command::new("holdup")
        .about("Tools for Holdup simulations")
        .version(env!("CARGO_PKG_VERSION"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand(fit::command())
        .subcommand(results::command())
        .subcommand(trace::command());
    let outcome = match program.get_matches().subcommand() {
        Some(("fit", matches)) => fit::run(matches),
        Some(("results", matches)) => results::run(matches),
        Some(("trace", matches)) => trace::run(matches),
        _ => unreachable!("clap requires a subcommand"),
    };
    outcome.unwrap_or_else(|error| {
        output::complain("error", &error.to_string());
        ExitCode::from(TROUBLE)
    })
}

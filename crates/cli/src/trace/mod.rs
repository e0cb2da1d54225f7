//! `holdup trace`, and the arguments that its subcommands share.

mod counts;
mod diff;
mod export;
mod show;
mod stats;
mod view;

use std::error::Error;
use std::fs;
use std::io::Write;
use std::path::Path;

use clap::{Arg, ArgAction, ArgMatches, Command};
use holdup::Time;
use holdup_trace::export::ExportError;
use holdup_trace::{Filter, Pattern, Reader, Record};

use crate::argument::option;
use crate::{Outcome, output};

pub fn command() -> Command {
    Command::new("trace")
        .about("Read the traces that a model writes with --trace FILE")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands([
            show::command(),
            stats::command(),
            diff::command(),
            export::command(),
            view::command(),
        ])
}

pub fn run(matches: &ArgMatches) -> Outcome {
    match matches.subcommand() {
        Some(("show", matches)) => show::run(matches),
        Some(("stats", matches)) => stats::run(matches),
        Some(("diff", matches)) => diff::run(matches),
        Some(("export", matches)) => export::run(matches),
        Some(("view", matches)) => view::run(matches),
        _ => unreachable!("clap requires a subcommand"),
    }
}

fn filter_options() -> [Arg; 3] {
    let time = |name, help| option(name, "TIME", help).value_parser(str::parse::<Time>);
    [
        option("entity", "NAME", "Only this entity or process; takes * and ?, and may be repeated")
            .action(ArgAction::Append),
        time("from", "Only from this time"),
        time("to", "Only up to and including this time"),
    ]
}

fn filter(matches: &ArgMatches) -> Result<Filter, String> {
    let mut filter = Filter::default();
    filter.entities =
        matches.get_many::<String>("entity").into_iter().flatten().map(Pattern::new).collect();
    filter.from = matches.get_one("from").copied();
    filter.to = matches.get_one("to").copied();
    match (filter.from, filter.to) {
        (Some(from), Some(to)) if from > to => Err(format!("--from {from} is after --to {to}")),
        _ => Ok(filter),
    }
}

/// Writes what is made from the trace `input` to a file, or to standard output if that is `-`.
fn write_from(
    input: &Path,
    target: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), ExportError>,
) -> Result<(), Box<dyn Error>> {
    if fs::canonicalize(target).is_ok_and(|it| fs::canonicalize(input).is_ok_and(|own| it == own)) {
        return Err(format!("{} is the trace itself; name another file", target.display()).into());
    }
    let is_printed = target == Path::new("-");
    match if is_printed { output::print(write) } else { output::replace(target, write) } {
        Err(ExportError::Write(error)) => Err(output::cannot_write(target, &error).into()),
        written => Ok(written?),
    }
}

/// A record as one line: its event, time, process and phrase.
fn row(record: &Record) -> String {
    format!("{:>6}  {record}", format!("#{}", record.event))
}

fn warn_if_unfinished(reader: &Reader) {
    if let Some(warning) = reader.warning() {
        output::complain("warning", &warning);
    }
}

//! `holdup trace diff`: the first event at which two traces differ.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{ArgMatches, Command, value_parser};
use holdup_support::quote::one_line;
use holdup_trace::{Parting, Reader, Record};
use serde_json::json;

use super::{row, warn_if_unfinished};
use crate::Outcome;
use crate::argument::{file, option, path};
use crate::output;

pub fn command() -> Command {
    Command::new("diff")
        .about("Find the first difference; exit with 0 if there is none, and 1 if there is")
        .args([file("FIRST", "One trace"), file("SECOND", "The other")])
        .arg(
            option("context", "N", "Records to show before and after the difference")
                .value_parser(value_parser!(u16))
                .default_value("3"),
        )
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let mut first = Reader::open(path(matches, "FIRST"))?;
    let mut second = Reader::open(path(matches, "SECOND"))?;
    let context = *matches.get_one::<u16>("context").expect("it has a default");
    let parting = holdup_trace::diff(&mut first, &mut second, context.into())?;
    output::print(|out| {
        let [one, other] = [&first, &second].map(|it| json!(it.header()));
        for key in ["seed", "replication", "parameters", "until", "warmup", "filter"] {
            if one[key] != other[key] {
                let (one, other) = (&one[key], &other[key]);
                writeln!(out, "{}", one_line(&format!("{key}: {one} against {other}")))?;
            }
        }
        Ok(match &parting {
            Some(parting) => describe(out, parting, [first.name(), second.name()]),
            None => writeln!(out, "the records are the same"),
        }?)
    })?;
    warn_if_unfinished(&first);
    warn_if_unfinished(&second);
    Ok(if parting.is_some() { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}

fn describe(out: &mut dyn Write, parting: &Parting, names: [&str; 2]) -> io::Result<()> {
    let differing = parting.branches.each_ref().map(|it| it.records.first());
    if let Some((event, time)) = differing.iter().flatten().map(|it| (it.event, it.time)).min() {
        writeln!(out, "the traces first differ in event {event}, at time {time}")?;
    }
    for record in &parting.shared {
        writeln!(out, "  {}", placed(record))?;
    }
    for ((branch, name), sign) in parting.branches.iter().zip(names).zip(['<', '>']) {
        writeln!(out, "{}:{}", one_line(name), branch.line)?;
        let Some(record) = branch.records.first() else {
            writeln!(out, "{sign} the trace ends here")?;
            continue;
        };
        // The words leave out some fields, such as a message's number.
        if differing[0].map(row) == differing[1].map(row) {
            writeln!(out, "{sign} {}", one_line(&json!(record).to_string()))?;
        }
        for record in &branch.records {
            writeln!(out, "{sign} {}", placed(record))?;
        }
    }
    Ok(())
}

fn placed(record: &Record) -> String {
    let place = record.at.as_ref().map(|at| format!("   {}", one_line(at))).unwrap_or_default();
    format!("{}{place}", row(record))
}

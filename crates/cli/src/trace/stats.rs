//! `holdup trace stats`: a trace in figures.

use std::process::ExitCode;

use clap::{ArgMatches, Command};
use holdup_support::quote::one_line;
use holdup_support::table::Table;
use holdup_trace::Reader;

use super::counts::Counts;
use super::warn_if_unfinished;
use crate::Outcome;
use crate::argument::{file, path};
use crate::output;

/// One very long name must not widen every row.
const WIDEST_COLUMN: usize = 40;

pub fn command() -> Command {
    Command::new("stats")
        .about("Count records by kind, and each entity's messages and time in each state")
        .arg(file("TRACE", "The trace"))
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let mut reader = Reader::open(path(matches, "TRACE"))?;
    let mut stats = Counts::default();
    for record in &mut reader {
        stats.add(&record?);
    }
    output::print(|out| {
        let (seed, records) = (reader.header().seed, stats.kinds.values().sum::<u64>());
        writeln!(out, "seed {seed}, {records} records up to time {}", stats.end)?;
        if let Some(closing) = &stats.closing {
            writeln!(out, "{}", one_line(&closing.to_string()))?;
        }
        writeln!(out, "\nkind           records")?;
        for (kind, count) in &stats.kinds {
            writeln!(out, "{kind:10}  {count:10}")?;
        }
        if !stats.entities.is_empty() {
            writeln!(out)?;
            let rows = entity_rows(&stats);
            let table = Table::new(&rows).right_aligned(1..4).widest_column(WIDEST_COLUMN);
            table.lines().try_for_each(|line| writeln!(out, "{line}"))?;
        }
        Ok(())
    })?;
    warn_if_unfinished(&reader);
    Ok(ExitCode::SUCCESS)
}

/// A header, and a row for each entity.
fn entity_rows(stats: &Counts) -> Vec<[String; 5]> {
    let header = ["entity", "sent", "received", "lost", "time in each state"].map(String::from);
    let rows = stats.entities.iter().map(|(name, it)| {
        let states = it.states(stats.end).into_iter();
        let states: Vec<_> = states.map(|(state, time)| format!("{state} {time}")).collect();
        let [sent, received, lost] = [it.sent, it.received, it.lost].map(|it| format!("{it:8}"));
        [one_line(name), sent, received, lost, one_line(&states.join(", "))]
    });
    [header].into_iter().chain(rows).collect()
}

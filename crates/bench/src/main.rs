//! Races Holdup against other simulators: builds the sides, runs them, prints the table.

mod agreement;
mod program;
mod race;
mod side;
mod summary;
mod table;

use std::{fs::File, io::Write, num::NonZeroU32, path::PathBuf, process::ExitCode};

use anyhow::{Context, Result, ensure};
use bench_workloads::Workload;
use clap::{Parser, builder::PossibleValuesParser, builder::TypedValueParser};

use crate::{race::Race, side::SIDES};

/// Races Holdup against other simulators, and checks that all compute the same thing.
#[derive(Parser)]
struct Flags {
    /// The workloads to run, separated by commas [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = workload_parser())]
    workloads: Vec<Workload>,

    /// The sides to run, separated by commas [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = side_parser())]
    sides: Vec<String>,

    /// How many times each side runs each workload
    #[arg(long, value_name = "N", default_value = "5")]
    rounds: NonZeroU32,

    /// Multiplies every size; 0.01 makes a quick smoke run
    #[arg(long, value_name = "FACTOR", default_value = "1", value_parser = parse_scale)]
    scale: f64,

    /// Also writes the figures of every run to this file
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

fn workload_parser() -> impl TypedValueParser<Value = Workload> {
    PossibleValuesParser::new(Workload::ALL.map(Workload::name)).try_map(|name| name.parse())
}

fn side_parser() -> PossibleValuesParser {
    PossibleValuesParser::new(SIDES.iter().map(|side| side.name))
}

fn parse_scale(text: &str) -> Result<f64, &'static str> {
    let scale = text.parse().ok().filter(|scale: &f64| scale.is_finite() && *scale > 0.0);
    scale.ok_or("expected a positive number")
}

fn main() -> ExitCode {
    match run(Flags::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(flags: Flags) -> Result<()> {
    // Opened first, so that a bad path does not cost a whole race.
    let json = flags
        .json
        .map(|path| File::create(&path).with_context(|| format!("cannot write {}", path.display())))
        .transpose()?;

    let workloads: Vec<_> = Workload::ALL
        .into_iter()
        .filter(|workload| flags.workloads.is_empty() || flags.workloads.contains(workload))
        .collect();
    let sides: Vec<_> = SIDES
        .iter()
        .filter(|side| flags.sides.is_empty() || flags.sides.iter().any(|name| name == side.name))
        .collect();

    let race = Race::run(&workloads, &sides, flags.rounds, flags.scale)?;
    println!("{}", table::markdown(&race));
    if let Some(mut file) = json {
        writeln!(file, "{}", serde_json::to_string_pretty(&race)?)
            .context("cannot write the JSON")?;
    }

    let disagreements = agreement::disagreements(&race);
    ensure!(
        disagreements.is_empty(),
        "the sides did not all compute the same thing:\n  {}",
        disagreements.join("\n  ")
    );
    println!("\nEvery answer agrees with theory.");
    Ok(())
}

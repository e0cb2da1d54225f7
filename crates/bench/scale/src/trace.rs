//! The cost of `--trace`, through the runner that every model has.

use std::io::{BufRead, BufReader};
use std::{fs::File, path::Path, process::Stdio};

use anyhow::{Result, ensure};
use wait4::Wait4;

use crate::case::this_program;

/// When this is set, the program is a model with the usual command line.
pub const AS_MODEL: &str = "BENCH_SCALE_AS_MODEL";
pub const ROUND_TRIPS: u64 = 200_000;

/// Processor time, which includes what the system spends on writing.
fn seconds(trace: Option<&Path>) -> Result<f64> {
    let mut command = this_program()?;
    command.env(AS_MODEL, "1");
    if let Some(path) = trace {
        command.arg("--trace").arg(path);
    }
    let exit = command.stdout(Stdio::null()).spawn()?.wait4()?;
    ensure!(exit.status.success(), "{command:?} failed ({})", exit.status);
    Ok((exit.rusage.utime + exit.rusage.stime).as_secs_f64())
}

pub fn print(rounds: u32) -> Result<()> {
    let (mut plain, mut discarded, mut kept) = (f64::INFINITY, f64::INFINITY, f64::INFINITY);
    let (mut records, mut bytes) = (0, 0);
    for _ in 0..rounds {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("rally.jsonl");
        plain = plain.min(seconds(None)?);
        discarded = discarded.min(seconds(Some(Path::new("/dev/null")))?);
        kept = kept.min(seconds(Some(&path))?);
        bytes = path.metadata()?.len();
        let mut lines = BufReader::new(File::open(path)?).lines();
        records = lines.try_fold(0_u64, |count, line| line.map(|_| count + 1))?;
    }
    println!("{records} records, {} MB\n", bytes / 1_000_000);
    println!("| flags | seconds | million records a second |\n|---|---|---|");
    println!("| none | {plain:.3} | |");
    for (target, seconds) in [("/dev/null", discarded), ("FILE", kept)] {
        println!("| `--trace {target}` | {seconds:.3} | {:.1} |", records as f64 / seconds / 1e6);
    }
    Ok(())
}

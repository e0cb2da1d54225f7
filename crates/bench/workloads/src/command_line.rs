//! The command line of a side: `SIDE WORKLOAD SIZE` prints the answer.
//!
//! It uses no argument library, because a side's start-up time and memory are measured.

use std::{env, process::ExitCode};

use crate::{Answer, SIZE_STEP, Workload};

/// Runs the workload that the command line names, at the size it gives.
pub fn main(run: impl FnOnce(Workload, u64) -> Answer) -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let answer = match parse(&arguments) {
        Ok((workload, size)) => run(workload, size),
        Err(message) => Err(message.into()),
    };
    match answer {
        Ok(answer) => {
            println!("{answer}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn parse(arguments: &[String]) -> Result<(Workload, u64), String> {
    let [workload, size] = arguments else {
        return Err("expected WORKLOAD SIZE, such as `mm1 100000`".into());
    };
    match size.parse::<u64>() {
        Ok(size) if size > 0 && size.is_multiple_of(SIZE_STEP) => Ok((workload.parse()?, size)),
        _ => Err(format!("the size must be a positive multiple of {SIZE_STEP}, not `{size}`")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse_line(line: &str) -> Result<(Workload, u64), String> {
        parse(&line.split(' ').map(String::from).collect::<Vec<_>>())
    }

    #[test]
    fn a_workload_and_a_size_are_accepted() {
        assert_eq!(parse_line("mm1_queue 300"), Ok((Workload::Mm1Queue, 300)));
    }

    #[test]
    fn anything_else_is_refused() {
        for line in ["mm1", "mm2 100", "mm1 0", "mm1 150", "mm1 many", "mm1 100 100"] {
            assert!(parse_line(line).is_err(), "{line}");
        }
    }
}

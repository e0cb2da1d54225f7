//! `holdup check`: every mistake in some model files, without running them.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgMatches, Command};
use holdup_support::number::counted;
use holdup_support::quote::one_line;

use crate::argument::switch;
use crate::model::{self, Model};
use crate::output::{self, complain};
use crate::{Outcome, TROUBLE};

const MISTAKEN: u8 = 1;

pub fn command() -> Command {
    Command::new("check").about("Find the mistakes in model files, without running them").args([
        model::argument().num_args(1..).help("The model files"),
        switch("strict", "Fail on warnings too"),
    ])
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let (strict, mut worst) = (matches.get_flag("strict"), 0);
    for path in matches.get_many::<PathBuf>("MODEL").into_iter().flatten() {
        let (verdict, code) =
            match Model::load(path).map(|model| model.map(|it| it.warnings().len())) {
                Ok(None) => ("cannot be run".to_owned(), MISTAKEN),
                Ok(Some(0)) => ("no mistakes".to_owned(), 0),
                Ok(Some(count)) => (counted(count, "warning"), if strict { MISTAKEN } else { 0 }),
                Err(error) => {
                    complain("error", &error.to_string());
                    worst = TROUBLE;
                    continue;
                }
            };
        output::print(|out| {
            Ok(writeln!(out, "{}: {verdict}", one_line(&path.to_string_lossy()))?)
        })?;
        worst = worst.max(code);
    }
    Ok(ExitCode::from(worst))
}

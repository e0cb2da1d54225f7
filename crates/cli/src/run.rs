//! `holdup run`: a model file behind the command line that every model has.

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{Arg, ArgMatches, Command, ValueHint, value_parser};

use crate::Outcome;
use crate::model::Model;

pub fn command() -> Command {
    // One argument, so that even `--help` is the model's once the model is named.
    let words = Arg::new("MODEL")
        .required(true)
        .num_args(1..)
        .trailing_var_arg(true)
        .allow_hyphen_values(true)
        .value_parser(value_parser!(OsString))
        .value_hint(ValueHint::FilePath)
        .help("The model file, and then any flags");
    Command::new("run")
        .about("Run a model file and print its report")
        .override_usage("holdup run <MODEL> [FLAGS]")
        .after_help("`holdup run MODEL --help` lists the flags and the model's parameters.")
        .arg(words)
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let mut words = matches.get_many::<OsString>("MODEL").into_iter().flatten();
    let path = Path::new(words.next().expect("clap requires the model"));
    if path.to_string_lossy().starts_with('-') {
        let flag = path.display();
        return Err(format!("name the model before its flags: holdup run MODEL {flag}").into());
    }
    let flags: Vec<_> = words.cloned().collect();
    Ok(Model::load_for(path, &flags)?.map_or(ExitCode::FAILURE, |model| model.run(flags)))
}

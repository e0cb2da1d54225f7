//! A model file of any kind, as the subcommands that take one see it.

use std::error::Error;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::Arg;
use holdup::extend::refuse_parameters;
use holdup_flow::{Mistake, Mistakes, ModelFile};
use holdup_wireless::Scenario;

use crate::argument::file;

/// A checked model. Each kind of file is a variant, and has an arm in each method.
pub enum Model {
    Flow(ModelFile),
    Wireless(Scenario),
}

/// The argument that names one.
pub fn argument() -> Arg {
    file("MODEL", "The model file")
}

impl Model {
    /// Reads and checks a file, and prints its mistakes and warnings. It gives `None` if there are
    /// mistakes, and an error only if there is no such file to check.
    pub fn load(path: &Path) -> Result<Option<Model>, Box<dyn Error>> {
        Model::load_for(path, &[])
    }

    /// Like `load`, but leaves out the warning that the runner's `flags` answer.
    pub fn load_for(path: &Path, flags: &[OsString]) -> Result<Option<Model>, Box<dyn Error>> {
        check_readable(path)?;
        let loaded = match Scenario::recognises(path) {
            true => Scenario::load(path).map(Model::Wireless),
            false => ModelFile::load(path).map(Model::Flow),
        };
        // A trace that is being verified has an end of its own.
        let is_bounded = has_flag(flags, "--until") || has_flag(flags, "--verify");
        let is_answered = |it: &&Mistake| {
            is_bounded && it.suggestion.as_ref().is_some_and(|it| it.ends_with("--until"))
        };
        let findings = match &loaded {
            Ok(model) if model.warnings().iter().any(|it| is_answered(&it)) => &Mistakes::new(
                model.warnings().iter().filter(|it| !is_answered(it)).cloned().collect(),
                0,
            ),
            Ok(model) => model.warnings(),
            Err(mistakes) => mistakes,
        };
        if !findings.is_empty() {
            let _ = writeln!(io::stderr(), "{findings}\n");
        }
        Ok(loaded.ok())
    }

    pub fn warnings(&self) -> &Mistakes {
        match self {
            Model::Flow(file) => file.warnings(),
            Model::Wireless(file) => file.warnings(),
        }
    }

    /// Runs it as the runner's flags say.
    pub fn run(self, flags: Vec<OsString>) -> ExitCode {
        match self {
            Model::Flow(file) => {
                holdup_parallel::run(file.runner().arguments(flags), move || built(file.build()))
            }
            Model::Wireless(file) => {
                let captures = has_flag(&flags, "--pcap");
                let runner = file.runner().arguments(flags);
                let model = move || built(file.build());
                // A capture is of one run, which has no use for a cluster.
                match captures {
                    true => holdup_wireless::run(runner, model),
                    false => holdup_parallel::run(runner.flag(holdup_wireless::pcap_flag()), model),
                }
            }
        }
    }

    /// A Rust program that gives the same results.
    pub fn program(&self) -> Result<String, &'static str> {
        match self {
            Model::Flow(file) => Ok(holdup_flow::internal::generate(file)),
            Model::Wireless(_) => Err("a wireless scenario cannot be turned into Rust"),
        }
    }
}

fn has_flag(words: &[OsString], flag: &str) -> bool {
    words.iter().any(|it| it.to_string_lossy().split('=').next() == Some(flag))
}

/// The file was sound when it was loaded, so only a parameter can make it fail to build.
fn built(outcome: Result<(), Mistakes>) {
    if let Err(mistakes) = outcome {
        // The runner says "error" itself.
        refuse_parameters(mistakes.to_string().trim_start_matches("error: "))
    }
}

fn check_readable(path: &Path) -> Result<(), String> {
    let cause = match path.metadata() {
        Ok(found) if found.is_dir() => "it is a folder".to_owned(),
        Ok(found) if !found.is_file() => "it is not an ordinary file".to_owned(),
        _ => match File::open(path) {
            Ok(_) => return Ok(()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                match path.with_extension("toml") {
                    meant if meant.is_file() => {
                        format!("there is no such file; did you mean {}?", meant.display())
                    }
                    _ => "there is no such file; `holdup new` starts one".to_owned(),
                }
            }
            Err(error) => error.to_string(),
        },
    };
    Err(format!("cannot read {}: {cause}", path.display()))
}

//! `holdup new`: a model file or a Rust project to start from. Nothing is ever written over.

mod origin;
pub mod project;

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{ArgMatches, Command};
use holdup_support::quote::one_line;
use holdup_support::quote::shell_quoted;

use crate::Outcome;
use crate::argument::{file, path, switch};
use crate::output::{self, cannot_write, has_extension};

const MODEL: &str = include_str!("../../templates/model.toml");
const PROGRAM: &str = include_str!("../../templates/main.rs");

pub fn command() -> Command {
    Command::new("new").about("Start a model file, or a Rust project").args([
        file("PATH", "The .toml file to make, or with --rust the folder"),
        switch("rust", "Make a Cargo project"),
        project::git_argument().requires("rust"),
    ])
}

pub fn run(matches: &ArgMatches) -> Outcome {
    let path = path(matches, "PATH");
    let word = shell_word(path);
    if matches.get_flag("rust") {
        project::create(path, PROGRAM, &project::PLAIN, matches)?;
    } else if has_extension(path, "toml") {
        create(path, MODEL)?;
        tell(path, &format!("holdup run {word}"))?;
    } else {
        let file = shell_word(&path.with_extension("toml"));
        let choices = format!("`holdup new {file}`, or for Rust `holdup new {word} --rust`");
        return Err(format!("a model file's name ends in .toml; try {choices}").into());
    }
    Ok(ExitCode::SUCCESS)
}

/// Writes a file that must not exist yet, or leaves none.
fn create(path: &Path, text: &str) -> Result<(), String> {
    let mut file = File::create_new(path).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => format!("{} exists; choose another name", path.display()),
        _ => cannot_write(path, &error),
    })?;
    file.write_all(text.as_bytes()).map_err(|error| {
        let _ = std::fs::remove_file(path);
        cannot_write(path, &error)
    })
}

fn tell(made: &Path, command: &str) -> Result<(), String> {
    let news = one_line(&format!("made {}; run it with: {command}", made.display()));
    output::print(|out| Ok(writeln!(out, "{news}")?)).map_err(|error| error.to_string())
}

fn shell_word(path: &Path) -> String {
    shell_quoted(&path.to_string_lossy())
}

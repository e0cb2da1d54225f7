//! A side's program: building it, and measuring one run of it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, io, time::Instant};

use anyhow::{Context, Result, ensure};
use bench_workloads::Workload;
use serde::Serialize;
use wait4::Wait4;

use crate::side::Source;

const WORKSPACE: &str = env!("CARGO_MANIFEST_DIR");

/// A built side, which takes `WORKLOAD SIZE` and prints its answer.
pub struct Program {
    executable: PathBuf,
    script: Option<PathBuf>,
    /// The version of the library that it was built with.
    pub version: Option<String>,
}

/// The measures of one whole process, from its start to its exit.
#[derive(Serialize)]
pub struct Run {
    pub seconds: f64,
    pub peak_bytes: u64,
    pub answer: f64,
}

impl Program {
    pub fn build(source: &Source) -> Result<Self> {
        match source {
            Source::Cargo { package, library } => Self::compile(package, *library),
            Source::Python { folder } => Self::install(folder),
        }
    }

    /// Builds one package alone, so that no other side turns on features of its dependencies.
    fn compile(package: &str, library: Option<&str>) -> Result<Self> {
        let messages = output(
            cargo("build")
                .args(["--release", "--package", package])
                .arg("--message-format=json-render-diagnostics"),
        )?;
        let executable = messages
            .lines()
            .filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok())
            .find_map(|message| message["executable"].as_str().map(PathBuf::from))
            .with_context(|| format!("{package} has no binary"))?;
        Ok(Self { executable, script: None, version: library.map(locked_version).transpose()? })
    }

    /// Makes a virtual environment beside this program, in cargo's target folder.
    fn install(folder: &str) -> Result<Self> {
        let source = Path::new(WORKSPACE).join("sides").join(folder);
        let venv = env::current_exe()?.with_file_name(format!("{folder}-venv"));
        let scripts = venv.join(if cfg!(windows) { "Scripts" } else { "bin" });
        // Pip comes last, so a half-made environment is made again.
        if !scripts.join("pip").with_extension(env::consts::EXE_EXTENSION).exists() {
            output(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&venv))?;
        }
        let python = scripts.join("python");
        output(
            Command::new(&python)
                .args(["-m", "pip", "install", "--disable-pip-version-check", "--requirement"])
                .arg(source.join("requirements.txt")),
        )?;
        let ask = "import importlib.metadata, sys; print(importlib.metadata.version(sys.argv[1]))";
        let version = output(Command::new(&python).args(["-c", ask, folder]))?;
        let interpreter = output(Command::new(&python).arg("--version"))?;
        let version = Some(format!("{} on {}", version.trim(), interpreter.trim()));
        Ok(Self { executable: python, script: Some(source.join("models.py")), version })
    }

    pub fn run(&self, workload: Workload, size: u64) -> Result<Run> {
        let mut command = Command::new(&self.executable);
        command.args(&self.script).arg(workload.name()).arg(size.to_string());
        command.stdout(Stdio::piped());

        let start = Instant::now();
        let mut child = command.spawn().with_context(|| format!("cannot start {command:?}"))?;
        let printed = io::read_to_string(child.stdout.take().expect("stdout is piped"));
        let exit = child.wait4()?;
        let seconds = start.elapsed().as_secs_f64();

        ensure!(exit.status.success(), "{command:?} failed ({})", exit.status);
        let printed = printed?;
        let answer = printed
            .trim()
            .parse()
            .with_context(|| format!("{command:?} printed {printed:?}, not a number"))?;
        Ok(Run { seconds, peak_bytes: exit.rusage.maxrss, answer })
    }
}

fn cargo(subcommand: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args([subcommand, "--manifest-path"]).arg(Path::new(WORKSPACE).join("Cargo.toml"));
    command
}

fn locked_version(library: &str) -> Result<String> {
    // A package id ends in `#name@version` or `#version`.
    let id = output(cargo("pkgid").arg(library))?;
    let (_, version) = id.trim().rsplit_once(['@', '#']).context("a package id has no version")?;
    Ok(version.into())
}

/// Runs a build step and gives what it prints. Its errors go straight to the user.
fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {command:?}"))?;
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    ensure!(output.status.success(), "{command:?} failed ({})\n{printed}", output.status);
    Ok(printed)
}

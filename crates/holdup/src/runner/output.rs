//! What the runner prints, and the exit code that goes with it.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use holdup_kernel::report::Blocked;
use holdup_kernel::{Ending, ErrorKind, Report, Sim, SimError};

use super::flags::Flags;
use super::{json, progress};

/// The exit code for a bad command line, as clap has it.
pub(super) const BAD_USAGE: u8 = 2;
/// The exit code after Ctrl-C, as shells have it.
pub(super) const INTERRUPTED: u8 = 130;

/// More to print after the report, or under a key of its JSON.
#[derive(Debug)]
pub(super) struct Section {
    pub key: &'static str,
    pub text: String,
    pub json: serde_json::Value,
}

/// How the report is printed, and what is added to it.
pub(super) struct Output {
    pub json: bool,
    pub unit: Option<String>,
    pub fingerprint: Option<String>,
    pub sections: Vec<Section>,
}

impl Output {
    pub fn new(flags: &Flags) -> Output {
        let unit = flags.runner.unit.clone();
        Output { json: flags.json, unit, fingerprint: None, sections: Vec::new() }
    }

    pub fn print_text(&self, report: impl Display, code: ExitCode) -> ExitCode {
        let unit: String = self.unit.iter().map(|it| format!("times are in {it}\n")).collect();
        let hash: String =
            self.fingerprint.iter().map(|it| format!("\nfingerprint {it}")).collect();
        let more: String = self.sections.iter().map(|it| format!("\n\n{}", it.text)).collect();
        print(format_args!("{unit}{report}{hash}{}", more.trim_end()), code)
    }

    pub fn print_json(&self, object: serde_json::Value, code: ExitCode) -> ExitCode {
        print(self.with_additions(object), code)
    }

    /// Those who are blocked are written one at a time, since there may be millions.
    fn print_report_json(
        &self,
        object: serde_json::Value,
        blocked: &[Blocked],
        code: ExitCode,
    ) -> ExitCode {
        print(json::Streamed(&self.with_additions(object), blocked), code)
    }

    fn with_additions(&self, mut object: serde_json::Value) -> serde_json::Value {
        if let Some(unit) = &self.unit {
            object["unit"] = unit.as_str().into();
        }
        if let Some(fingerprint) = &self.fingerprint {
            object["fingerprint"] = fingerprint.as_str().into();
        }
        self.sections.iter().for_each(|it| object[it.key] = it.json.clone());
        object
    }

    pub fn report(&self, report: &Report, interrupted: bool) -> ExitCode {
        let code = match report.deadlock() {
            _ if interrupted => ExitCode::from(INTERRUPTED),
            Some(_) => ExitCode::FAILURE,
            None => ExitCode::SUCCESS,
        };
        let code = match self.json {
            true => self.print_report_json(json::outline(report), report.blocked(), code),
            false => self.print_text(report, code),
        };
        if let Some(deadlock) = report.deadlock() {
            complain(format_args!("error: {deadlock}"));
        }
        if let Some(deadlock) = report.likely_deadlock() {
            complain(format_args!("warning: likely {deadlock}"));
        }
        code
    }

    pub fn fail(&self, so_far: impl FnOnce() -> Option<Report>, error: &SimError) -> ExitCode {
        complain(format_args!("error: {error}"));
        let code = match error.kind() {
            ErrorKind::Parameter => ExitCode::from(BAD_USAGE),
            _ => ExitCode::FAILURE,
        };
        if self.json {
            self.print_json(json::failure(so_far().as_ref(), error), code)
        } else {
            code
        }
    }
}

/// Prints what is wrong with the command line, and gives the exit code for that.
pub(super) fn bad_usage(problem: impl Display) -> ExitCode {
    complain(format_args!("error: {problem}"));
    ExitCode::from(BAD_USAGE)
}

/// Prints each problem, and fails if there are any.
pub(super) fn give_up(problems: &[String]) -> ExitCode {
    problems.iter().for_each(|problem| complain(format_args!("error: {problem}")));
    if problems.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

pub(super) fn report(sim: &Sim, ending: Ending, output: &Output) -> ExitCode {
    output.report(&sim.report(), ending == Ending::Paused && progress::was_interrupted())
}

pub(super) fn fail(sim: &Sim, error: &SimError, output: &Output) -> ExitCode {
    output.fail(|| Some(sim.report()), error)
}

/// Prints a line and gives back `code`, unless the line cannot be written.
pub(super) fn print(text: impl Display, code: ExitCode) -> ExitCode {
    let mut out = io::BufWriter::new(io::stdout().lock());
    writeln!(out, "{text}")
        .and_then(|()| out.flush())
        .map_or_else(|it| cannot_write(&it, code), |()| code)
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
pub(super) fn complain(text: std::fmt::Arguments<'_>) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub(super) fn cannot_write(error: &io::Error, code: ExitCode) -> ExitCode {
    // A reader such as `head` closes the pipe once it has seen enough. That is no failure,
    // and hides none.
    if error.kind() == io::ErrorKind::BrokenPipe {
        return code;
    }
    complain(format_args!("error: cannot write the output: {error}"));
    ExitCode::FAILURE
}

/// The model may yet read a parameter that was given, but a mistyped name should not cost a whole
/// run.
pub(super) fn warn_of_unread(sim: &Sim) {
    if let Err(unread) = sim.check_parameters() {
        complain(format_args!("warning: so far, {unread}"));
    }
}

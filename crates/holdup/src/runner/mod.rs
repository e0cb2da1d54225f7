//! The command line that every model gets.

mod flags;
mod json;
mod log;
mod progress;

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::rc::Rc;

use holdup_kernel::{Ending, ErrorKind, Outcome, Sim, SimError, Time};

use flags::Flags;
use log::Log;

/// The exit code for a bad command line, as clap has it.
const BAD_USAGE: u8 = 2;
/// The exit code after Ctrl-C, as shells have it.
const INTERRUPTED: u8 = 130;

/// Runs a model as the command line says, and prints its report. `--help` lists the flags and the
/// model's parameters.
///
/// The exit code is 0 for a clean run, 1 for an error or a deadlock, 2 for a bad command line, and
/// 130 after Ctrl-C.
///
/// ```no_run
/// # fn model() {}
/// fn main() -> std::process::ExitCode {
///     holdup::main(model)
/// }
/// ```
#[must_use = "return this from `main`, so that a failed run exits with an error"]
#[allow(clippy::needless_doctest_main, reason = "the example is about `main`")]
pub fn main<O: Outcome>(model: impl Fn() -> O + Send + Sync + 'static) -> ExitCode {
    let flags = Flags::parse();
    if flags.help {
        let mut sim = flags.builder().build(&model);
        // Even a model that fails has its help, with the parameters that it got as far as reading.
        let _ = sim.advance(Time::ZERO, 0);
        return print(flags::help(&sim.parameters()).trim_end(), ExitCode::SUCCESS);
    }

    let log = flags.log.then(|| Rc::new(RefCell::new(Log::new(flags.json))));
    let mut builder = flags.builder();
    if let Some(log) = &log {
        builder = builder.observer(log.clone());
    }
    let mut sim = builder.build(&model);
    let outcome = progress::run(&mut sim, flags.until, !flags.log);
    if let Some(Err(error)) = log.map(|log| log.borrow_mut().finish()) {
        let code = outcome.map_or_else(|it| fail(&sim, &it, &flags), |_| ExitCode::SUCCESS);
        return cannot_write(&error, code);
    }
    match (outcome, sim.check_parameters()) {
        // The model might have read the parameter later, and the report so far must not be lost.
        (Ok(Ending::Paused), Err(unread)) => {
            complain(format_args!("warning: so far, {unread}"));
            report(&sim, Ending::Paused, &flags)
        }
        (Ok(ending), Ok(())) => report(&sim, ending, &flags),
        (Err(error), _) | (_, Err(error)) => fail(&sim, &error, &flags),
    }
}

fn report(sim: &Sim, ending: Ending, flags: &Flags) -> ExitCode {
    let report = sim.report();
    let code = match (ending, report.deadlock()) {
        (Ending::Paused, _) => ExitCode::from(INTERRUPTED),
        (_, Some(_)) => ExitCode::FAILURE,
        _ => ExitCode::SUCCESS,
    };
    let code = if flags.json { print(json::report(&report), code) } else { print(&report, code) };
    if let Some(deadlock) = report.deadlock() {
        complain(format_args!("error: {deadlock}"));
    } else if let Some(cycle) = sim.view(|view| view.deadlock()) {
        // Events remain, and one of them may yet kill or interrupt a process in the cycle.
        complain(format_args!("warning: likely {cycle}"));
    }
    code
}

fn fail(sim: &Sim, error: &SimError, flags: &Flags) -> ExitCode {
    complain(format_args!("error: {error}"));
    let code = match error.kind() {
        ErrorKind::Parameter => ExitCode::from(BAD_USAGE),
        _ => ExitCode::FAILURE,
    };
    if flags.json { print(json::failure(&sim.report(), error), code) } else { code }
}

/// Prints a line and gives back `code`, unless the line cannot be written.
fn print(text: impl Display, code: ExitCode) -> ExitCode {
    let mut out = io::BufWriter::new(io::stdout().lock());
    writeln!(out, "{text}")
        .and_then(|()| out.flush())
        .map_or_else(|it| cannot_write(&it, code), |()| code)
}

/// Unlike `eprintln!`, this does not panic if standard error is closed.
fn complain(text: std::fmt::Arguments<'_>) {
    let _ = writeln!(io::stderr(), "{text}");
}

fn cannot_write(error: &io::Error, code: ExitCode) -> ExitCode {
    // A reader such as `head` closes the pipe once it has seen enough. That is no failure,
    // and hides none.
    if error.kind() == io::ErrorKind::BrokenPipe {
        return code;
    }
    complain(format_args!("error: cannot write the output: {error}"));
    ExitCode::FAILURE
}

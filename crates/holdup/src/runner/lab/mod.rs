//! `--replications`, `--precision`, `--sweep` and `--steady-state`: the model as an experiment.

pub(super) mod database;
mod flags;

use std::fmt::Display;
use std::process::ExitCode;

use holdup_kernel::{Outcome, Time};
use holdup_lab::{Experiment, Results};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::files::Files;
use super::flags::Flags;
use super::output::{INTERRUPTED, Output, bad_usage, complain, give_up};
use super::{Launcher, progress};
pub(super) use flags::LabFlags;

/// How many of an experiment's failures are printed in full.
const FAILURES_SHOWN: usize = 5;

pub(super) fn run<O: Outcome, E: Display>(
    flags: &Flags,
    model: impl Fn() -> O + Send + Sync,
    engine: impl FnOnce(Experiment<'_>) -> Result<Results, E>,
) -> ExitCode {
    if let Err(problem) = check_inputs(flags, &|it| it.build(&model)) {
        return bad_usage(problem);
    }
    let open = |path| database::open(path, &flags.runner);
    let store = match flags.lab.db.as_deref().map(open).transpose() {
        Ok(store) => store,
        Err(problem) => return give_up(&[problem]),
    };
    let (mut files, mut first) = match Files::new(flags) {
        Ok(files) => (files, None),
        Err(problem) => return give_up(&[problem]),
    };
    let experiment = flags.experiment(Experiment::new(&model)).each(|replication| {
        first.get_or_insert_with(|| replication.key.clone());
        files.add(replication)
    });
    let experiment = store.as_deref().into_iter().fold(experiment, Experiment::store);
    let experiment = experiment.interrupt_on(progress::catch_ctrl_c()).progress(progress_bar());
    let outcome = engine(experiment);
    if let Err(problem) = flags.files.check_inputs(None) {
        return bad_usage(problem);
    }
    match outcome.inspect(|it| database::account(flags, it)) {
        Ok(results) => {
            let code = report(&results, &Output::new(flags));
            let problems =
                files.finish_experiment(flags, &results, first.as_ref(), &|it| it.build(&model));
            if problems.is_empty() { code } else { give_up(&problems) }
        }
        Err(refusal) => bad_usage(refusal),
    }
}

/// Starts the model once, if a file is at stake. Each replication has its parameters checked too,
/// but a database is written to before the first, and may leave none to be run.
fn check_inputs(flags: &Flags, launch: Launcher<'_>) -> Result<(), String> {
    if !flags.files.replaces_any() {
        return Ok(());
    }
    let mut sim = launch(flags.builder());
    // The replications will report any failure.
    let _ = (sim.advance(Time::ZERO, 0), sim.finish());
    let (mut parameters, swept) = (sim.parameters(), flags.lab.swept());
    parameters.retain(|it| !swept.contains(&it.name));
    flags.files.check_run(&parameters)
}

/// Drawn on standard error, if that is a terminal, and cleared when dropped.
fn progress_bar() -> impl FnMut(u64, u64) {
    let style =
        ProgressStyle::with_template("{bar:30} {human_pos} of {human_len} runs, {eta} to go");
    let bar = ProgressBar::no_length()
        .with_style(style.expect("the template is valid"))
        .with_finish(ProgressFinish::AndClear);
    move |done, planned| {
        if bar.length() != Some(planned) {
            bar.set_length(planned);
        }
        bar.set_position(done);
    }
}

fn report(results: &Results, output: &Output) -> ExitCode {
    let code = match results.is_complete() {
        true => ExitCode::SUCCESS,
        false if results.interrupted => ExitCode::from(INTERRUPTED),
        false => ExitCode::FAILURE,
    };
    let code = match output.json {
        true => output.print_json(results.to_json(), code),
        false => output.print_text(results, code),
    };
    let failures = results.points.iter().flat_map(|point| &point.failures);
    failures.take(FAILURES_SHOWN).for_each(|failure| complain(format_args!("error: {failure}")));
    let failed: u64 = results.points.iter().map(|point| point.failed).sum();
    if failed > FAILURES_SHOWN as u64 {
        complain(format_args!("error: {failed} replications failed in all; --json lists more"));
    }
    if failed > 0 && results.points.iter().any(|it| it.failed > 0 && it.replications > 0) {
        complain(format_args!("warning: the figures leave out the failures, which may bias them"));
    }
    give_up(&results.problems);
    code
}

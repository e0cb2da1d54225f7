//! For crates that add flags to the command line, or run a model in another way.

use std::fmt::{self, Display};
use std::path::PathBuf;
use std::process::ExitCode;
use std::str::FromStr;
use std::sync::atomic::AtomicBool;

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, value_parser};
use holdup_kernel::{Outcome, Report, SimBuilder, SimError, Time};
use holdup_lab::{Experiment, Results};

use super::files::Files;
use super::flags::{self, Flags};
use super::lab::LabFlags;
use super::output::{Output, Section, bad_usage, give_up};
use super::program::dated;
use super::{Runner, lab, progress};

/// A flag to add with [`Runner::flag`]. Its name comes without dashes, and must be a new one.
///
/// ```
/// use holdup::Runner;
/// use holdup::extend::Flag;
///
/// let runner = Runner::new().flag(Flag::option("channel", "N", "Listen on this channel"));
/// let invocation = runner.arguments(["--channel", "11"]).parse();
/// assert_eq!(invocation.value::<u8>("channel"), Some(11));
/// let code = invocation.run(|| ());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Flag {
    pub(super) name: &'static str,
    pub(super) argument: Arg,
    pub(super) is_incidental: bool,
    pub(super) is_output: bool,
}

impl Flag {
    /// A flag with no value.
    pub fn switch(name: &'static str, help: &'static str) -> Flag {
        Flag { name, argument: flags::switch(name, help), is_incidental: false, is_output: false }
    }

    /// A flag with a value, which the help calls `value`.
    pub fn option(name: &'static str, value: &'static str, help: &'static str) -> Flag {
        let argument = flags::option(name, value, help).value_parser(value_parser!(PathBuf));
        Flag { argument, ..Flag::switch(name, help) }
    }

    /// A flag that names a file to write. It is incidental, and may name neither a file of the
    /// model nor that of another flag.
    pub fn output(name: &'static str, help: &'static str) -> Flag {
        Flag { is_output: true, ..Flag::option(name, "FILE", help).incidental() }
    }

    /// Says that the flag cannot change a result. Report pages and [`Invocation::settings`] then
    /// leave it out.
    pub fn incidental(self) -> Flag {
        Flag { is_incidental: true, ..self }
    }
}

/// A command line that [`Runner::parse`] has read, and that has yet to be acted on.
pub struct Invocation {
    flags: Flags,
    matches: ArgMatches,
}

impl Invocation {
    pub(super) fn new(runner: Runner) -> Invocation {
        let matches = flags::matches(&runner);
        Invocation { flags: Flags::read(matches.clone(), &runner), matches }
    }

    /// Whether the user gave this flag, which may be an added one or one of Holdup's.
    pub fn is_given(&self, name: &str) -> bool {
        self.matches.ids().any(|it| it == name)
            && self.matches.value_source(name) == Some(ValueSource::CommandLine)
    }

    /// The value of an added flag. If it does not parse, this says why and exits.
    pub fn value<T: FromStr<Err: Display>>(&self, name: &str) -> Option<T> {
        let text = self.path(name)?.to_string_lossy().into_owned();
        let refuse = |why| self.refuse(format!("invalid value '{text}' for '--{name}': {why}"));
        Some(text.parse().unwrap_or_else(refuse))
    }

    /// The value of an added flag that names a file.
    pub fn path(&self, name: &str) -> Option<PathBuf> {
        self.matches.try_get_one(name).ok().flatten().cloned()
    }

    /// Explains what is wrong with the command line, and exits with code 2.
    pub fn refuse(&self, message: impl Display) -> ! {
        flags::refuse(&self.flags.runner, message.to_string())
    }

    /// Whether the flags, or the runner's own settings, ask for an experiment.
    pub fn is_experiment(&self) -> bool {
        self.flags.lab.is_experiment
    }

    /// The value of `--jobs`, if it was given.
    pub fn jobs(&self) -> Option<usize> {
        self.matches.get_one("jobs").copied()
    }

    /// The seed, parameters and other settings of a single run.
    pub fn builder(&self) -> SimBuilder {
        self.flags.builder()
    }

    /// The end of the run, which may be [`Time::FOREVER`].
    pub fn until(&self) -> Time {
        self.flags.until
    }

    /// Every setting that can change the result, written as a flag such as `--seed 1`. Two
    /// invocations of one model with equal settings give equal results.
    pub fn settings(&self) -> Vec<String> {
        let header = self.flags.header();
        let mut all = vec![
            format!("--seed {}", header.seed),
            format!("--replication {}", header.replication),
        ];
        all.extend(header.until.map(|it| format!("--until {it}")));
        all.extend(header.warmup.map(|it| format!("--warmup {it}")));
        all.extend(header.stall_limit.map(|it| format!("--stall-limit {it}")));
        all.extend(header.parameters.iter().map(|(name, value)| format!("--set {name}={value}")));
        let added = self.flags.runner.added.iter().filter(|it| !it.is_incidental);
        for name in LabFlags::DECISIVE.into_iter().chain(added.map(|it| it.name)) {
            let values = self.matches.get_raw(name).filter(|_| self.is_given(name));
            let words = values.into_iter().flatten().map(|it| format!("--{name} {}", it.display()));
            // As one setting, since the order of sweeps is the order of the results.
            all.extend(words.reduce(|all, next| format!("{all} {next}")));
        }
        all
    }

    /// What was given to [`Runner::definition`], and the files given to [`Runner::input`].
    pub fn definition(&self) -> (&[u8], &[PathBuf]) {
        (&self.flags.runner.definition, &self.flags.runner.inputs)
    }

    /// From now on, Ctrl-C sets the flag that this returns, and a second one ends the process.
    pub fn interrupt(&self) -> &'static AtomicBool {
        progress::catch_ctrl_c()
    }

    /// The model with the runner's calendar. All but [`run`](Self::run) need it in this form.
    pub fn prepare<O, M: Fn() -> O>(&self, model: M) -> impl Fn() -> O + use<O, M> {
        let calendar = self.flags.runner.calendar;
        move || dated(calendar, &model)
    }

    /// Does all that [`Runner::run`] would.
    #[must_use = "return this from `main`, so that a failed run exits with an error"]
    pub fn run<O: Outcome>(self, model: impl Fn() -> O + Send + Sync + 'static) -> ExitCode {
        let calendar = self.flags.runner.calendar;
        super::run(self.flags, move || dated(calendar, &model))
    }

    /// Leaves a single run to `engine`, then prints its report and writes any `--csv`. The flags
    /// that need an observer have no effect, so refuse them first. An engine that gives nothing
    /// has failed outside the model, and has said why.
    #[must_use = "return this from `main`, so that a failed run exits with an error"]
    pub fn run_with(
        &self,
        engine: impl FnOnce() -> Option<Result<Conclusion, SimError>>,
    ) -> ExitCode {
        let files = match Files::new(&self.flags) {
            Ok(files) => files,
            Err(problem) => return give_up(&[problem]),
        };
        let Conclusion { report, fingerprint, sections } = match engine() {
            Some(Ok(conclusion)) => conclusion,
            Some(Err(error)) => return Output::new(&self.flags).fail(|| None, &error),
            None => return ExitCode::FAILURE,
        };
        if let Err(problem) = self.flags.files.check_run(report.parameters()) {
            return bad_usage(problem);
        }
        let fingerprint = fingerprint.map(|it| format!("{it:016x}"));
        let output = Output { fingerprint, sections, ..Output::new(&self.flags) };
        let problems = files.finish_report(&self.flags, &report);
        let is_cut_short = report.ending() == holdup_kernel::Ending::Paused;
        let code = output.report(&report, is_cut_short);
        if problems.is_empty() { code } else { give_up(&problems) }
    }

    /// Sets up the whole experiment and leaves it to `engine`, then prints its results and writes
    /// its files. An error is printed, and gives exit code 2.
    #[must_use = "return this from `main`, so that a failed run exits with an error"]
    pub fn run_experiment<O: Outcome, E: Display>(
        &self,
        model: impl Fn() -> O + Send + Sync,
        engine: impl FnOnce(Experiment<'_>) -> Result<Results, E>,
    ) -> ExitCode {
        lab::run(&self.flags, model, engine)
    }
}

impl fmt::Debug for Invocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Invocation").field("settings", &self.settings()).finish_non_exhaustive()
    }
}

/// What an engine gives to [`Invocation::run_with`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Conclusion {
    /// The report, as far as the run got. If its ending is `Paused`, the exit code is 130.
    pub report: Report,
    /// The fingerprint, if it is to be printed.
    pub fingerprint: Option<u64>,
    sections: Vec<Section>,
}

impl Conclusion {
    /// A report with nothing added.
    pub fn new(report: Report) -> Conclusion {
        Conclusion { report, fingerprint: None, sections: Vec::new() }
    }

    /// Adds `text` after the report, or with `--json`, adds `json` under `key`.
    pub fn add_section(&mut self, key: &'static str, text: impl Display, json: serde_json::Value) {
        self.sections.push(Section { key, text: text.to_string(), json });
    }
}

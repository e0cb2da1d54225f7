//! `--report` and `--csv`. Both files are begun before the run, so that a bad path costs no time,
//! and take their places only when they are whole.

use std::cell::RefCell;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::{Arg, ArgMatches, value_parser};
use holdup_kernel::report::Parameter;
use holdup_kernel::{Ending, ErrorKind, Report, Sim, SimBuilder, Time};
use holdup_lab::page::{Page, Recorder, Rows, Sample};
use holdup_lab::{Key, Replication, Results};
use holdup_support::inputs::{Reservation, note_input, note_parameters};
use holdup_support::quote::shell_quoted;
use holdup_trace::output::Draft;

use super::flags::{Flags, option};
use super::{Launcher, RunOutcome, Runner, progress};

/// The flags that name a file, of which no two may name the same.
const FILES: [&str; 6] = ["report", "csv", "html", "trace", "verify", "db"];
/// Flags with a value that cannot change a result, and so are not on the page.
const INCIDENTAL: [&str; 11] = [
    "report",
    "csv",
    "html",
    "html-from",
    "html-to",
    "jobs",
    "db",
    "trace",
    "trace-entity",
    "trace-from",
    "trace-to",
];

pub(super) struct FileFlags {
    report: Option<PathBuf>,
    csv: Option<PathBuf>,
    /// The existing files that any flag is going to replace.
    reservations: Vec<Reservation>,
}

impl FileFlags {
    pub fn arguments() -> [Arg; 2] {
        [
            ("report", "Write the results to this file, as a web page with plots"),
            ("csv", "Write each figure of each replication to this file, as a row"),
        ]
        .map(|(name, help)| {
            option(name, "FILE", help).value_parser(value_parser!(PathBuf)).conflicts_with("debug")
        })
    }

    /// Call this before the other flags that name files are taken.
    pub fn take(matches: &ArgMatches, runner: &Runner) -> Result<FileFlags, String> {
        let path = |flag: &str| matches.try_get_one::<PathBuf>(flag).ok().flatten().cloned();
        let added = runner.added.iter().filter(|it| it.is_output).map(|it| it.name);
        let files: Vec<_> = added.chain(FILES).collect();
        // The last three have checks of their own.
        for (place, flag) in files[..files.len() - 3].iter().enumerate() {
            let Some(file) = path(flag).as_deref().and_then(real) else { continue };
            let same = |it: &&&str| path(it).as_deref().and_then(real).as_ref() == Some(&file);
            if let Some(other) = files[place + 1..].iter().find(same) {
                return Err(format!("--{flag} and --{other} both name {}", file.display()));
            }
        }
        for &flag in &files {
            let Some(file) = path(flag).as_deref().and_then(real) else { continue };
            if let Some(input) = runner.inputs.iter().find(|it| real(it).as_ref() == Some(&file)) {
                return Err(format!(
                    "--{flag} names {}, which is part of the model",
                    input.display()
                ));
            }
        }
        let replaced = files.into_iter().filter(|&flag| flag != "verify");
        let reservations =
            replaced.filter_map(|flag| Reservation::new(flag, &path(flag)?)).collect();
        // The program is read too, to identify the model. `check_inputs` gives any error.
        let _ = std::env::current_exe().and_then(|program| note_input(&program));
        Ok(FileFlags { report: path("report"), csv: path("csv"), reservations })
    }

    /// Fails if the model has read a file that a flag would replace, or if the value of a parameter
    /// names one, since the model may read that by its own means.
    pub fn check_inputs<'a>(
        &self,
        values: impl IntoIterator<Item = &'a String>,
    ) -> Result<(), String> {
        let noted = note_parameters(values);
        self.reservations.iter().try_for_each(Reservation::check).and(noted)
    }

    /// The same, for the parameters that a run has read. Call it before any output is published.
    pub fn check_run(&self, parameters: &[Parameter]) -> Result<(), String> {
        self.check_inputs(parameters.iter().map(|it| &it.value))
    }

    /// Whether any flag is going to write to a file that exists.
    pub fn replaces_any(&self) -> bool {
        !self.reservations.is_empty()
    }
}

/// The one name of a file that may not exist yet.
fn real(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    path.canonicalize()
        .ok()
        .or_else(|| Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?)))
}

/// The files that the flags ask for, begun. Dropping them leaves the old files as they were.
pub(super) struct Files {
    page: Option<(PathBuf, Draft)>,
    rows: Option<(PathBuf, Rows<Draft>)>,
}

pub(super) fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {error}", path.display())
}

/// Whether a parameter was wrong, in which case the run must not replace older files.
pub(super) fn is_mistyped(sim: &Sim, outcome: &RunOutcome) -> bool {
    match outcome {
        Ok(_) => !progress::was_interrupted() && sim.check_parameters().is_err(),
        Err(error) => error.kind() == ErrorKind::Parameter,
    }
}

impl Files {
    /// The CSV has a column for each parameter that is swept or set.
    pub fn new(flags: &Flags) -> Result<Files, String> {
        fn begin<T>(
            path: Option<&PathBuf>,
            start: impl FnOnce(Draft) -> io::Result<T>,
        ) -> Result<Option<(PathBuf, T)>, String> {
            let Some(path) = path else { return Ok(None) };
            let begun = Draft::new(path).and_then(start).map_err(|it| cannot_write(path, &it))?;
            Ok(Some((path.clone(), begun)))
        }
        let swept = flags.lab.swept();
        let set = flags.header().parameters.into_keys().filter(|it| !swept.contains(it));
        let columns = swept.iter().cloned().chain(set).collect();
        Ok(Files {
            page: begin(flags.files.report.as_ref(), Ok)?,
            rows: begin(flags.files.csv.as_ref(), |draft| Rows::new(draft, columns))?,
        })
    }

    /// The observer that an ordinary run needs, if there is to be a page.
    pub fn recorder(&self, flags: &Flags) -> Option<Rc<RefCell<Recorder>>> {
        self.page.as_ref().map(|_| Rc::new(RefCell::new(Recorder::new(flags.header().warmup))))
    }

    /// Adds a finished replication to the CSV. After an error, the CSV is given up.
    pub fn add(&mut self, replication: &Replication) -> Result<(), String> {
        let Some((path, rows)) = &mut self.rows else { return Ok(()) };
        let added = rows.write(replication).map_err(|error| cannot_write(path, &error));
        added.inspect_err(|_| self.rows = None)
    }

    /// Writes the files of an ordinary run, and gives any problems. A run that fails has its page,
    /// but no figures to put in place of an older CSV.
    pub fn finish_run(
        mut self,
        flags: &Flags,
        sim: &Sim,
        outcome: &RunOutcome,
        recorder: Option<&RefCell<Recorder>>,
    ) -> Vec<String> {
        if is_mistyped(sim, outcome) || self.page.is_none() && self.rows.is_none() {
            return Vec::new();
        }
        let (key, report) = (key(flags), sim.report());
        let page =
            recorder.map(|it| Page::of_run(&flags.runner.title(), &key, &report, &it.borrow()));
        if outcome.is_err() || report.deadlock().is_some() || progress::was_interrupted() {
            self.rows = None;
        }
        let added = self.add(&Replication::new(key, &report));
        let page =
            page.map(|page| outcome.as_ref().err().into_iter().fold(page, Page::failed_with));
        added.err().into_iter().chain(self.publish(flags, page)).collect()
    }

    /// Writes the CSV of a run that had no observer, and gives any problems.
    pub fn finish_report(mut self, flags: &Flags, report: &Report) -> Vec<String> {
        if report.deadlock().is_some() || report.ending() == Ending::Paused {
            return Vec::new();
        }
        let added = self.add(&Replication::new(key(flags), report));
        added.err().into_iter().chain(self.publish(flags, None)).collect()
    }

    /// Writes the files of an experiment, and gives any problems. For the page, the `first`
    /// replication to finish is run again, with an observer.
    pub fn finish_experiment(
        mut self,
        flags: &Flags,
        results: &Results,
        first: Option<&Key>,
        launch: Launcher<'_>,
    ) -> Vec<String> {
        if results.points.iter().all(|it| it.replications == 0) {
            self.rows = None;
        }
        let page = self.recorder(flags).map(|recorder| {
            let first = first.filter(|_| !results.interrupted);
            let sample = first.and_then(|key| sample(flags, results, key, &recorder, launch));
            Page::of_experiment(&flags.runner.title(), results, sample.as_ref())
        });
        self.publish(flags, page)
    }

    fn publish(self, flags: &Flags, page: Option<Page>) -> Vec<String> {
        let rows = self.rows.map(|(path, rows)| (path, rows.finish()));
        let page = self.page.zip(page).map(|((path, mut draft), page)| {
            let text = page.repeated_by(command(&flags.runner)).to_string();
            (path, draft.write_all(text.as_bytes()).map(|()| draft))
        });
        let publish = |(path, draft): (PathBuf, io::Result<Draft>)| {
            draft.and_then(Draft::publish).err().map(|error| cannot_write(&path, &error))
        };
        rows.into_iter().chain(page).filter_map(publish).collect()
    }
}

fn key(flags: &Flags) -> Key {
    let (header, mut key) = (flags.header(), Key::default());
    key.parameters = header.parameters;
    (key.until, key.warmup) = (header.until, header.warmup);
    (key.seed, key.replication) = (header.seed, header.replication);
    key
}

fn sample(
    flags: &Flags,
    results: &Results,
    key: &Key,
    recorder: &Rc<RefCell<Recorder>>,
    launch: Launcher<'_>,
) -> Option<Sample> {
    let builder = flags.builder().replication(key.replication).observer(recorder.clone());
    let set = |builder: SimBuilder, (name, value)| builder.param(name, value);
    let mut sim = launch(key.parameters.iter().fold(builder, set));
    let outcome = progress::run(&mut sim, key.until.unwrap_or(Time::FOREVER), true, || true);
    let outcome = sim.finish().and(outcome);
    // If a parameter names an output, publishing that will fail and say so.
    flags.files.check_run(&sim.parameters()).ok()?;
    outcome.ok().filter(|_| !progress::was_interrupted())?;
    let swept = results.swept.iter().filter_map(|it| key.parameters.get_key_value(it));
    let at: String = swept.map(|(name, value)| format!(", {name}={value}")).collect();
    let name = format!("replication {}{at}", key.replication);
    Some(Sample { name, report: sim.report(), recorder: recorder.take() })
}

/// The command line, less what cannot change a result.
fn command(runner: &Runner) -> String {
    let mut words = runner.arguments.iter().map(|it| it.to_string_lossy().into_owned());
    let mut command = runner.invocation();
    while let Some(word) = words.next() {
        let flag = word.strip_prefix("--").and_then(|it| it.split('=').next());
        let added = runner.added.iter().find(|it| it.is_incidental && Some(it.name) == flag);
        let has_value = flag.is_some_and(|it| INCIDENTAL.contains(&it))
            || added.is_some_and(|it| it.argument.get_action().takes_values());
        if !has_value && added.is_none() && !matches!(flag, Some("json" | "log")) {
            command = format!("{command} {}", shell_quoted(&word));
        } else if has_value && !word.contains('=') {
            words.next();
        }
    }
    command
}

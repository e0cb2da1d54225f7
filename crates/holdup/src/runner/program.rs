//! The program round a model: its name, its command line, and the settings that flags override.

use std::ffi::OsString;
use std::fmt;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use holdup_kernel::{Calendar, DateError, Outcome, Time, ToTime};
use holdup_support::quote::shell_quoted;

use super::invocation::{Flag, Invocation};

type TimeReader = Arc<dyn Fn(&str) -> Result<Time, String> + Send + Sync>;

/// The command line of [`main`](crate::main), with settings of the model's own that the flags
/// override.
///
/// ```no_run
/// # fn model() {}
/// fn main() -> std::process::ExitCode {
///     holdup::Runner::new().unit("min").until(480).warmup(30).replications(10).run(model)
/// }
/// ```
#[derive(Clone)]
#[must_use = "a runner does nothing until it is run"]
#[allow(clippy::needless_doctest_main, reason = "the example is about `main`")]
pub struct Runner {
    pub(super) name: String,
    command: Option<String>,
    pub(super) arguments: Vec<OsString>,
    pub(super) until: Option<Time>,
    pub(super) warmup: Option<Time>,
    pub(super) replications: Option<u64>,
    pub(super) seed: Option<u64>,
    pub(super) unit: Option<String>,
    pub(super) calendar: Option<Calendar>,
    times: Option<TimeReader>,
    #[cfg_attr(not(feature = "db"), allow(dead_code, reason = "only `--db` reads it"))]
    pub(super) definition: Vec<u8>,
    pub(super) inputs: Vec<PathBuf>,
    pub(super) added: Vec<Flag>,
}

impl Runner {
    /// A runner with this process's name and arguments, and no settings of its own.
    pub fn new() -> Runner {
        let mut arguments = std::env::args_os();
        let path = arguments.next().map(PathBuf::from).unwrap_or_default();
        Runner {
            name: path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            command: None,
            arguments: arguments.collect(),
            until: None,
            warmup: None,
            replications: None,
            seed: None,
            unit: None,
            calendar: None,
            times: None,
            definition: Vec::new(),
            inputs: Vec::new(),
            added: Vec::new(),
        }
    }

    /// Names the model in traces, pages and the results database.
    pub fn name(self, name: impl Into<String>) -> Runner {
        Runner { name: name.into(), ..self }
    }

    /// Gives the words that a user types before the flags, if they are more than the name. The help
    /// and report pages quote them.
    pub fn command(self, words: impl IntoIterator<Item: AsRef<str>>) -> Runner {
        let words: Vec<_> = words.into_iter().map(|word| shell_quoted(word.as_ref())).collect();
        Runner { command: Some(words.join(" ")), ..self }
    }

    /// Reads these flags in place of the process's.
    pub fn arguments(self, flags: impl IntoIterator<Item: Into<OsString>>) -> Runner {
        Runner { arguments: flags.into_iter().map(Into::into).collect(), ..self }
    }

    /// Ends the run at this time, unless `--until` is given.
    ///
    /// # Panics
    /// If the time is negative, not a number or past the end of time.
    #[track_caller]
    pub fn until(self, time: impl ToTime) -> Runner {
        Runner { until: Some(instant(time, "the end of the run")), ..self }
    }

    /// Resets all statistics at this time, unless `--warmup` is given or the run ends by then.
    ///
    /// # Panics
    /// If the time is negative, not a number or past the end of time.
    #[track_caller]
    pub fn warmup(self, time: impl ToTime) -> Runner {
        Runner { warmup: Some(instant(time, "the warm-up")), ..self }
    }

    /// Makes this many replications, unless a flag gives another number or follows a single run,
    /// as `--debug` does. One replication is an ordinary run.
    pub fn replications(self, count: u64) -> Runner {
        Runner { replications: Some(count).filter(|&it| it != 1), ..self }
    }

    /// Seeds the random streams, unless `--seed` is given.
    pub fn seed(self, seed: u64) -> Runner {
        Runner { seed: Some(seed), ..self }
    }

    /// Names the model's unit of time, for reports and the help.
    pub fn unit(self, unit: impl Into<String>) -> Runner {
        Runner { unit: Some(unit.into()), ..self }
    }

    /// Starts the run on a date. The model finds the calendar installed, flags take dates for
    /// times, and traces record the start.
    pub fn calendar(self, calendar: Calendar) -> Runner {
        Runner { calendar: Some(calendar), ..self }
    }

    /// Reads the times in flags that are not plain numbers, such as `8 h`. An error says what is
    /// wrong with the text.
    pub fn times(
        self,
        read: impl Fn(&str) -> Result<Time, String> + Send + Sync + 'static,
    ) -> Runner {
        Runner { times: Some(Arc::new(read)), ..self }
    }

    /// Gives whatever defines the model besides this program, or a hash of it. `--db` uses stored
    /// results only while that is the same.
    pub fn definition(self, definition: impl AsRef<[u8]>) -> Runner {
        Runner { definition: definition.as_ref().into(), ..self }
    }

    /// Names a file that the model is made from, so that no flag may write over it.
    pub fn input(mut self, path: impl Into<PathBuf>) -> Runner {
        self.inputs.push(path.into());
        self
    }

    /// Adds a flag to the command line and its help. [`parse`](Self::parse) gives its value.
    pub fn flag(mut self, flag: Flag) -> Runner {
        self.added.push(flag);
        self
    }

    /// Reads the command line without acting on it, or explains what is wrong with it and exits.
    pub fn parse(self) -> Invocation {
        Invocation::new(self)
    }

    /// Runs the model as the flags say, and prints its report. The exit codes are those of
    /// [`main`](crate::main).
    #[must_use = "return this from `main`, so that a failed run exits with an error"]
    pub fn run<O: Outcome>(self, model: impl Fn() -> O + Send + Sync + 'static) -> ExitCode {
        self.parse().run(model)
    }

    /// The model as `--serve` would steer it with these settings and no flags, for a program that
    /// has a server of its own.
    ///
    /// For Holdup's own crates: it may change in any release.
    #[doc(hidden)]
    pub fn session<O: Outcome>(self, model: impl Fn() -> O + 'static) -> holdup_view::Session {
        let calendar = self.calendar;
        let flags = super::Flags::parse(Runner { arguments: Vec::new(), ..self });
        super::serve::session(&flags, move |builder| builder.build(|| dated(calendar, &model)))
    }

    /// What a user types before the flags.
    pub(super) fn invocation(&self) -> String {
        self.command.clone().unwrap_or_else(|| shell_quoted(&self.name))
    }

    /// The heading of a report page.
    pub(super) fn title(&self) -> String {
        match &self.unit {
            Some(unit) => format!("{} (times in {unit})", self.name),
            None => self.name.clone(),
        }
    }

    /// The reader of times in flags.
    pub(super) fn time(&self) -> clap::builder::ValueParser {
        let (with_unit, calendar) = (self.times.clone(), self.calendar);
        clap::builder::ValueParser::new(move |text: &str| {
            match calendar.map(|it| (it.time(text), it)) {
                None | Some((Err(DateError::Form), _)) => {}
                Some((Ok(time), calendar)) if time < Time::ZERO => {
                    return Err(format!("it is before the start, {}", calendar.start()));
                }
                Some((time, _)) => return time.map_err(|error| error.to_string()),
            }
            let time = match (text.parse::<Time>(), &with_unit) {
                (Err(holdup_kernel::TimeError::NotANumber), Some(read)) => read(text)?,
                (plain, _) => plain.map_err(|error| error.to_string())?,
            };
            if time < Time::ZERO { Err("it is negative".to_owned()) } else { Ok(time) }
        })
    }
}

pub(super) fn dated<O>(calendar: Option<Calendar>, model: impl Fn() -> O) -> O {
    calendar.into_iter().for_each(Calendar::install);
    model()
}

#[track_caller]
fn instant(time: impl ToTime, purpose: &str) -> Time {
    match time.to_time() {
        Ok(time) if time >= Time::ZERO => time,
        Ok(_) => panic!("cannot use {time:?} as {purpose}: it is negative"),
        Err(error) => panic!("cannot use {time:?} as {purpose}: {error}"),
    }
}

impl Default for Runner {
    fn default() -> Runner {
        Runner::new()
    }
}

impl fmt::Debug for Runner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Runner").field("name", &self.name).finish_non_exhaustive()
    }
}

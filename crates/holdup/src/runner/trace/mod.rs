//! The observers that record a run, fingerprint it and check it against another.

mod check;
mod file;
mod flags;

use std::cell::RefCell;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use holdup_debug::Debugger;
use holdup_kernel::{Ending, ErrorKind, Sim, SimBuilder, Time};
use holdup_trace::{Fingerprint, Header, Writer};

use super::flags::Flags;
use super::{Launcher, RunOutcome};
use check::Check;
pub(super) use flags::TraceFlags;

type Shared<T> = Rc<RefCell<T>>;

fn shared<T>(observer: T) -> Shared<T> {
    Rc::new(RefCell::new(observer))
}

pub(super) struct Tracers {
    recording: Option<Recording>,
    fingerprint: Option<Shared<Fingerprint>>,
    check: Option<Check>,
}

struct Recording {
    path: PathBuf,
    writer: Shared<Writer<File>>,
    previous: file::Previous,
}

impl Tracers {
    /// Makes those that the flags ask for. The file to be written is touched last.
    pub fn new(flags: &mut Flags, launch: Launcher<'_>) -> Result<Tracers, String> {
        let check = match flags.trace.verify.clone() {
            Some(path) => Some(Check::against_file(&path, flags)?),
            None if flags.trace.check_repeatable => Some(Check::against_first_run(flags, launch)?),
            None => None,
        };
        let start = |path| Recording::start(path, flags, flags.header());
        let recording = flags.trace.trace.as_deref().map(start).transpose()?;
        let fingerprint = flags.trace.fingerprint.then(|| shared(Fingerprint::new()));
        Ok(Tracers { recording, fingerprint, check })
    }

    pub fn attach(&self, builder: SimBuilder) -> SimBuilder {
        let builder =
            self.recording.iter().map(|it| it.writer.clone()).fold(builder, SimBuilder::observer);
        let builder = self.fingerprint.iter().cloned().fold(builder, SimBuilder::observer);
        self.check.iter().map(|it| it.verifier.clone()).fold(builder, SimBuilder::observer)
    }

    pub fn flush(&self) {
        self.recording.iter().for_each(|it| it.writer.borrow_mut().flush());
    }

    /// Where the run that is being verified was cut short, if it was and this one has got there.
    pub fn cut_at(&self) -> Option<Time> {
        self.check.as_ref()?.verifier.borrow().cut_at()
    }

    pub fn fingerprint(&self) -> Option<String> {
        self.fingerprint.as_ref().map(|it| it.borrow().to_string())
    }

    /// Closes the trace and judges the run. Gives whatever went wrong.
    pub fn finish(self, flags: &Flags, sim: &Sim, outcome: &RunOutcome) -> Vec<String> {
        let recorded = self.recording.map(|it| it.finish(flags, sim, outcome));
        let checked = self.check.map(|it| it.finish(sim, outcome));
        [recorded, checked].into_iter().flatten().filter_map(Result::err).collect()
    }
}

/// Fails now if a trace could not be written at the end of a session. It leaves nothing changed.
pub(super) fn check_destination(flags: &Flags) -> Result<(), String> {
    let check = |path| file::check(path).map_err(|error| cannot_write(path, &error));
    flags.trace.trace.as_deref().map_or(Ok(()), check)
}

/// Writes any trace that the flags ask for, of a session's run as it stands.
pub(super) fn retell(flags: &Flags, header: Header, debugger: &Debugger) -> Result<(), String> {
    let Some(path) = &flags.trace.trace else { return Ok(()) };
    let recording = Recording::start(path, flags, header)?;
    let told = debugger.retell(recording.writer.clone());
    told.map_err(|error| format!("cannot write a true trace to {}: {error}", path.display()))?;
    recording.finish(flags, debugger.sim(), &debugger.outcome())?;
    let (path, event) = (path.display(), debugger.stop().event);
    super::output::complain(format_args!(
        "{path} holds the run as it finally stood, up to event {event}"
    ));
    Ok(())
}

impl Recording {
    fn start(path: &Path, flags: &Flags, mut header: Header) -> Result<Recording, String> {
        header.filter = flags.trace.filter.clone();
        let refuse = |error| cannot_write(path, &error);
        let (file, previous) = file::create(path).map_err(refuse)?;
        let writer = shared(Writer::new(file, &header).map_err(refuse)?);
        Ok(Recording { path: path.into(), writer, previous })
    }

    fn finish(self, flags: &Flags, sim: &Sim, outcome: &RunOutcome) -> Result<(), String> {
        let mut writer = self.writer.borrow_mut();
        let written = writer.finish(sim, outcome);
        written.map_err(|error| cannot_write(&self.path, &error))?;
        if is_bad_usage(flags, sim, outcome) {
            return Ok(());
        }
        self.previous.replace().map_err(|error| cannot_write(&self.path, &error))
    }
}

fn is_bad_usage(flags: &Flags, sim: &Sim, outcome: &RunOutcome) -> bool {
    flags.files.check_inputs(None).is_err()
        || match outcome {
            Err(error) => error.kind() == ErrorKind::Parameter,
            Ok(ending) => *ending != Ending::Paused && sim.check_parameters().is_err(),
        }
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("cannot write the trace {}: {error}", path.display())
}

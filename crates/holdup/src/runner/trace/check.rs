//! `--verify` and `--check-repeatable`: the run is checked against a trace, from a file or from a
//! run just made.

use std::io::{self, BufReader, Seek};

use holdup_kernel::Sim;
use holdup_trace::{Agreement, Reader, Verifier, Writer};

use super::{Shared, shared};
use crate::runner::flags::Flags;
use crate::runner::output::complain;
use crate::runner::{Launcher, RunOutcome, progress};

const LIKELY_CAUSES: &str = "likely causes:
  - the order of a HashMap or HashSet, in a loop or a message's text: use BTreeMap or BTreeSet
  - the wall clock, as in Instant::now or SystemTime::now: use now()
  - a generator that the run does not seed, such as rand::rng: use Stream
  - a static, thread-local or file that the first run changed, or a printed address";

pub(super) struct Check {
    pub verifier: Shared<Verifier>,
    /// The trace's name, unless it is of a first run.
    file: Option<String>,
}

impl Check {
    /// Opens the trace, and takes from it the settings that the command line leaves open.
    pub fn against_file(path: &std::path::Path, flags: &mut Flags) -> Result<Check, String> {
        let trace = Reader::open(path).map_err(|error| error.to_string())?;
        flags.adopt(trace.header());
        Ok(Check { file: Some(trace.name().into()), verifier: shared(Verifier::new(trace)) })
    }

    pub fn against_first_run(flags: &Flags, launch: Launcher<'_>) -> Result<Check, String> {
        let record = || -> io::Result<Reader> {
            let mut file = tempfile::tempfile()?;
            let writer = shared(Writer::new(file.try_clone()?, &flags.header())?);
            let mut sim = launch(flags.builder().observer(writer.clone()));
            let outcome = progress::run(&mut sim, flags.until, true, || true);
            let outcome = sim.finish().and(outcome);
            writer.borrow_mut().finish(&sim, &outcome)?;
            file.rewind()?;
            Reader::new(BufReader::new(file), "the first run").map_err(io::Error::other)
        };
        let trace = record().map_err(|error| {
            format!("cannot keep the first run in {}: {error}", std::env::temp_dir().display())
        })?;
        Ok(Check { file: None, verifier: shared(Verifier::new(trace)) })
    }

    /// Says so if the two agree, and otherwise gives the error.
    pub fn finish(self, sim: &Sim, outcome: &RunOutcome) -> Result<(), String> {
        let verdict =
            self.verifier.borrow_mut().finish(sim, outcome).map_err(|it| it.to_string())?;
        let other = self.file.as_deref().unwrap_or("the first run");
        match verdict {
            Agreement::Same(count) => {
                complain(format_args!("the run matches {other} in all {count} records"))
            }
            Agreement::SameSoFar(0) => {
                return Err(format!("{other} and this run have no records to compare"));
            }
            Agreement::SameSoFar(count) => complain(format_args!(
                "warning: the run matches {other} for {count} records, but then one of them was cut short"
            )),
            Agreement::Different(difference) => {
                let (line, event) = (difference.line, difference.event());
                return Err(match self.file {
                    Some(file) => {
                        format!("the run differs from {file}:{line} at event {event}\n{difference}")
                    }
                    None => format!(
                        "the model is not repeatable: a second run differs at event {event}\n{difference}\n{LIKELY_CAUSES}"
                    ),
                });
            }
        }
        Ok(())
    }
}

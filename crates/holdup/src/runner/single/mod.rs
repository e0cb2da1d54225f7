//! An ordinary run, with whatever observers the flags ask for.

mod log;
pub(super) mod realtime;
pub(super) mod replay;

use std::cell::RefCell;
use std::process::ExitCode;
use std::rc::Rc;

use holdup_kernel::{Ending, Sim, SimBuilder};

use super::files::Files;
use super::flags::Flags;
use super::output::{Output, bad_usage, cannot_write, fail, give_up, report, warn_of_unread};
use super::trace::Tracers;
use super::{Launcher, RunOutcome, progress};
use log::Log;
use replay::Replay;

pub(super) fn run(mut flags: Flags, launch: Launcher<'_>) -> ExitCode {
    let files = match Files::new(&flags) {
        Ok(files) => files,
        Err(problem) => return give_up(&[problem]),
    };
    let tracers = match Tracers::new(&mut flags, launch) {
        Ok(tracers) => tracers,
        Err(problem) => return give_up(&[problem]),
    };
    // After the tracers, since `--verify` may have changed the settings.
    let replay = match Replay::new(&flags) {
        Ok(replay) => replay,
        Err(problem) => return give_up(&[problem]),
    };
    let log = flags.log.then(|| Rc::new(RefCell::new(Log::new(flags.json))));
    let builder = log.iter().cloned().fold(flags.builder(), SimBuilder::observer);
    let recorder = files.recorder(&flags);
    let builder = recorder.iter().cloned().fold(builder, SimBuilder::observer);
    let builder = replay.iter().map(|it| it.recorder.clone()).fold(builder, SimBuilder::observer);
    let mut sim = launch(tracers.attach(builder));
    let outcome = drive(&mut sim, &flags, &tracers, log.as_deref());
    let outcome = sim.finish().and(outcome);
    if let Err(problem) = flags.files.check_run(&sim.parameters()) {
        return bad_usage(problem);
    }
    let logged = log.map_or(Ok(()), |log| log.borrow_mut().finish());
    let output = Output { fingerprint: tracers.fingerprint(), ..Output::new(&flags) };
    let mut problems = tracers.finish(&flags, &sim, &outcome);
    problems.extend(files.finish_run(&flags, &sim, &outcome, recorder.as_deref()));
    problems.extend(replay.and_then(|it| it.finish(&sim, &outcome)));
    if logged.is_err() || !problems.is_empty() {
        let code = give_up(&problems);
        let code = outcome.map_or_else(|error| fail(&sim, &error, &output), |_| code);
        return logged.map_or_else(|error| cannot_write(&error, code), |()| code);
    }
    match (outcome, sim.check_parameters()) {
        // The model might have read the parameter later, and the report so far must not be lost.
        (Ok(Ending::Paused), Err(_)) => {
            warn_of_unread(&sim);
            report(&sim, Ending::Paused, &output)
        }
        (Ok(ending), Ok(())) => report(&sim, ending, &output),
        (Err(error), _) | (_, Err(error)) => fail(&sim, &error, &output),
    }
}

fn drive(
    sim: &mut Sim,
    flags: &Flags,
    tracers: &Tracers,
    log: Option<&RefCell<Log>>,
) -> RunOutcome {
    // An observer's pause on the last event of a slice looks like the end of the slice.
    let go_on = || tracers.cut_at().is_none();
    let ending = match flags.realtime {
        Some(factor) => realtime::run(sim, flags.until, factor, go_on, || {
            tracers.flush();
            log.iter().for_each(|log| log.borrow_mut().end_line());
        }),
        None => progress::run(sim, flags.until, !flags.log, || {
            tracers.flush();
            go_on()
        }),
    }?;
    match tracers.cut_at().filter(|&time| ending == Ending::Paused && time > sim.now()) {
        // A paced run may be cut short between two events.
        Some(time) => sim.advance(time, 1).and_then(|_| sim.advance(time, 0)),
        None => Ok(ending),
    }
}

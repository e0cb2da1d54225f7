//! An experiment whose replications run on all the processes of a cluster.
//!
//! Process 0 leads: it plans the experiment, keeps the database and adds up the results in order,
//! just as on one machine. Each replication goes to whichever thread of the cluster is free, so
//! where it ran cannot reach a result.

mod hands;
mod post;
mod roster;

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use holdup::extend::Invocation;
use holdup::{Outcome, Sim, SimBuilder};
use timely::worker::Worker;

use crate::cluster::Team;
use hands::Hands;
use post::{Note, Post};
use roster::{Leader, Roster};

const LEADER: usize = 0;
/// As on one machine.
const MOST_JOBS: usize = 1024;
/// How long any wait goes without a look at Ctrl-C and at the peers.
const PATIENCE: Duration = Duration::from_millis(50);
const UNFINISHED: &str =
    "the experiment is unfinished; --db keeps finished replications for the next attempt";

/// Builds the model afresh, on any thread.
type Launcher<'a> = &'a (dyn Fn(SimBuilder) -> Sim + Sync);

/// This process's part in the experiment that the flags ask for.
pub(crate) fn run<O: Outcome + 'static>(
    invocation: Arc<Invocation>,
    team: Team,
    model: impl Fn() -> O + Send + Sync + 'static,
) -> ExitCode {
    let (process, workers) = (team.process(), team.threads());
    let jobs = invocation.jobs().unwrap_or(workers);
    if !(1..=MOST_JOBS).contains(&jobs) {
        invocation.refuse(format!("the number of jobs must be from 1 to {MOST_JOBS}, not {jobs}"));
    }
    let (model, interrupt) = (Arc::new(model), invocation.interrupt());
    let roster = Arc::new(Roster::new(team.processes() * workers));
    let running = team.start({
        let (model, roster) = (model.clone(), roster.clone());
        move |worker: &mut Worker| {
            // One worker can look after all of its process's jobs.
            let jobs = if worker.index().is_multiple_of(workers) { jobs } else { 0 };
            serve(worker, &roster, process, jobs, &|builder| builder.build(&*model), interrupt);
        }
    });
    if process != LEADER {
        return running.join().map_or(ExitCode::FAILURE, |_| ExitCode::SUCCESS);
    }
    let has_failed = || running.has_failed();
    let Some(leader) = Leader::gather(&roster, &has_failed) else { return ExitCode::FAILURE };
    let code = invocation.run_experiment(&*model, |experiment| {
        let results = experiment.crew(&leader).run().map_err(|refusal| refusal.to_string())?;
        if has_failed() { Err(UNFINISHED.to_owned()) } else { Ok(results) }
    });
    drop(leader);
    running.join().map_or(ExitCode::FAILURE, |_| code)
}

/// Runs up to `jobs` replications at once, until the leader dismisses the worker.
fn serve(
    worker: &mut Worker,
    roster: &Roster,
    process: usize,
    jobs: usize,
    launch: Launcher<'_>,
    interrupt: &AtomicBool,
) {
    let mut post = Post::new(worker);
    let (outbox, hands) = (post.outbox(), Hands::new(post.outbox(), process));
    outbox.send(LEADER, Note::Ready { worker: worker.index(), jobs });
    thread::scope(|scope| {
        // The scope waits for its threads, even if timely panics.
        let _halt = hands.halt_when_dropped();
        let mut has_told = false;
        loop {
            for note in post.exchange(worker) {
                match note {
                    Note::Ready { worker, jobs } => roster.enrol(worker, jobs, &outbox),
                    Note::Run { ticket, job } => hands.start(scope, launch, ticket, job),
                    Note::Done { ticket, answer } => roster.answer(ticket, *answer),
                    Note::Interrupted => interrupt.store(true, Ordering::Relaxed),
                    Note::Dismissed => return,
                }
            }
            if interrupt.load(Ordering::Relaxed) && !std::mem::replace(&mut has_told, true) {
                outbox.send(LEADER, Note::Interrupted);
            }
        }
    });
    post.close(worker);
}

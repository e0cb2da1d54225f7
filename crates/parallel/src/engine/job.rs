//! One run, from one worker's side: build, run, agree on the end, and report.
//!
//! Every worker goes through the same stages, and learns of any failure at the end of each. Of
//! several failures, the one that a single `Sim` would have met first is the run's.

use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use holdup::extend::fail;
use holdup::extend::region::{combine, enter_unnoticed};
use holdup::trace::Fingerprint;
use holdup::{Ending, Report, Sim, SimBuilder, SimError, Time};
use timely::ExchangeData;
use timely::worker::Worker;

use super::dataflow::{self, Station};
use super::gather;
use super::resident::{Resident, ticks};
use crate::model::Share;
use crate::spread::{RegionSpread, Spread};

/// What a run on workers comes to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The report that one `Sim` would give.
    pub report: Report,
    /// The fingerprint that one `Sim` would give, if it was asked for.
    pub fingerprint: Option<u64>,
    /// How well the work was shared, which differs from run to run.
    pub spread: Spread,
}

pub(crate) struct Job<'a> {
    pub model: &'a dyn Fn(SimBuilder) -> Sim,
    pub until: Time,
    pub fingerprint: bool,
    /// If this is set on any worker, every region stops where it is.
    pub interrupted: &'a AtomicBool,
}

/// A failure, after its place in the order of its stage's failures.
type Ranked = ((u64, usize), SimError);

/// Every worker must call this. All get any error, and the first gets the run.
pub(crate) fn run(
    worker: &mut Worker,
    mut builder: SimBuilder,
    job: &Job<'_>,
) -> Result<Option<Run>, SimError> {
    let fingerprint = job.fingerprint.then(|| Rc::new(RefCell::new(Fingerprint::new())));
    if let Some(fingerprint) = &fingerprint {
        builder = builder.observer(fingerprint.clone());
    }
    let mut share = Share::build(builder, job.model, worker.index(), worker.peers());
    start(worker, &mut share, job.until)?;
    let started = Instant::now();
    // The share outlives the reading of the fingerprint, which would hear it being dropped.
    let (share, outcome) = if share.names.is_empty() {
        let report = (worker.index() == 0).then(|| run_undivided(&mut share.root, job));
        (share, report.transpose().map(|report| report.map(|it| (it, Vec::new()))))
    } else {
        let (mut station, quit) = dataflow::run(worker, share, ticks(job.until), job.interrupted);
        let outcome = finish(worker, &mut station, job.until, quit)?;
        (station.share, Ok(outcome))
    };
    let seconds = started.elapsed().as_secs_f64();
    let checked = outcome.and_then(|outcome| match &outcome {
        Some((report, _)) if report.ending() != Ending::Paused => {
            share.root.check_parameters().map(|()| outcome)
        }
        _ => Ok(outcome),
    });
    // A model with no regions was built everywhere, but ran only on the first worker.
    let counts = worker.index() == 0 || !share.names.is_empty();
    let parts = fingerprint.filter(|_| counts).map(|it| it.borrow().parts());
    let parts = agree(worker, checked.as_ref().map(|_| parts).map_err(|it| ((0, 0), it.clone())))?;
    let fingerprint = Fingerprint::of_parts(parts.into_iter().flatten().flatten());
    Ok(checked?.map(|(report, regions)| Run {
        report,
        fingerprint: job.fingerprint.then_some(fingerprint),
        spread: Spread { workers: worker.peers(), seconds, regions },
    }))
}

/// Every worker's value, or else the first failure.
fn agree<T: ExchangeData + Clone>(
    worker: &mut Worker,
    mine: Result<T, Ranked>,
) -> Result<Vec<T>, SimError> {
    let mut all = gather(worker, mine, worker.peers());
    all.sort_by_key(|it| it.as_ref().err().map(|&(rank, _)| rank));
    all.into_iter().map(|it| it.map_err(|(_, error)| error)).collect()
}

/// Starts the regions' processes, and checks that all the workers have built the same graph.
fn start(worker: &mut Worker, share: &mut Share, until: Time) -> Result<(), SimError> {
    let mut graph = DefaultHasher::new();
    share.names.hash(&mut graph);
    share.links.iter().for_each(|link| (link.from, link.to, link.lookahead).hash(&mut graph));
    let built = if until < Time::ZERO {
        // This refuses it, in the words that one `Sim` uses.
        share.root.approach(until, 0).map(drop)
    } else {
        enter_unnoticed(&mut share.root, || ())
    };
    let started = built.map_err(|error| ((0, share.built), error)).and_then(|()| {
        let mut sims = share.sims.iter_mut().enumerate();
        sims.try_for_each(|(region, sim)| match sim.as_mut().map(|it| it.approach(0, 0)) {
            Some(Err(error)) => Err(((1, region), error)),
            _ => Ok(()),
        })
    });
    let graphs = agree(worker, started.map(|()| graph.finish()))?;
    if graphs.iter().all(|&graph| graph == graphs[0]) {
        return Ok(());
    }
    share.root.enter(|| {
        fail(
            "the workers have made different regions or links\n\
             let them depend only on the model's parameters",
        )
    })
}

fn run_undivided(sim: &mut Sim, job: &Job<'_>) -> Result<Report, SimError> {
    while sim.advance(job.until, 1024)? == Ending::Paused
        && !job.interrupted.load(Ordering::Relaxed)
    {}
    sim.finish()?;
    Ok(sim.report())
}

/// Brings every region's clock to the end of the run, and puts the reports together.
fn finish(
    worker: &mut Worker,
    Station { share, residents, .. }: &mut Station,
    until: Time,
    quit: bool,
) -> Result<Option<(Report, Vec<RegionSpread>)>, SimError> {
    let rank = |region, error: SimError| ((ticks(error.time()), region), error);
    let failures = residents.iter().filter_map(|it| Some(rank(it.region, it.error.clone()?)));
    let clock = share.sims.iter().flatten().map(Sim::now).max().unwrap_or_default();
    let ends = agree(worker, failures.min_by_key(|it| it.0).map_or(Ok((clock, quit)), Err))?;
    let was_cut_short = ends.iter().any(|&(_, quit)| quit);
    let latest = ends.iter().map(|&(clock, _)| clock).max().unwrap_or_default();
    let end = if until == Time::FOREVER { latest } else { until };
    if until == Time::FOREVER && !was_cut_short {
        // No events are left, so this only fails if a process holds past the end of time.
        let checked = residents.iter().try_for_each(|&Resident { region, .. }| {
            let sim = share.sims[region].as_mut().expect("the region lives here");
            sim.advance(until, u64::MAX).map(drop).map_err(|error| ((0, region), error))
        });
        agree(worker, checked)?;
    }

    let mut rows = Vec::new();
    let ended = residents.iter().try_for_each(|resident| {
        let sim = share.sims[resident.region].as_mut().expect("the region lives here");
        let (end, events) = if was_cut_short { (sim.now(), 0) } else { (end, u64::MAX) };
        sim.advance(end, events)
            .and_then(|_| sim.finish())
            .map_err(|error| rank(resident.region, error))?;
        let report = sim.report();
        rows.push((resident.region, (report, resident.spread(share, worker.index()))));
        Ok(())
    });
    agree(worker, ended)?;
    let mut rows: Vec<_> = gather(worker, rows, 1).into_iter().flatten().collect();
    rows.sort_by_key(|&(region, _)| region);
    let (reports, spreads) = rows.into_iter().map(|(_, row)| row).unzip();
    Ok((worker.index() == 0).then(|| (combine(&share.root, reports), spreads)))
}

//! Carrying out an experiment, in stages whose sizes depend only on the results so far.

use std::ops::Range;
use std::sync::atomic::Ordering;

use super::ledger::Ledger;
use super::pairing::Pairing;
use super::rehearsal::rehearse;
use super::{Experiment, pool, sweep};
use crate::error::refuse;
use crate::page::grouped;
use crate::{Key, LabError, Method, Results};

const DEFAULT_REPLICATIONS: u64 = 10;
const DEFAULT_LIMIT: u64 = 10_000;
/// More runs than this are taken for a slip.
const MOST_RUNS: u64 = 10_000_000;
/// Equal values give an interval of no width, but a rare event may simply not have happened yet. So
/// a precision makes this many runs before it believes them.
const FEWEST_EQUAL: u64 = 100;
const MOST_JOBS: usize = 1024;

/// An experiment under way.
struct Course {
    keys: Vec<Key>,
    ledgers: Vec<Ledger>,
    pairings: Vec<Pairing>,
    results: Results,
    done: u64,
}

impl Course {
    /// Enters a 0 for each amount that a run has lacked, and gives the names of all the amounts.
    fn catch_up(&mut self) -> Vec<String> {
        let all = self.ledgers.iter().flat_map(|it| it.figures.amounts());
        let amounts: Vec<_> = grouped(all, |it| *it).into_iter().map(|it| it.0.clone()).collect();
        self.ledgers.iter_mut().for_each(|it| it.figures.catch_up(&amounts));
        amounts
    }
}

impl Experiment<'_> {
    /// Runs the experiment. An error means that it was refused before any replication ran; the
    /// model's own failures are in the results, beside the replications that finished.
    pub fn run(mut self) -> Result<Results, LabError> {
        let grid = sweep::grid(&self.sweeps)?;
        self.check(grid.len())?;
        let key = |point: &Vec<_>| {
            let mut key = self.settings.clone();
            key.parameters.extend(point.iter().cloned());
            key
        };
        let keys: Vec<_> = grid.iter().map(key).collect();
        let figures = self.targets.iter().map(|it| &*it.0);
        let figures: Vec<_> = figures.chain(self.compared.iter().map(|it| &*it.0)).collect();
        let most = if self.targets.is_empty() { self.first_stage() } else { self.limit() };
        rehearse(&self.rig, &keys, &figures, most)?;

        let pairing = |(figure, goal)| Pairing::new(figure, goal, keys.len());
        let mut course = Course {
            pairings: self.compared.iter().cloned().map(pairing).collect(),
            ledgers: grid.into_iter().map(Ledger::new).collect(),
            keys,
            results: Results::default(),
            done: 0,
        };
        self.run_stages(&mut course);
        let (amounts, confidence) = (course.catch_up(), self.rig.confidence);
        Ok(Results {
            settings: self.settings,
            method: self.rig.method,
            confidence,
            swept: self.sweeps.into_iter().map(|it| it.name).collect(),
            points: course.ledgers.into_iter().map(|it| it.close(confidence)).collect(),
            comparisons: course
                .pairings
                .iter()
                .flat_map(|it| it.close(&amounts, confidence))
                .collect(),
            interrupted: self.rig.is_interrupted(),
            ..course.results
        })
    }

    fn first_stage(&self) -> u64 {
        match self.rig.method {
            Method::BatchMeans => 1,
            _ => self.replications.unwrap_or(DEFAULT_REPLICATIONS.min(self.limit())),
        }
    }

    fn limit(&self) -> u64 {
        self.limit.unwrap_or(DEFAULT_LIMIT.max(self.replications.unwrap_or(0)))
    }

    fn check(&self, points: usize) -> Result<(), LabError> {
        let Key { parameters, until, warmup, .. } = &self.settings;
        let (confidence, first, limit) = (self.rig.confidence, self.first_stage(), self.limit());
        let is_paired = !self.compared.is_empty();
        let is_replicated = self.replications.is_some() || !self.targets.is_empty() || is_paired;
        self.targets.iter().try_for_each(|it| it.1.checked().map(drop))?;
        if let Some(sweep) = self.sweeps.iter().find(|it| parameters.contains_key(&it.name)) {
            refuse!("`{}` is both set and swept", sweep.name);
        } else if !(confidence > 0.0 && confidence < 1.0) {
            refuse!("a confidence must be between 0 and 1, such as 0.95, not {confidence}");
        } else if let Some((warmup, until)) = warmup.zip(*until).filter(|it| it.0 >= it.1) {
            refuse!("a warm-up of {warmup} leaves nothing of a run until {until}");
        } else if self.rig.method == Method::BatchMeans && is_replicated {
            refuse!("steady state is one long run, with no replications, precision or comparison");
        } else if first == 0 {
            refuse!("an experiment needs at least one replication");
        } else if first > limit {
            refuse!("{first} replications are more than the limit of {limit}");
        } else if first < 2 && !self.targets.is_empty() {
            refuse!("a precision needs at least two replications to start from");
        } else if first.saturating_mul(points as u64) > MOST_RUNS {
            refuse!("{points} × {first} runs are too many; an experiment has at most {MOST_RUNS}");
        } else if is_paired && points < 2 {
            refuse!("a comparison needs a sweep of at least two settings");
        } else if let Some(jobs) = self.jobs.filter(|it| !(1..=MOST_JOBS).contains(it)) {
            refuse!("the number of jobs must be from 1 to {MOST_JOBS}, not {jobs}");
        }
        Ok(())
    }

    fn run_stages(&mut self, course: &mut Course) {
        let mut open: Vec<_> = (0..course.keys.len()).collect();
        let mut stage = 0..self.first_stage();
        loop {
            self.run_stage(course, &open, stage.clone());
            if self.rig.is_halted() {
                return;
            }
            course.catch_up();
            let excess = |point: &usize| self.excess(&course.ledgers[*point]);
            let worst = open.iter().map(excess).fold(0.0, f64::max);
            let done = stage.end;
            if worst <= 1.0 || done >= self.limit() {
                return course.ledgers.iter_mut().for_each(|it| self.warn_of_misses(it, done));
            }
            // Pairs need every point to go on together.
            if course.pairings.is_empty() {
                open.retain(|point| excess(point) > 1.0);
            }
            // A half-width falls as the root of the count, but an early guess is a rough one.
            let needed = (done as f64 * worst * worst).ceil() as u64;
            stage = done..needed.clamp(done + done.div_ceil(10), done * 2).min(self.limit());
        }
    }

    /// How many times too wide the point's worst interval is.
    fn excess(&self, ledger: &Ledger) -> f64 {
        let excesses = self.targets.iter().map(|(figure, precision)| {
            match ledger.figures.values(figure).interval(self.rig.confidence) {
                Some(interval) if interval.half_width > 0.0 => precision.excess(interval),
                _ if ledger.replications() == 0 => 0.0,
                // An excess is the root of the factor by which the runs must grow.
                _ => (FEWEST_EQUAL as f64 / ledger.replications() as f64).sqrt(),
            }
        });
        excesses.fold(0.0, f64::max)
    }

    fn warn_of_misses(&self, ledger: &mut Ledger, done: u64) {
        for (figure, precision) in &self.targets {
            let values = ledger.figures.values(figure);
            match values.interval(self.rig.confidence) {
                None => ledger.warn(format!("{figure} has too little data for any precision")),
                Some(interval) if interval.half_width == 0.0 => ledger.warn(format!(
                    "{figure} was the same in all {} replications, so its interval says nothing of \
                     rarer events; --replications starts with more",
                    values.count()
                )),
                Some(interval) if precision.excess(interval) > 1.0 => ledger.warn(format!(
                    "{figure} is not within {precision} at the limit of {done} replications"
                )),
                Some(_) => {}
            }
        }
    }

    /// Runs these replications of these points: every point's first, then every point's second.
    fn run_stage(&mut self, course: &mut Course, points: &[usize], replications: Range<u64>) {
        let Course { keys, ledgers, pairings, results, done } = course;
        let (rig, keys) = (&self.rig, &*keys);
        let runs = (replications.end - replications.start).saturating_mul(points.len() as u64);
        let planned = done.saturating_add(runs);
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let jobs = rig.crew.map(|it| it.size().max(1)).or(self.jobs).unwrap_or_else(cores);
        let jobs = (jobs as u64).min(runs) as usize;
        let tasks = replications.flat_map(|it| points.iter().map(move |&point| (point, it)));
        let mut give_up = |problem: String| {
            rig.abandoned.store(true, Ordering::Relaxed);
            if !results.problems.contains(&problem) {
                results.problems.push(problem);
            }
        };
        (self.progress)(*done, planned);
        let outcome = pool::in_order(
            jobs,
            tasks.take_while(|_| !rig.is_halted()),
            |(point, replication)| (point, rig.trial(Key { replication, ..keys[point].clone() })),
            |(point, mut trial)| {
                trial.problem.take().into_iter().for_each(&mut give_up);
                if let Some(run) = &trial.finished {
                    pairings.iter_mut().for_each(|it| it.enter(point, run));
                    self.receivers.retain_mut(|receive| receive(run).map_err(&mut give_up).is_ok());
                }
                results.recalled += u64::from(trial.recalled);
                ledgers[point].enter(trial);
                *done += 1;
                (self.progress)(*done, planned);
            },
        );
        if let Err(error) = outcome {
            give_up(format!("cannot start {jobs} threads: {error}"));
        }
    }
}

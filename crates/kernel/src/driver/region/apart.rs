//! Taking the regions out of a `Sim` to run them apart, and putting their reports together.

use crate::core::{Ending, Time};
use crate::driver::{Sim, SimError};
use crate::inspect::Report;
use crate::model::{Regions, Settings};

/// Takes a simulation's regions out of it, in order, before any has run.
pub fn take_all(sim: &mut Sim) -> Vec<Sim> {
    Regions::of(&sim.core).here.take().into_iter().map(Sim::around).collect()
}

/// A time before which no event is due, if any is left. Reaching a limit takes it past that.
pub fn next_time(sim: &Sim) -> Option<Time> {
    sim.core.next_time()
}

/// Like [`Sim::enter`], for work that gives no cause to test conditions again.
pub fn enter_unnoticed<T>(sim: &mut Sim, work: impl FnOnce() -> T) -> Result<T, SimError> {
    sim.guarded(|_| work())
}

/// The report that `sim` would have given had it kept its regions, from the last of each.
pub fn combine(sim: &Sim, regions: Vec<Report>) -> Report {
    let core = &sim.core;
    core.now.set(regions.iter().map(Report::end_time).max().unwrap_or_default());
    core.events.set(regions.iter().map(Report::events).sum());
    Settings::of(core).warmup.set(Settings::of(core).warmup.get().filter(|&it| it > sim.now()));
    let any = |ending| regions.iter().any(|region| region.ending() == ending);
    let ending = [Ending::Paused, Ending::Reached].into_iter().find(|&it| any(it));
    let report = Report::of_regions(core, ending.unwrap_or(Ending::Drained), regions);
    Settings::of(core).parameters.read.replace(report.parameters().to_vec());
    report
}

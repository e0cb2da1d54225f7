//! What a run comes to: its end, its statistics, and who is still held up.
//!
//! A report is plain data, and outlives its simulation.

use std::sync::Arc;

use super::{Blocked, Deadlock, View, WaitGraph};
use crate::core::{Core, Ending, ProcessId, Time};
use crate::model::{Calendar, Parameter, Regions, Settings, Statistics, in_each};

/// The result of a run. It displays as the runner prints it.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Report {
    end_time: Time,
    calendar: Option<Calendar>,
    events: u64,
    ending: Ending,
    seed: u64,
    pub(crate) replication: u64,
    parameters: Vec<Parameter>,
    statistics: Vec<Statistics>,
    /// Shared, since there may be millions.
    blocked: Arc<Vec<Blocked>>,
    deadlock: Option<Deadlock>,
    likely_deadlock: Option<Deadlock>,
    warnings: Vec<String>,
}

impl Report {
    pub(crate) fn new(core: &Core, ending: Ending) -> Report {
        if Regions::of(core).exist() {
            return Report::of_regions(core, ending, in_each(core, |it| Report::new(it, ending)));
        }
        let view = View(core);
        let processes = if ending == Ending::Drained { view.processes() } else { Vec::new() };
        Report {
            deadlock: WaitGraph::new(core, &processes).deadlock(core),
            blocked: Blocked::list(&view, processes).into(),
            ..Report::of_statistics(core, ending)
        }
    }

    /// The last report of a region or an undivided simulation. It has waiting bodies dropped.
    pub(crate) fn last(core: &Core, ending: Ending, drop_body: impl FnMut(ProcessId)) -> Report {
        let (view, is_drained) = (View(core), ending == Ending::Drained);
        let is_worth_listing = is_drained || view.may_have_stuck_processes();
        let processes = if is_worth_listing { view.processes() } else { Vec::new() };
        let graph = WaitGraph::new(core, &processes);
        let list = if is_drained { Blocked::list } else { Blocked::suspects };
        let mut report = Report {
            blocked: list(&view, processes).into(),
            ..Report::of_statistics(core, ending)
        };
        let cycle = if is_drained { &mut report.deadlock } else { &mut report.likely_deadlock };
        *cycle = graph.prove(core, drop_body);
        if let Some(cycle) = report.likely_deadlock.as_mut().filter(|_| ending == Ending::Reached) {
            // Without a limit, such a run might never end.
            cycle.repeat += &format!(" --until {}", report.end_time);
        }
        report
    }

    /// The regions' reports as one. It is made this way wherever they ran.
    pub(crate) fn of_regions(core: &Core, ending: Ending, regions: Vec<Report>) -> Report {
        let mut whole = Report::heading(core, ending);
        for region in regions {
            region.parameters.into_iter().for_each(|it| it.join(&mut whole.parameters));
            whole.statistics.extend(region.statistics);
            let mut blocked = Arc::unwrap_or_clone(region.blocked);
            if ending == Ending::Drained {
                whole.deadlock = whole.deadlock.or(region.deadlock);
            } else {
                // A region that ran apart may have run out of events, though the whole has not.
                blocked.retain(|it| it.is_suspect(whole.end_time));
                let limited = |mut cycle: Deadlock| {
                    cycle.repeat.extend(
                        (ending == Ending::Reached).then(|| format!(" --until {}", whole.end_time)),
                    );
                    cycle
                };
                let cycle = region.deadlock.map(limited).or(region.likely_deadlock);
                whole.likely_deadlock = whole.likely_deadlock.or(cycle);
            }
            Arc::make_mut(&mut whole.blocked).extend(blocked);
            for warning in region.warnings {
                if !whole.warnings.contains(&warning) {
                    whole.warnings.push(warning);
                }
            }
        }
        Report { statistics: Regions::of(core).merged(whole.statistics), ..whole }
    }

    /// A report with nobody blocked.
    fn of_statistics(core: &Core, ending: Ending) -> Report {
        let mut report =
            Report { statistics: View(core).statistics(), ..Report::heading(core, ending) };
        report.warnings.extend(report.statistics.iter().filter_map(Statistics::overflow_warning));
        report
    }

    /// A report with no statistics, and nobody blocked.
    fn heading(core: &Core, ending: Ending) -> Report {
        let view = View(core);
        let mut warnings = core.diagnostics.warnings.borrow().clone();
        if let Some(warmup) = Settings::of(core).warmup.get() {
            warnings
                .push(format!("the warm-up lasts until {warmup}, so the statistics include it"));
        }
        Report {
            end_time: view.time(),
            calendar: view.calendar(),
            events: view.events(),
            ending,
            seed: Settings::of(core).seed,
            replication: Settings::of(core).replication,
            parameters: Settings::of(core).parameters.read(),
            statistics: Vec::new(),
            deadlock: None,
            likely_deadlock: None,
            blocked: Arc::default(),
            warnings,
        }
    }

    /// Where the clock stopped.
    pub fn end_time(&self) -> Time {
        self.end_time
    }

    /// The calendar, if the run started on a date.
    pub fn calendar(&self) -> Option<Calendar> {
        self.calendar
    }

    /// How many events happened.
    pub fn events(&self) -> u64 {
        self.events
    }

    /// Why the run returned.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// The seed of the run.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The parameters that the model read, in the order first read.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// The statistics of every named part, and of every entity that has states.
    pub fn statistics(&self) -> &[Statistics] {
        &self.statistics
    }

    /// One figure, by a name such as `"tellers.utilisation"`. `None` if there is no such figure, or
    /// no data for it.
    #[doc(alias = "metric", alias = "mean_line", alias = "queue_length")]
    pub fn figure(&self, name: &str) -> Option<f64> {
        self.statistics.iter().find_map(|statistics| {
            statistics.figure(name.strip_prefix(statistics.name())?.strip_prefix('.')?)
        })
    }

    /// The processes that were still waiting when events ran out. If they did not run out it is empty,
    /// except that after [`Sim::finish`](crate::Sim::finish) it has those with a hint.
    pub fn blocked(&self) -> &[Blocked] {
        &self.blocked
    }

    /// The cycle of waits that events ran out on, if there is one.
    ///
    /// Before [`Sim::finish`](crate::Sim::finish), it takes each permit to be with the process that
    /// asked for it.
    pub fn deadlock(&self) -> Option<&Deadlock> {
        self.deadlock.as_ref()
    }

    /// A cycle of waits that [`Sim::finish`](crate::Sim::finish) found while events remained. It is
    /// only likely to last, since one of those might have killed a process or added capacity.
    pub fn likely_deadlock(&self) -> Option<&Deadlock> {
        self.likely_deadlock.as_ref()
    }

    /// Things that did not stop the run, but may make its results mislead.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

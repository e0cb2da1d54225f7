//! Moving forwards, and backwards by replay. A replay that fails leaves the old run in place.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;

use holdup_kernel::observe::{Awaited, WaitView};
use holdup_kernel::report::{Blocked, Deadlock};
use holdup_kernel::{Ending, Report, Sim, SimBuilder, Time};

use super::breakpoint::Test;
use super::{Breakpoint, DebugError, Debugger, Drive, Probe, Reason, Run, Stop, Trail};

/// Looking for a deadlock takes time in proportion to the model, so a long move looks only when
/// the count of events is a power of two, from this one up.
const FIRST_DEADLOCK_CHECK: u64 = 1024;

/// A way to move. Those that go forwards, bar `Goto`, stop early at a breakpoint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// Forwards by this many events.
    Step(u64),
    /// Until a process of this name or function runs, or is killed. A name with a wildcard may be
    /// of a process that is yet to be spawned.
    Next(String),
    /// Until a breakpoint, or the end.
    Continue,
    /// To this time, later or earlier, with its events done.
    Until(Time),
    /// Forwards to this time, but by at most this many events. A run that is paced by such moves
    /// ends at the same time as any other.
    Towards(Time, u64),
    /// Backwards by this many events, or to event 0.
    Back(u64),
    /// To just after this event, or to the end if there are fewer.
    Goto(u64),
    /// Back to the last event that meets a breakpoint, or to event 0.
    ReverseContinue,
    /// Back to event 0.
    Restart,
}

impl Debugger {
    /// Moves, and says where it stopped. A failure of the model is a stop, not an error.
    ///
    /// If going back finds that the model is not repeatable, the debugger stays where it was. If
    /// going forwards again finds it, the debugger is in the new run and forgets the old.
    pub fn go(&mut self, how: Move) -> Result<&Stop, DebugError> {
        let here = self.stop.event;
        match how {
            Move::Step(events) => self.forwards(self.end, events, None, true),
            Move::Next(name) => {
                if !name.contains(['*', '?']) {
                    self.find_process(&name)?;
                }
                self.forwards(self.end, u64::MAX, Some(Breakpoint::Process(name).test()), true)
            }
            Move::Continue => self.forwards(self.end, u64::MAX, None, true),
            Move::Until(time) if time < self.stop.time => self.back_to_time(time),
            Move::Until(time) => self.forwards(time.min(self.end), u64::MAX, None, true),
            Move::Towards(time, events) if time < self.end => {
                self.drive_forwards(Sim::approach, (time, events), None, true)?;
                match self.run.outcome {
                    // The clock has still to go to any limit that the run has.
                    Ok(Ending::Drained) => self.forwards(self.end, 1, None, true),
                    _ => Ok(()),
                }
            }
            Move::Towards(_, events) => self.forwards(self.end, events, None, true),
            Move::Back(events) => self.back_to(here.saturating_sub(events)),
            Move::Goto(event) if event > here => self.forwards(self.end, event - here, None, false),
            Move::Goto(event) => self.back_to(event),
            Move::ReverseContinue => {
                let scan = self.replay(Time::FOREVER, here.saturating_sub(1), |probe| {
                    probe.listen_from = 0;
                })?;
                let event = scan.probe.borrow().last_hit;
                drop(scan);
                self.back_to(event.unwrap_or(0))
            }
            Move::Restart => self.back_to(0),
        }?;
        Ok(&self.stop)
    }

    fn tests(&self) -> Vec<(usize, Test)> {
        self.breakpoints.iter().map(|(&number, it)| (number, it.test())).collect()
    }

    fn forwards(
        &mut self,
        until: Time,
        events: u64,
        goal: Option<Test>,
        halts: bool,
    ) -> Result<(), DebugError> {
        self.drive_forwards(Sim::advance, (until, events), goal, halts)
    }

    fn drive_forwards(
        &mut self,
        drive: Drive,
        (until, events): (Time, u64),
        goal: Option<Test>,
        halts: bool,
    ) -> Result<(), DebugError> {
        let target = self.stop.event.saturating_add(events);
        let mut probe = self.run.probe.borrow_mut();
        (probe.breakpoints, probe.goal) = (self.tests(), goal);
        (probe.halts, probe.halted) = (halts, false);
        drop(probe);
        let reason = loop {
            let here = self.run.sim.events();
            let check = (here + 1).next_power_of_two().max(FIRST_DEADLOCK_CHECK);
            self.run.drive(drive, until, target.min(check) - here);
            let interrupted = self.interrupt.swap(false, Ordering::Relaxed);
            let probe = self.run.probe.borrow();
            let done = probe.halted || probe.differs.is_some() || self.run.sim.events() == target;
            match self.run.outcome {
                Ok(Ending::Paused) if done => break Reason::Arrived,
                Ok(Ending::Paused) if interrupted => break Reason::Interrupted,
                Ok(Ending::Paused) => {
                    if let Some(cycle) = halts.then(|| self.fresh_deadlock()).flatten() {
                        break Reason::LikelyDeadlock(cycle);
                    }
                }
                Ok(Ending::Reached) if until < self.end => break Reason::Arrived,
                Ok(ending) => break self.ended(ending),
                Err(_) => break Reason::Arrived,
            }
        };
        let (before, mut stop) = (self.stop.event, self.run.stop(reason));
        if stop.event == before {
            stop.hits.clear();
        }
        self.stop = stop;

        let event = self.stop.event;
        let over = !self.run.can_go_on() || self.run.outcome == Ok(Ending::Drained);
        let too_soon = (over && self.trail.borrow().goes_beyond(event)).then_some(event + 1);
        let mut probe = self.run.probe.borrow_mut();
        let Some(event) = probe.differs.take().or(too_soon) else { return Ok(()) };
        self.trail.replace(Trail::default());
        probe.close_event();
        Err(DebugError::NotRepeatable { event })
    }

    /// A cycle of waits, unless it is the one that the debugger is stopped at.
    fn fresh_deadlock(&self) -> Option<Deadlock> {
        let cycle = self.run.sim.view(|view| view.deadlock()).and_then(|_| self.deadlock());
        cycle.filter(|it| !matches!(&self.stop.reason, Reason::LikelyDeadlock(old) if old == it))
    }

    fn ended(&self, ending: Ending) -> Reason {
        match (self.deadlock(), ending) {
            (Some(cycle), Ending::Drained) => Reason::Deadlock(cycle),
            (Some(cycle), _) => Reason::LikelyDeadlock(cycle),
            (None, _) => Reason::Ended(ending),
        }
    }

    /// Only the end of a run shows who holds a permit that may have been moved. So if anybody waits
    /// for a part, a copy of the run is brought here and finished.
    fn deadlock(&self) -> Option<Deadlock> {
        let sim = &self.run.sim;
        let is_for_part = |wait: &WaitView| matches!(wait.on, Awaited::Part { .. });
        if sim.view(|view| view.processes().iter().flat_map(|it| &it.waits).any(is_for_part))
            && let Some(report) = self.last_report()
        {
            return report.likely_deadlock().cloned();
        }
        sim.view(|view| view.deadlock())
    }

    /// The processes that the report would have a hint for, if the run ended here.
    pub(crate) fn suspects(&self) -> Vec<Blocked> {
        let sim = &self.run.sim;
        let may_have_any = sim.view(|view| {
            let inboxes = view.inboxes(None, 0).into_iter().filter(|it| it.deferred_count > 0);
            let deferring: BTreeSet<_> = inboxes.map(|it| it.id).collect();
            view.processes().iter().flat_map(|it| &it.waits).any(|wait| match &wait.on {
                Awaited::Message { inbox, arrivals_only: true } => deferring.contains(inbox),
                _ => false,
            })
        });
        let report = match self.run.outcome {
            Ok(Ending::Drained) if may_have_any => Some(sim.report()),
            Ok(_) if may_have_any => self.last_report(),
            _ => None,
        };
        let blocked = report.iter().flat_map(Report::blocked);
        blocked.filter(|it| it.hint.is_some()).cloned().collect()
    }

    /// The report of a copy of the run, which is brought here and finished.
    fn last_report(&self) -> Option<Report> {
        let sim = &self.run.sim;
        let mut copy = self.replay(Time::FOREVER, sim.events(), |_| ()).ok()?;
        silently(|| {
            if self.run.outcome == Ok(Ending::Reached) {
                // No event is due by then, so this only moves the clock.
                copy.advance(sim.now(), 1);
            }
            // A destructor's panic does not spoil the report.
            let _ = copy.sim.finish();
        });
        Some(copy.sim.report())
    }

    fn back_to(&mut self, event: u64) -> Result<(), DebugError> {
        self.run = self.checked_replay(event, |probe| probe.listen_from = event)?;
        self.stop = self.run.stop(Reason::Arrived);
        Ok(())
    }

    fn back_to_time(&mut self, time: Time) -> Result<(), DebugError> {
        let event = self.replay(time, self.stop.event, |_| ())?.sim.events();
        self.back_to(event)?;
        self.forwards(time, u64::MAX, None, false)
    }

    /// A new run at `event`, known to be the same as the old one was there.
    pub(super) fn checked_replay(
        &self,
        event: u64,
        prepare: impl FnOnce(&mut Probe),
    ) -> Result<Run, DebugError> {
        // If the trail has forgotten this event, a scout finds its fingerprint, and goes on to one
        // that the trail can vouch for.
        let known = self.trail.borrow().next_known(event);
        let mut expected = None;
        if known > event {
            let mut scout = self.replay(Time::FOREVER, event, |_| ())?;
            expected = Some(scout.probe.borrow().fingerprint());
            self.catch_up(&mut scout, Time::FOREVER, known)?;
        }
        let run = self.replay(Time::FOREVER, event, prepare)?;
        if expected.is_some_and(|it| it != run.probe.borrow().fingerprint()) {
            return Err(DebugError::NotRepeatable { event });
        }
        Ok(run)
    }

    fn replay(
        &self,
        until: Time,
        event: u64,
        prepare: impl FnOnce(&mut Probe),
    ) -> Result<Run, DebugError> {
        let mut probe = Probe::new(self.trail.clone(), self.interrupt.clone());
        (probe.breakpoints, probe.listen_from) = (self.tests(), u64::MAX);
        prepare(&mut probe);
        let script = self.interventions.iter().cloned();
        let launcher = |it| (self.launcher)(script.clone().fold(it, SimBuilder::intervention));
        let mut run = silently(|| Run::launch(&launcher, probe));
        self.catch_up(&mut run, until, event)?;
        Ok(run)
    }

    fn catch_up(&self, run: &mut Run, until: Time, event: u64) -> Result<(), DebugError> {
        silently(|| run.advance(until, event - run.sim.events()));
        let interrupted = self.interrupt.swap(false, Ordering::Relaxed);
        let too_soon = run.sim.events() < event && until == Time::FOREVER;
        match run.probe.borrow().differs {
            Some(event) => Err(DebugError::NotRepeatable { event }),
            None if interrupted => Err(DebugError::Interrupted),
            None if too_soon => Err(DebugError::NotRepeatable { event: run.sim.events() + 1 }),
            None => Ok(()),
        }
    }
}

/// The model's logs have been written once already.
fn silently<T>(work: impl FnOnce() -> T) -> T {
    tracing::subscriber::with_default(tracing::subscriber::NoSubscriber::new(), work)
}

//! Changing the run from outside, and telling it again as it then stands.

use holdup_kernel::observe::Observer;
use holdup_kernel::{Change, Ending, Intervention, SimError};

use super::{DebugError, Debugger, Move, Reason, Stop};

impl Debugger {
    /// Makes a change as the next event, and stops just after it. Every replay repeats it.
    ///
    /// This gives the run a new future, so any later interventions are forgotten.
    pub fn intervene(&mut self, change: Change) -> Result<&Stop, DebugError> {
        if !self.run.can_go_on() {
            return Err(DebugError::Refused(format!("cannot {change}: the run is over")));
        }
        let intervention = self.run.sim.intervene(change);
        let intervention = intervention.map_err(|it| DebugError::Refused(it.message().into()))?;
        self.trail.borrow_mut().forget_after(self.stop.event);
        self.interventions.retain(|it| it.event < intervention.event);
        self.interventions.push(intervention);
        self.go(Move::Step(1))
    }

    /// The interventions in order. Those after the stop will happen when the run gets there.
    pub fn interventions(&self) -> &[Intervention] {
        &self.interventions
    }

    /// Lets an observer hear the whole run up to the stop, by a replay that is checked against it.
    pub fn retell(&self, observer: impl Observer + 'static) -> Result<(), DebugError> {
        let guest = Box::new(observer);
        let run = self.checked_replay(self.stop.event, |probe| probe.guest = Some(guest))?;
        run.probe.borrow_mut().guest = None;
        Ok(())
    }

    /// How the run would be said to have ended, if it went no further.
    pub fn outcome(&self) -> Result<Ending, SimError> {
        match &self.stop.reason {
            Reason::Arrived | Reason::Interrupted => Ok(Ending::Paused),
            // A move that was only to some earlier time has not reached the run's own limit.
            _ => self.run.outcome.clone().map(|ending| match ending {
                Ending::Reached if self.stop.time < self.end => Ending::Paused,
                ending => ending,
            }),
        }
    }
}

//! A report as the runner prints it.

use std::fmt::{Display, Formatter, Result};

use holdup_support::number::counted;
use holdup_support::statistics::{Row, tables};
use holdup_support::table::grouped;

use crate::core::Ending;
use crate::inspect::{Blocked, Deadlock, Report};
use crate::model::{Calendar, Statistics};

/// A long cycle is cut short in print.
const STEPS_SHOWN: usize = 20;

/// More processes than this at one line of the model are shown as one.
const BLOCKED_SHOWN: usize = 3;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let how = match self.ending() {
            Ending::Drained | Ending::Reached => "ended",
            Ending::Stopped => "stopped",
            Ending::Paused => "paused",
        };
        let events = counted(self.events(), "event");
        let end = self.end_time().with_date(self.calendar());
        write!(f, "{how} at time {end} after {events} (seed {}", self.seed())?;
        if self.replication != 0 {
            write!(f, ", replication {}", self.replication)?;
        }
        f.write_str(")")?;
        if !self.statistics().is_empty() {
            write!(f, "\n\n{}", tables(self.statistics()))?;
        }
        let cycle = self.deadlock().into_iter().flat_map(|deadlock| deadlock.processes());
        let cycle: std::collections::BTreeSet<_> = cycle.collect();
        let others = self.blocked().iter().filter(|blocked| !cycle.contains(&blocked.process));
        let groups =
            grouped(others, |blocked| (&blocked.function, &blocked.place, blocked.hint.is_some()));
        if !groups.is_empty() && !self.statistics().is_empty() {
            writeln!(f)?;
        }
        groups.iter().try_for_each(|group| write_blocked(f, group, self.calendar()))?;
        self.warnings().iter().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}

fn write_blocked(f: &mut Formatter<'_>, group: &[&Blocked], calendar: Option<Calendar>) -> Result {
    let shown = if group.len() > BLOCKED_SHOWN { &group[..1] } else { group };
    for Blocked { process, waits, since, place, hint, .. } in shown {
        write!(f, "\nsince {}, {process} {waits}", since.as_date(calendar))?;
        if group.len() > shown.len() {
            write!(f, ", and {} more wait there", group.len() - 1)?;
        }
        place.iter().try_for_each(|place| write!(f, "   {place}"))?;
        hint.iter().try_for_each(|hint| write!(f, "\n  hint: {hint}"))?;
    }
    Ok(())
}

impl<'a> From<&'a Statistics> for Row<'a> {
    fn from(statistics: &'a Statistics) -> Row<'a> {
        Row {
            name: statistics.name(),
            kind: statistics.kind(),
            figures: statistics.figures().collect(),
            bins: statistics.bins().iter().map(|bin| (bin.from..bin.to, bin.count)).collect(),
        }
    }
}

impl Display for Deadlock {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let time = self.time().with_date(self.calendar);
        write!(f, "deadlock at time {time} (repeat with {})", self.repeat)?;
        let shown = &self.steps[..self.steps.len().min(STEPS_SHOWN)];
        let width = shown.iter().map(|(text, _)| text.chars().count()).max().unwrap_or(0);
        for (text, place) in shown {
            match place {
                Some(place) => write!(f, "\n  {text:width$}   {place}")?,
                None => write!(f, "\n  {text}")?,
            }
        }
        match self.steps.len() - shown.len() {
            0 => Ok(()),
            more => write!(f, "\n  and {more} more"),
        }
    }
}

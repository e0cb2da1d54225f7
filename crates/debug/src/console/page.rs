//! Stops and answers as text.

use std::fmt::Display;

use holdup_kernel::report::Place;
use holdup_kernel::{Calendar, Ending};
use holdup_support::table::Table;

use super::command::{Entry, GROUPS};
use super::source;
use crate::{Breakpoint, Coming, Deed, Inspection, Listing, Reason, Stop, Waiting, Why};

/// A line is cut short here, since a message's text can be of any length.
const LONGEST_LINE: usize = 400;

/// The text that answers one command, and the calendar by which it shows times.
pub(super) struct Page(pub String, pub Option<Calendar>);

impl Page {
    /// The model's own text can neither break the line nor steer the terminal.
    pub fn line(&mut self, text: impl Display) {
        let text = text.to_string();
        let mut characters =
            text.trim_end().chars().map(|it| if it.is_control() { ' ' } else { it });
        self.0.extend(characters.by_ref().take(LONGEST_LINE));
        self.0 += if characters.next().is_some() { "...\n" } else { "\n" };
    }

    pub fn lines(&mut self, text: impl Display) {
        text.to_string().lines().for_each(|line| self.line(line));
    }

    fn table<const N: usize>(&mut self, indent: &str, rows: impl IntoIterator<Item = [String; N]>) {
        let rows: Vec<_> = rows.into_iter().collect();
        for line in Table::new(&rows).widest_column(LONGEST_LINE).lines() {
            self.line(format_args!("{indent}{line}"));
        }
    }

    pub fn left_out(&mut self, indent: &str, count: usize) {
        if count > 0 {
            self.line(format_args!("{indent}and {count} more; `limit N` shows more"));
        }
    }

    pub fn stop(&mut self, stop: &Stop, most: usize) {
        for hit in &stop.hits {
            let number = hit.number.map_or(String::new(), |it| format!(" {it}"));
            self.line(format_args!("breakpoint{number}: {}", sentence(&hit.deed)));
        }
        let time = stop.time.with_date(self.1);
        self.line(format_args!("time {time}, after event {}: {}", stop.event, stop.cause));
        stop.deeds.iter().take(most).for_each(|it| self.line(format_args!("  {}", sentence(it))));
        self.left_out("  ", stop.deeds.len().saturating_sub(most) + stop.deeds_left_out);
        stop.place.iter().for_each(|place| self.source(place));
        self.reason(&stop.reason);
    }

    pub fn breakpoint(&mut self, number: usize, breakpoint: &Breakpoint) {
        let date = match (breakpoint, self.1) {
            (Breakpoint::Time(time), Some(calendar)) => format!(" ({})", calendar.date(*time)),
            _ => String::new(),
        };
        self.line(format_args!("breakpoint {number}: {breakpoint}{date}"));
    }

    pub fn reason(&mut self, reason: &Reason) {
        match reason {
            Reason::Arrived => {}
            Reason::Interrupted => self.line("interrupted"),
            Reason::Ended(Ending::Drained) => self.line("the run is over: no events are left"),
            Reason::Ended(Ending::Stopped) => self.line("the run is over: the model called `stop`"),
            Reason::Ended(_) => self.line("the run is over: it has reached its time limit"),
            Reason::Deadlock(cycle) => self.lines(cycle),
            Reason::LikelyDeadlock(cycle) => self.lines(format_args!("likely {cycle}")),
            Reason::Failed(error) => {
                self.lines(error);
                self.line("the run cannot go on, but you can look around, or go `back`");
            }
        }
    }

    fn source(&mut self, place: &Place) {
        let lines = source::around(place);
        let absent = if lines.is_empty() { " (source not found)" } else { "" };
        self.line(format_args!("  at {place}{absent}"));
        for (number, text) in lines {
            let mark = if number == place.line as usize { '>' } else { ' ' };
            self.line(format_args!("  {mark} {number:>4} | {text}"));
        }
    }

    pub fn processes(&mut self, processes: &Listing<Waiting>) {
        if processes.items.is_empty() {
            return self.line("no processes");
        }
        let calendar = self.1;
        let row = |it: &Waiting| {
            let place = it.place.as_ref().map_or(String::new(), brief);
            [it.process.clone(), it.since.as_date(calendar), it.waits.clone(), place]
        };
        let header = ["process", "since", "what", "where"].map(String::from);
        self.table("", [header].into_iter().chain(processes.items.iter().map(row)));
        self.left_out("", processes.left_out);
    }

    pub fn queue(&mut self, coming: &Listing<Coming>) {
        if coming.items.is_empty() && coming.left_out == 0 {
            return self.line("no events are left");
        }
        let calendar = self.1;
        let row = |it: &Coming| match it.priority {
            0 => [it.time.as_date(calendar), it.what.clone()],
            priority => [it.time.as_date(calendar), format!("{} (priority {priority})", it.what)],
        };
        let header = ["time", "event"].map(String::from);
        self.table("", [header].into_iter().chain(coming.items.iter().map(row)));
        self.left_out("", coming.left_out);
    }

    pub fn inspection(&mut self, thing: &Inspection) {
        self.line(format_args!("{} {}", thing.kind, thing.name));
        thing.facts.iter().for_each(|(label, text)| self.line(format_args!("  {label}: {text}")));
        for section in &thing.sections {
            self.line(format_args!("  {}:", section.title));
            section.lines.items.iter().for_each(|line| self.line(format_args!("    {line}")));
            self.left_out("    ", section.lines.left_out);
        }
        thing.place.iter().for_each(|place| self.source(place));
    }

    pub fn why(&mut self, why: &Why) {
        for Waiting { process, waits, since, place, held_by, .. } in &why.waits.items {
            let place = place.as_ref().map_or(String::new(), brief);
            let since = since.as_date(self.1);
            self.line(format_args!("{process} {waits}, since {since}   {place}"));
            if !held_by.items.is_empty() {
                self.line(format_args!("  held up by {}", held_by.items.join(", ")));
                self.left_out("  ", held_by.left_out);
            }
        }
        self.left_out("", why.waits.left_out);
        let first = why.waits.items.first().map_or("it", |it| &it.process);
        if why.is_cycle {
            self.line(format_args!("these waits lead back to {first}"));
        }
        match &why.woken_by {
            Ok(links) => {
                self.line(format_args!("what last woke {first}, latest first:"));
                let calendar = self.1;
                let rows = links.iter().map(|it| {
                    [
                        format!("event {}", it.event),
                        format!("time {}", it.time.with_date(calendar)),
                        it.what.to_string(),
                    ]
                });
                self.table("  ", rows);
            }
            Err(error) => self.lines(format_args!("what last woke {first} is unknown: {error}")),
        }
    }

    pub fn help(&mut self, entry: Option<&Entry>) {
        if let Some(entry) = entry {
            self.line(format_args!("{}: {}", entry.usage(), entry.summary));
            return entry.more.lines().for_each(|line| self.line(format_args!("  {line}")));
        }
        for (title, entries) in GROUPS {
            self.line(title);
            for it in entries {
                self.line(format_args!("  {:22}{:4}{}", it.usage(), it.short, it.summary));
            }
        }
        self.line("Names may have the wildcards * and ?. Tab completes; Enter repeats a move.");
    }
}

fn sentence(deed: &Deed) -> String {
    deed.process.as_ref().map_or_else(|| deed.what.clone(), |who| format!("{who} {}", deed.what))
}

/// A place without its folders, as `break` takes it.
fn brief(place: &Place) -> String {
    format!("{}:{}", place.file.rsplit(['/', '\\']).next().unwrap_or_default(), place.line)
}

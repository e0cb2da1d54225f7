//! A report as the runner prints it.

use std::collections::BTreeMap;
use std::fmt::{Display, Formatter, Result};

use super::{Bin, Blocked, Report, Statistics};
use crate::{Calendar, Ending};

/// More processes than this at one line of the model are shown as one.
const BLOCKED_SHOWN: usize = 3;
const ROWS_SHOWN: usize = 40;
const BAR_WIDTH: u64 = 40;
/// A table is rearranged to fit this many characters across, where its names allow.
const PAGE_WIDTH: usize = 100;

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let how = match self.ending {
            Ending::Drained | Ending::Reached => "ended",
            Ending::Stopped => "stopped",
            Ending::Paused => "paused",
        };
        let events = counted(self.events, "event");
        let end = self.end_time.with_date(self.calendar);
        write!(f, "{how} at time {end} after {events} (seed {}", self.seed)?;
        if self.replication != 0 {
            write!(f, ", replication {}", self.replication)?;
        }
        f.write_str(")")?;
        if !self.statistics.is_empty() {
            write!(f, "\n\n{}", Statistics::tables(&self.statistics))?;
        }
        let cycle = self.deadlock.iter().flat_map(|deadlock| deadlock.processes());
        let cycle: std::collections::BTreeSet<_> = cycle.collect();
        let others = self.blocked.iter().filter(|blocked| !cycle.contains(&blocked.process));
        let groups =
            grouped(others, |blocked| (&blocked.function, &blocked.place, blocked.hint.is_some()));
        if !groups.is_empty() && !self.statistics.is_empty() {
            writeln!(f)?;
        }
        groups.iter().try_for_each(|group| write_blocked(f, group, self.calendar))?;
        self.warnings.iter().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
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

impl Statistics {
    /// Statistics as text: a table for each kind of thing, and then any histograms.
    ///
    /// For Holdup's own crates: it may change in any release.
    #[doc(hidden)]
    pub fn tables(all: &[Statistics]) -> String {
        let columns =
            |it: &Statistics| it.figures().map(|(name, _)| name.to_owned()).collect::<Vec<_>>();
        let groups = grouped(all.iter(), |statistics| (statistics.kind(), columns(statistics)));
        let tables = groups.iter().take(ROWS_SHOWN).map(|group| {
            let header = [group[0].kind().to_owned()].into_iter().chain(columns(group[0]));
            let row = |it: &&Statistics| {
                let figures = it.figures().map(|(_, value)| value.map_or("no data".into(), number));
                [it.name().to_owned()].into_iter().chain(figures).collect()
            };
            let rows = group.iter().take(ROWS_SHOWN).map(row);
            let rows: Vec<_> = [header.collect()].into_iter().chain(rows).collect();
            fit_page(&rows) + &left_out(group.len())
        });
        let histograms = all.iter().filter(|it| !it.bins().is_empty()).map(histogram);
        tables.chain(histograms).collect::<Vec<_>>().join("\n\n") + &left_out(groups.len())
    }
}

fn left_out(count: usize) -> String {
    match count.saturating_sub(ROWS_SHOWN) {
        0 => String::new(),
        more => format!("\nand {more} more, which --json lists"),
    }
}

fn histogram(statistics: &Statistics) -> String {
    let bins =
        statistics.bins().iter().filter(|bin| bin.count > 0 || (bin.to - bin.from).is_finite());
    let tallest = bins.clone().map(|bin| bin.count).max().unwrap_or(0).max(1);
    let row = |&Bin { from, to, count }: &Bin| {
        let range = match (from.is_finite(), to.is_finite()) {
            (false, _) => format!("below {}", edge(to)),
            (_, false) => format!("{} and up", edge(from)),
            _ => format!("{} to {}", edge(from), edge(to)),
        };
        vec![range, count.to_string()]
    };
    let header = vec![statistics.name().to_owned(), "count".to_owned()];
    let table = align(&[header].into_iter().chain(bins.clone().map(row)).collect::<Vec<_>>());
    let bars = [0].into_iter().chain(bins.map(|bin| (bin.count * BAR_WIDTH).div_ceil(tallest)));
    let lines =
        table.lines().zip(bars).map(|(line, bar)| format!("{line}  {}", "#".repeat(bar as usize)));
    lines.map(|line| line.trim_end().to_owned()).collect::<Vec<_>>().join("\n")
}

/// A table that is too wide is turned on its side. If that is too wide as well, it is cut into
/// several, each with the column of names.
fn fit_page(rows: &[Vec<String>]) -> String {
    let fits = |widths: &[usize]| widths.iter().map(|it| it + 2).sum::<usize>() - 2 <= PAGE_WIDTH;
    let across = widths(rows);
    if fits(&across) {
        return align(rows);
    }
    let column = |column: usize| rows.iter().map(|row| row[column].clone()).collect();
    let turned: Vec<Vec<_>> = (0..across.len()).map(column).collect();
    if across.len() == 1 || fits(&widths(&turned)) {
        return align(&turned);
    }
    let (mut tables, mut from) = (Vec::new(), 1);
    while from < across.len() {
        let fits_up_to = |&to: &usize| fits(&[&across[..1], &across[from..to]].concat());
        let to = (from + 2..=across.len()).take_while(fits_up_to).last().unwrap_or(from + 1);
        let cut: Vec<_> = rows.iter().map(|row| [&row[..1], &row[from..to]].concat()).collect();
        tables.push(align(&cut));
        from = to;
    }
    tables.join("\n\n")
}

fn widths(rows: &[Vec<String>]) -> Vec<usize> {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    (0..rows[0].len()).map(width).collect()
}

/// Rows as lines, with the first column to the left and the others to the right.
fn align(rows: &[Vec<String>]) -> String {
    let widths = widths(rows);
    let line = |row: &Vec<String>| {
        let cells =
            row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| match column {
                0 => format!("{cell:width$}"),
                _ => format!("  {cell:>width$}"),
            });
        cells.collect::<String>()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Whole numbers in full, and others to four significant figures.
///
/// For Holdup's own crates: it may change in any release.
#[doc(hidden)]
pub fn number(value: f64) -> String {
    let size = value.abs();
    if value.fract() == 0.0 && size < 1e15 {
        // Adding zero turns -0 into 0.
        format!("{}", value + 0.0)
    } else if (1e-4..1e15).contains(&size) {
        format!("{value:.*}", (3.0 - libm::log10(size).floor()).max(0.0) as usize)
    } else {
        format!("{value:.3e}")
    }
}

/// The edge of a bin: enough figures to tell it from its neighbours, but no rounding noise.
fn edge(value: f64) -> String {
    format!("{value:.11e}").parse().unwrap_or(value).to_string()
}

pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Items with equal keys together, in the order that each key first appears.
fn grouped<T, K: Ord>(items: impl Iterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let (mut groups, mut places) = (Vec::<Vec<T>>::new(), BTreeMap::new());
    for item in items {
        let place = *places.entry(key(&item)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(item);
    }
    groups
}

//! Statistics as text: a table for each kind of thing, fitted to the page, and then histograms.

use std::iter::once;
use std::ops::Range;

use crate::number::number;
use crate::table::{Table, grouped, total_width};

/// The most rows that a table shows, and the most tables.
pub const ROWS_SHOWN: usize = 40;
const BAR_WIDTH: u64 = 40;
/// A table is rearranged to fit this width, where its names allow.
const PAGE_WIDTH: usize = 100;

/// The statistics of one thing. The kernel's `Statistics` converts to this.
#[derive(Debug)]
pub struct Row<'a> {
    /// The thing's name.
    pub name: &'a str,
    /// What the thing is. Rows with the same kind and figures share a table.
    pub kind: &'a str,
    /// Each figure's name and value, which is `None` where there is no data.
    pub figures: Vec<(&'a str, Option<f64>)>,
    /// The edges and the count of each bin, if the thing keeps a histogram.
    pub bins: Vec<(Range<f64>, u64)>,
}

impl<'a> Row<'a> {
    fn header(&self) -> Vec<&'a str> {
        once(self.kind).chain(self.figures.iter().map(|it| it.0)).collect()
    }

    fn cells(&self) -> Vec<String> {
        let figures = self.figures.iter().map(|it| it.1.map_or("no data".into(), number));
        once(self.name.to_owned()).chain(figures).collect()
    }
}

/// A table for each kind of thing, and then any histograms.
pub fn tables<'a>(rows: impl IntoIterator<Item: Into<Row<'a>>>) -> String {
    let all: Vec<Row<'_>> = rows.into_iter().map(Into::into).collect();
    let groups = grouped(all.iter(), |row| row.header());
    let tables = groups.iter().take(ROWS_SHOWN).map(|group| {
        let header = group[0].header().into_iter().map(String::from).collect();
        let rows = group.iter().take(ROWS_SHOWN).map(|row| row.cells());
        fit_page(&once(header).chain(rows).collect::<Vec<_>>()) + &left_out(group.len())
    });
    let histograms = all.iter().filter(|it| !it.bins.is_empty()).map(histogram);
    tables.chain(histograms).collect::<Vec<_>>().join("\n\n") + &left_out(groups.len())
}

fn left_out(count: usize) -> String {
    match count.saturating_sub(ROWS_SHOWN) {
        0 => String::new(),
        more => format!("\nand {more} more, which --json lists"),
    }
}

fn histogram(row: &Row<'_>) -> String {
    let bins =
        row.bins.iter().filter(|(bin, count)| *count > 0 || (bin.end - bin.start).is_finite());
    let tallest = bins.clone().map(|bin| bin.1).max().unwrap_or(0).max(1);
    let cells = |&(Range { start, end }, count): &(Range<f64>, u64)| {
        let range = match (start.is_finite(), end.is_finite()) {
            (false, _) => format!("below {}", edge(end)),
            (_, false) => format!("{} and up", edge(start)),
            _ => format!("{} to {}", edge(start), edge(end)),
        };
        [range, count.to_string(), "#".repeat((count * BAR_WIDTH).div_ceil(tallest) as usize)]
    };
    let rows: Vec<_> =
        once([row.name, "count", ""].map(String::from)).chain(bins.map(cells)).collect();
    Table::new(&rows).right_aligned(1..2).lines().collect::<Vec<_>>().join("\n")
}

/// The edge of a bin: enough figures to tell it from its neighbours, but no rounding noise.
fn edge(value: f64) -> String {
    format!("{value:.11e}").parse().unwrap_or(value).to_string()
}

/// A table that is too wide is turned on its side. If that is too wide as well, it is cut into
/// several, each with the column of names.
fn fit_page(rows: &[Vec<String>]) -> String {
    let fits = |widths: &[usize]| total_width(widths) <= PAGE_WIDTH;
    let across = Table::new(rows).widths().to_vec();
    if fits(&across) {
        return align(rows);
    }
    let column = |column: usize| rows.iter().map(|row| row[column].clone()).collect();
    let turned: Vec<Vec<_>> = (0..across.len()).map(column).collect();
    if across.len() == 1 || fits(Table::new(&turned).widths()) {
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

/// Rows as lines, with the first column to the left and the others to the right.
fn align(rows: &[Vec<String>]) -> String {
    Table::new(rows).right_aligned(1..usize::MAX).lines().collect::<Vec<_>>().join("\n")
}

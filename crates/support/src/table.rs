//! Rows of text in columns. Widths are in a terminal's cells, of which a Chinese character takes
//! two and a combining accent none.

use std::collections::BTreeMap;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// What stands between two columns.
const GAP: &str = "  ";

/// Rows of cells, to be lined up. Columns are left-aligned unless they are chosen otherwise.
#[derive(Debug)]
pub struct Table<'a, Row> {
    rows: &'a [Row],
    widths: Vec<usize>,
    right_aligned: Range<usize>,
}

impl<'a, Row: AsRef<[String]>> Table<'a, Row> {
    /// A table in which each column is as wide as its widest cell.
    pub fn new(rows: &'a [Row]) -> Table<'a, Row> {
        let mut widths = Vec::new();
        for row in rows.iter().map(Row::as_ref) {
            widths.resize(widths.len().max(row.len()), 0);
            widths.iter_mut().zip(row).for_each(|(most, cell)| *most = width(cell).max(*most));
        }
        Table { rows, widths, right_aligned: 0..0 }
    }

    /// Aligns these columns to the right.
    #[must_use]
    pub fn right_aligned(self, columns: Range<usize>) -> Table<'a, Row> {
        Table { right_aligned: columns, ..self }
    }

    /// Limits the width of every column. A wider cell sticks out, and is not cut.
    #[must_use]
    pub fn widest_column(mut self, most: usize) -> Table<'a, Row> {
        self.widths.iter_mut().for_each(|width| *width = most.min(*width));
        self
    }

    /// A line for each row, with no spaces at its end.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.rows.iter().map(|row| {
            let cells = row.as_ref().iter().zip(&self.widths).enumerate();
            let cells = cells.map(|(column, (cell, &width))| {
                if self.right_aligned.contains(&column) {
                    padding(cell, width) + cell
                } else {
                    padded(cell, width)
                }
            });
            cells.collect::<Vec<_>>().join(GAP).trim_end().to_owned()
        })
    }

    /// The width of each column.
    pub(crate) fn widths(&self) -> &[usize] {
        &self.widths
    }
}

/// The width of a table whose columns have these widths.
pub(crate) fn total_width(widths: &[usize]) -> usize {
    widths.iter().sum::<usize>() + GAP.len() * widths.len().saturating_sub(1)
}

/// How many of a terminal's cells the text takes.
pub fn width(text: &str) -> usize {
    text.width()
}

/// The text, followed by enough spaces to make it at least this wide.
pub fn padded(text: &str, width: usize) -> String {
    text.to_owned() + &padding(text, width)
}

fn padding(text: &str, to: usize) -> String {
    " ".repeat(to.saturating_sub(width(text)))
}

/// Rows with equal keys together, in the order that each key first appears.
pub fn grouped<T, K: Ord>(rows: impl Iterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let (mut groups, mut places) = (Vec::<Vec<T>>::new(), BTreeMap::new());
    for row in rows {
        let place = *places.entry(key(&row)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(row);
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows<const N: usize>(rows: &[[&str; N]]) -> Vec<[String; N]> {
        rows.iter().map(|row| row.map(String::from)).collect()
    }

    #[test]
    fn columns_are_two_spaces_apart_and_lines_end_without_spaces() {
        let rows = rows(&[["name", "count", "note"], ["a", "7", "x"], ["b", "12", ""]]);
        let lines: Vec<_> = Table::new(&rows).right_aligned(1..2).lines().collect();
        assert_eq!(lines, ["name  count  note", "a         7  x", "b        12"]);
    }

    #[test]
    fn wide_characters_take_two_cells_and_combining_accents_none() {
        let rows = rows(&[["窓口", "1"], ["cafe\u{301}", "2"], ["lobby", "3"]]);
        let lines: Vec<_> = Table::new(&rows).lines().collect();
        assert_eq!(lines, ["窓口   1", "cafe\u{301}   2", "lobby  3"]);
    }

    #[test]
    fn a_cell_over_the_limit_sticks_out_alone() {
        let rows = rows(&[["a", "1"], ["abcdef", "2"]]);
        let lines: Vec<_> = Table::new(&rows).widest_column(3).lines().collect();
        assert_eq!(lines, ["a    1", "abcdef  2"]);
    }

    #[test]
    fn groups_come_in_the_order_of_their_first_rows() {
        assert_eq!(grouped([3, 2, 5, 4].into_iter(), |it| it % 2), [[3, 5], [2, 4]]);
    }
}

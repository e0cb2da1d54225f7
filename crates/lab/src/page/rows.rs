//! Tidy CSV: a row for each figure of each replication.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::ops::RangeInclusive;

use holdup_support::sheet::Sheet;

use crate::{Figure, Replication};

const COLUMNS: [&str; 4] = ["seed", "replication", "figure", "value"];

/// The values of the parameters, and the seed.
type Setting = (Vec<String>, u64);

/// Writes replications as they come, and keeps none.
#[derive(Debug)]
pub struct Rows<W: Write> {
    sheet: Sheet<W>,
    parameters: Vec<String>,
    /// Each figure so far, with its value in a run that lacks it.
    defaults: BTreeMap<String, Option<f64>>,
    /// The numbers of the replications so far.
    written: BTreeMap<Setting, Vec<RangeInclusive<u64>>>,
}

impl<W: Write> Rows<W> {
    /// Writes the header, which begins with a column for each of `parameters`. One that has the
    /// name of another column gets `parameter.` in front.
    pub fn new(out: W, parameters: Vec<String>) -> io::Result<Rows<W>> {
        let column = |name: &String| {
            let mut column = name.clone();
            while COLUMNS.contains(&&*column) || column != *name && parameters.contains(&column) {
                column.insert_str(0, "parameter.");
            }
            column
        };
        let mut sheet = Sheet::new(out);
        sheet.row(parameters.iter().map(column).chain(COLUMNS.map(String::from)))?;
        Ok(Rows { sheet, parameters, defaults: BTreeMap::new(), written: BTreeMap::new() })
    }

    /// Writes a replication's figures in full precision. One with no data has an empty value.
    ///
    /// Every replication gets a row for every figure that any has had, with 0 for an amount that it
    /// lacks. So a figure that is new adds rows for the earlier replications first.
    pub fn write(&mut self, run: &Replication) -> io::Result<()> {
        let given = self.parameters.iter().map(|name| run.key.parameters.get(name));
        let given: Vec<_> = given.map(|it| it.cloned().unwrap_or_default()).collect();
        let point = (given, run.key.seed);
        let (amounts, mut present) = (run.amounts(), BTreeSet::new());
        for Figure { name, .. } in &run.figures {
            present.insert(name);
            if !self.defaults.contains_key(name) {
                let default = amounts.contains(name).then_some(0.0);
                self.defaults.insert(name.clone(), default);
                for (point, ranges) in &self.written {
                    let mut earlier = ranges.iter().cloned().flatten();
                    earlier.try_for_each(|it| row(&mut self.sheet, point, it, (name, default)))?;
                }
            }
        }
        let replication = run.key.replication;
        let lacking = self.defaults.iter().filter(|it| !present.contains(it.0));
        let own = run.figures.iter().map(|it| (&it.name, it.value));
        for figure in own.chain(lacking.map(|(name, default)| (name, *default))) {
            row(&mut self.sheet, &point, replication, figure)?;
        }
        let ranges = self.written.entry(point).or_default();
        match ranges.last_mut().filter(|last| last.end().checked_add(1) == Some(replication)) {
            Some(last) => *last = *last.start()..=replication,
            None => ranges.push(replication..=replication),
        }
        Ok(())
    }

    /// Writes what is still buffered, and gives back the output.
    pub fn finish(self) -> io::Result<W> {
        self.sheet.finish()
    }
}

fn row<W: Write>(
    sheet: &mut Sheet<W>,
    (given, seed): &Setting,
    replication: u64,
    (figure, value): (&String, Option<f64>),
) -> io::Result<()> {
    let value = value.map(|it| it.to_string()).unwrap_or_default();
    sheet.row(given.iter().chain([&seed.to_string(), &replication.to_string(), figure, &value]))
}

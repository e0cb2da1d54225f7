//! Checks a run, as it goes, against a recorded trace.

use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::ops::ControlFlow;

use holdup_kernel::observe::{self, Observer};
use holdup_kernel::{Sim, SimError, Time};

use super::encoder::Encoder;
use super::json::JsonLine;
use crate::{Closing, Ending, Happening, ReadError, Reader, Record};

/// An observer that pauses a run at the first record that differs from a trace.
///
/// The trace's filter applies to the run too. Source places are not compared, so a model may be
/// edited and then checked against its old self.
pub struct Verifier<R = BufReader<File>> {
    encoder: Encoder<JsonLine>,
    comparison: Comparison<R>,
    cut_at: Option<Time>,
}

struct Comparison<R> {
    trace: Reader<R>,
    /// Whether the trace was recorded with the system's maths library, whose last digits vary.
    is_approximate: bool,
    /// The event and the time at which the trace's run was cut short, once that is all that is left.
    cut: Option<(u64, Time)>,
    agreed: u64,
    last_agreed: Vec<u8>,
    verdict: Option<Result<Agreement, ReadError>>,
}

/// How a run compares with a trace.
#[derive(Debug)]
pub enum Agreement {
    /// They agree to the end, in this many records.
    Same(u64),
    /// They agree in this many records, after which the trace or the run was cut short.
    SameSoFar(u64),
    /// They differ.
    Different(Box<Difference>),
}

/// The first records in which a run and a trace differ. It displays as a line for each.
#[derive(Debug)]
#[non_exhaustive]
pub struct Difference {
    /// The line of the trace.
    pub line: u64,
    /// The last record that they share.
    pub before: Option<Record>,
    /// What the trace has.
    pub expected: Record,
    /// What the run did.
    pub found: Record,
}

impl<R: BufRead> Verifier<R> {
    /// Takes a trace whose records are yet to be read.
    pub fn new(trace: Reader<R>) -> Verifier<R> {
        let encoder = Encoder::new(trace.header().filter.clone());
        let is_approximate = !trace.header().portable_maths;
        let comparison = Comparison {
            trace,
            is_approximate,
            cut: None,
            agreed: 0,
            last_agreed: Vec::new(),
            verdict: None,
        };
        Verifier { encoder, comparison, cut_at: None }
    }

    /// The time at which the trace's run was cut short, once this run has matched all of it. The
    /// verifier pauses the run after that same event.
    pub fn cut_at(&self) -> Option<Time> {
        self.cut_at
    }

    /// The verdict, given what [`Sim::advance`] last returned. Ask once.
    pub fn finish(
        &mut self,
        sim: &Sim,
        outcome: &Result<holdup_kernel::Ending, SimError>,
    ) -> Result<Agreement, ReadError> {
        let (comparison, closing) = (&mut self.comparison, super::closing(sim, outcome));
        if !is_cut_short(&closing) {
            self.encoder.release_scene(&mut |line| comparison.check(&line.bytes));
            comparison.check(&serde_json::to_vec(&closing).expect("a record is plain data"));
            // This finds anything that follows the closing record.
            if comparison.verdict.is_none() {
                comparison.trace.next().transpose()?;
                return Ok(Agreement::Same(comparison.agreed));
            }
        }
        comparison.verdict.take().unwrap_or(Ok(Agreement::SameSoFar(comparison.agreed)))
    }
}

impl<R: BufRead> Observer for Verifier<R> {
    fn observe(&mut self, record: &observe::Record<'_>) -> ControlFlow<()> {
        self.encoder.encode(record, &mut |line| self.comparison.check(&line.bytes));
        self.cut_at = self.comparison.cut.filter(|cut| record.event >= cut.0).map(|cut| cut.1);
        if self.comparison.verdict.is_some() || self.cut_at.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

impl<R: BufRead> Comparison<R> {
    fn check(&mut self, line: &[u8]) {
        if self.verdict.is_some() {
            return;
        }
        self.verdict = self.compare(line).transpose();
        self.agreed += u64::from(self.verdict.is_none());
        line.clone_into(&mut self.last_agreed);
        self.cut = self.trace.peek_closing().filter(is_cut_short).map(|it| (it.event, it.time));
    }

    fn compare(&mut self, line: &[u8]) -> Result<Option<Agreement>, ReadError> {
        if self.trace.skip_if_next_is(line) {
            return Ok(None);
        }
        let Some(expected) = self.trace.next().transpose()?.filter(|it| !is_cut_short(it)) else {
            return Ok(Some(Agreement::SameSoFar(self.agreed)));
        };
        let found: Record = serde_json::from_slice(line).expect("the encoder writes records");
        let (one, other) = (essence(&expected), essence(&found));
        if one == other || self.is_approximate && differ_by_rounding(&one, &other) {
            return Ok(None);
        }
        let (line, before) = (self.trace.line(), serde_json::from_slice(&self.last_agreed).ok());
        Ok(Some(Agreement::Different(Box::new(Difference { line, before, expected, found }))))
    }
}

fn is_cut_short(record: &Record) -> bool {
    matches!(record.what, Happening::Closes(Closing { ending: Ending::Paused, .. }))
}

/// A record without source places or the texts that quote them. As JSON, a NaN equals itself.
pub(crate) fn essence(record: &Record) -> String {
    let mut record = Record { at: None, ..record.clone() };
    match &mut record.what {
        Happening::Warning { text } => text.clear(),
        Happening::Closes(closing) => {
            closing.parameters.clear();
            // Whether the waits that are left form a cycle is a diagnosis, and not part of the run.
            if closing.ending == Ending::Deadlocked {
                (closing.ending, closing.error) = (Ending::Drained, None);
            }
        }
        _ => {}
    }
    serde_json::to_string(&record).expect("a record is plain data")
}

/// Whether two texts are the same but for the last digits of their fractions.
fn differ_by_rounding(one: &str, other: &str) -> bool {
    let is_alike = |(one, other): (&str, &str)| {
        let fraction = |word: &str| word.parse::<f64>().ok().filter(|_| word.contains('.'));
        let near = |(one, other): (f64, f64)| (one - other).abs() <= 1e-12 * one.abs();
        one == other || fraction(one).zip(fraction(other)).is_some_and(near)
    };
    let is_numeric = |it: char| it.is_ascii_digit() || it == '.';
    let [ones, others] = [one, other].map(|text| text.split(|it| !is_numeric(it)));
    one.split(is_numeric).collect::<String>() == other.split(is_numeric).collect::<String>()
        && ones.zip(others).all(is_alike)
}

impl Difference {
    /// The first event that is not the same in both.
    pub fn event(&self) -> u64 {
        self.expected.event.min(self.found.event)
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The words leave out some fields, such as a message's number.
        let look_alike = self.expected.to_string() == self.found.to_string();
        let before = self.before.iter().map(|it| ("after", it));
        let rows = before.chain([("expected", &self.expected), ("found", &self.found)]);
        for (index, (label, record)) in rows.enumerate() {
            let text = if look_alike { essence(record) } else { record.to_string() };
            write!(f, "{}  {label:8}  {text}", if index == 0 { "" } else { "\n" })?;
            if let Some(at) = &record.at {
                write!(f, "   {}", at.replace(char::is_control, " "))?;
            }
        }
        Ok(())
    }
}

impl<R> std::fmt::Debug for Verifier<R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Verifier").finish_non_exhaustive()
    }
}

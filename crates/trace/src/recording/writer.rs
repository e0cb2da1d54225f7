//! Streams a trace. Only whole lines are handed to the system, and none after an error, so a file
//! never has a gap.

use std::io::{self, Write};
use std::ops::ControlFlow;

use holdup_kernel::observe::{Observer, Record};
use holdup_kernel::{Ending, Sim, SimError};

use super::encoder::Encoder;
use super::json::JsonLine;
use crate::Header;

/// The most bytes of one text, such as a message's content, that a trace keeps: 256 KiB.
pub const MAX_TEXT_BYTES: usize = 256 << 10;

const BUFFER: usize = 64 << 10;

/// An observer that writes a trace. It does its own buffering.
///
/// If a write fails, the run is paused and [`finish`](Writer::finish) gives the error.
pub struct Writer<W: Write> {
    encoder: Encoder<JsonLine>,
    output: Output<W>,
}

struct Output<W: Write> {
    to: W,
    lines: Vec<u8>,
    error: Option<io::Error>,
}

impl<W: Write> Writer<W> {
    /// Writes the header at once. Its filter decides what else is written.
    pub fn new(mut to: W, header: &Header) -> io::Result<Writer<W>> {
        to.write_all((serde_json::to_string(header)? + "\n").as_bytes())?;
        let output = Output { to, lines: Vec::with_capacity(2 * BUFFER), error: None };
        Ok(Writer { encoder: Encoder::new(header.filter.clone()), output })
    }

    /// Hands the lines so far to the system, so that they outlive a kill.
    pub fn flush(&mut self) {
        self.output.flush();
    }

    /// Writes the closing record, given what [`Sim::advance`] last returned.
    pub fn finish(&mut self, sim: &Sim, outcome: &Result<Ending, SimError>) -> io::Result<()> {
        self.encoder.release_scene(&mut |line| self.output.add(&line.bytes));
        self.output.add((serde_json::to_string(&super::closing(sim, outcome))? + "\n").as_bytes());
        self.output.flush();
        let error = self.output.error.as_ref();
        error.map_or(Ok(()), |error| Err(io::Error::new(error.kind(), error.to_string())))
    }

    /// What the trace is written to.
    pub fn get_ref(&self) -> &W {
        &self.output.to
    }
}

impl<W: Write> Observer for Writer<W> {
    fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
        self.encoder.encode(record, &mut |line| self.output.add(&line.bytes));
        if self.output.error.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl<W: Write> Output<W> {
    fn add(&mut self, line: &[u8]) {
        self.lines.extend_from_slice(line);
        if self.lines.len() >= BUFFER {
            self.flush();
        }
    }

    fn flush(&mut self) {
        if self.error.is_none() {
            self.error = self.to.write_all(&self.lines).and_then(|()| self.to.flush()).err();
        }
        self.lines.clear();
    }
}

impl<W: Write> Drop for Output<W> {
    fn drop(&mut self) {
        self.flush();
    }
}

impl<W: Write> std::fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Writer").finish_non_exhaustive()
    }
}

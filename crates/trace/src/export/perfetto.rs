//! JSON trace events, which Perfetto opens.
//!
//! Perfetto sorts each end before the other events of its timestamp, so no slice may both begin and
//! end at one timestamp. A state therefore begins only once time has moved on, and one that is
//! replaced before then is written as a complete slice of no length.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use holdup_kernel::Time;
use serde_json::{Value, json};

use super::{ExportError, MODEL, Records, Roll, number, subject};
use crate::{Cause, Happening, Record};

/// Writes a track for each entity, with states as slices, numbers as counters, and each message as
/// an arrow from its sending to its arrival.
pub fn perfetto(records: impl Records, mut out: impl Write) -> Result<(), ExportError> {
    out.write_all(b"{\"traceEvents\":[\n")?;
    out.write_all(br#"{"ph":"M","pid":1,"name":"process_name","args":{"name":"model"}}"#)?;
    let (tracks, in_state, entering) = Default::default();
    let mut timeline = Timeline { out, now: Time::ZERO, tracks, in_state, entering };
    for record in records {
        timeline.add(&record?)?;
    }
    for track in std::mem::take(&mut timeline.in_state) {
        timeline.write(track, json!({"ph": "E"}))?;
    }
    // A state that begins as the trace ends is left open, which Perfetto shows as "Did not end".
    timeline.begin_states()?;
    timeline.out.write_all(b"\n]}\n")?;
    Ok(timeline.out.flush()?)
}

struct Timeline<W> {
    out: W,
    now: Time,
    tracks: Roll,
    /// The tracks with a state that has begun and not ended.
    in_state: BTreeSet<usize>,
    /// The state that each track has entered at this timestamp, which is yet to be written.
    entering: BTreeMap<usize, String>,
}

impl<W: Write> Timeline<W> {
    fn add(&mut self, record: &Record) -> io::Result<()> {
        if record.time != self.now {
            self.begin_states()?;
        }
        self.now = record.time;
        let entity = subject(record).unwrap_or(MODEL);
        let counter = |name: &str, value: f64| {
            let name = format!("{entity}.{name}");
            json!({"ph": "C", "name": name, "args": {"value": value}})
        };
        let mark =
            |name: &str| json!({"ph": "X", "dur": 0, "cat": record.what.kind(), "name": name});
        // An arrow that names its two slices cannot attach to another at the same instant.
        let arrow_end = |direction: &str, message: u64| {
            let mut slice = mark(&record.what.to_string());
            slice["bind_id"] = format!("{message:#x}").into();
            slice[direction] = true.into();
            slice
        };
        let event = match &record.what {
            Happening::Creates { .. } => return self.track(entity).map(drop),
            Happening::Enters { state, .. } => return self.enter(entity, state),
            Happening::Sends { message, .. } => arrow_end("flow_out", *message),
            Happening::Event(Cause::Message { message, .. }) => arrow_end("flow_in", *message),
            Happening::Measures { quantity, value, .. } if value.is_finite() => {
                counter(quantity, *value)
            }
            Happening::Shows { name, value, .. } => number(value)
                .map_or_else(|| mark(&record.what.to_string()), |value| counter(name, value)),
            Happening::Notes { text } => mark(text),
            Happening::Receives { .. }
            | Happening::HandsOver { .. }
            | Happening::Loses { .. }
            | Happening::Cancels { .. }
            | Happening::Interrupts { .. }
            | Happening::Kills { .. }
            | Happening::Uses { .. }
            | Happening::Warning { .. } => mark(&record.what.to_string()),
            _ => return Ok(()),
        };
        let track = self.track(entity)?;
        self.write(track, event)
    }

    fn enter(&mut self, entity: &str, state: &str) -> io::Result<()> {
        let track = self.track(entity)?;
        if self.in_state.remove(&track) {
            self.write(track, json!({"ph": "E"}))?;
        }
        match self.entering.insert(track, state.into()) {
            Some(left) => {
                self.write(track, json!({"ph": "X", "dur": 0, "cat": "state", "name": left}))
            }
            None => Ok(()),
        }
    }

    fn begin_states(&mut self) -> io::Result<()> {
        while let Some((track, state)) = self.entering.pop_first() {
            self.in_state.insert(track);
            self.write(track, json!({"ph": "B", "cat": "state", "name": state}))?;
        }
        Ok(())
    }

    fn track(&mut self, entity: &str) -> io::Result<usize> {
        let (track, new) = self.tracks.call(entity);
        if new {
            self.write(track, json!({"ph": "M", "name": "thread_name", "args": {"name": entity}}))?;
        }
        Ok(track)
    }

    fn write(&mut self, track: usize, fields: Value) -> io::Result<()> {
        // Microseconds, as exact decimals. Thread 1 would be shown as the process's main thread.
        let (ticks, thread) = (self.now.ticks(), track + 2);
        let (whole, fraction) = (ticks / 1000, ticks % 1000);
        let fields = &fields.to_string()[1..];
        write!(self.out, ",\n{{\"pid\":1,\"tid\":{thread},\"ts\":{whole}.{fraction:03},{fields}")
    }
}

//! Packs the records of a run for the page, in one piece or as they come.

use std::collections::HashMap;
use std::io;

use holdup_kernel::Time;
use holdup_trace::encoding::{Line, phrases};
use holdup_trace::{Happening, Header, Record};
use serde_json::{Map, Value, json};

use crate::piece::{Piece, Text};
use crate::row::Row;

/// The most records that a page holds.
pub const MOST_RECORDS: usize = 8_000_000;

/// The most bytes of distinct text that a page holds: 160 MiB. Each text counts for 64 bytes more
/// than its length, which is about what it costs to remember it.
pub const MOST_TEXT: usize = 160 << 20;

const TEXT_OVERHEAD: usize = 64;
/// The page makes objects for each shape.
const SHAPE_OVERHEAD: usize = 256;

/// Packs records into pieces, which the page's `Run.append` must be given in order.
///
/// Once it is [full](Encoder::full_at) it keeps only how the run ended, so its memory is bounded.
/// Records may go back in time between pieces, if the page's run is cut back to match.
pub struct Encoder {
    piece: Piece,
    /// What the next piece says of the run as a whole.
    about: Map<String, Value>,
    texts: Numbering,
    shapes: Numbering,
    new_shapes: Vec<String>,
    /// By shape, the number of the last text.
    last_texts: Vec<u32>,
    /// Kept for its buffers.
    spare_row: Row,
    records_left: usize,
    text_left: usize,
    full_at: Option<Time>,
    last_time: Time,
}

/// Numbers things in order of first use. The map's own order is never seen.
#[derive(Default)]
struct Numbering {
    numbers: HashMap<Box<[u8]>, u32>,
    /// How many were in earlier pieces.
    sent: usize,
}

impl Numbering {
    fn number<'a>(&mut self, json: &'a [u8], overhead: usize, left: &mut usize) -> Text<'a> {
        if let Some(&number) = self.numbers.get(json) {
            return Text { number, new: None };
        }
        let number = self.numbers.len() as u32;
        self.numbers.insert(json.into(), number);
        *left = left.saturating_sub(json.len() + overhead);
        Text { number, new: Some(json) }
    }

    fn send(&mut self) -> usize {
        std::mem::replace(&mut self.sent, self.numbers.len())
    }
}

impl Encoder {
    /// Begins a run. The header's filter only tells the page what has been left out.
    pub fn new(header: &Header) -> Encoder {
        let filter = &header.filter;
        let described = json!({
            "model": header.model,
            "seed": header.seed.to_string(),
            "parameters": header.parameters,
            "start": header.start,
            "unit_seconds": header.unit_seconds,
            "entities": filter.entities,
            "from": filter.from.map(Time::as_f64),
            "to": filter.to.map(Time::as_f64),
        });
        Encoder {
            piece: Piece::default(),
            about: Map::from_iter([("header".into(), described), ("phrases".into(), phrases())]),
            texts: Numbering::default(),
            shapes: Numbering::default(),
            new_shapes: Vec::new(),
            last_texts: Vec::new(),
            spare_row: Row::default(),
            records_left: MOST_RECORDS,
            text_left: MOST_TEXT,
            full_at: None,
            last_time: filter.to.unwrap_or(Time::FOREVER),
        }
    }

    /// Lowers [`MOST_RECORDS`] and [`MOST_TEXT`], for a smaller page.
    #[must_use]
    pub fn limited(mut self, records: usize, text: usize) -> Encoder {
        self.records_left = self.records_left.min(records);
        self.text_left = self.text_left.min(text);
        self
    }

    /// The time of the first record that was left out for want of room, if any was.
    pub fn full_at(&self) -> Option<Time> {
        self.full_at
    }

    /// Adds a record.
    pub fn add(&mut self, record: &Record) -> io::Result<()> {
        if let Happening::Closes(_) = record.what {
            let mut closing = serde_json::to_value(record)?;
            closing["time"] = record.time.as_f64().into();
            self.about.insert("closing".into(), closing);
        }
        let mut row = std::mem::take(&mut self.spare_row);
        row.fill(record);
        self.add_row(&row);
        self.spare_row = row;
        Ok(())
    }

    pub(crate) fn add_row(&mut self, row: &Row) {
        if row.time <= self.last_time {
            if self.records_left == 0 || self.text_left == 0 {
                self.full_at.get_or_insert(row.time);
            } else {
                self.pack(row);
            }
        }
    }

    fn pack(&mut self, row: &Row) {
        let Encoder { piece, texts, text_left, .. } = self;
        self.records_left -= 1;
        let shape = self.shapes.number(&row.shape, SHAPE_OVERHEAD, text_left);
        if let Some(json) = shape.new {
            self.new_shapes.push(String::from_utf8_lossy(json).into());
            self.last_texts.push(0);
        }
        let ticks = row.time.ticks().cast_unsigned();
        piece.row(ticks, row.event, shape.number);
        if !row.process.is_empty() {
            piece.process(&texts.number(&row.process, TEXT_OVERHEAD, text_left));
        }
        if !row.text.is_empty() {
            let text = texts.number(&row.text, TEXT_OVERHEAD, text_left);
            let last = std::mem::replace(&mut self.last_texts[shape.number as usize], text.number);
            piece.text(&text, last);
        }
        if let Some(message) = row.message {
            piece.message(message as u32);
        }
        match (row.due, row.value) {
            (Some(due), _) => piece.span(due.ticks().cast_unsigned().saturating_sub(ticks)),
            (None, Some(value)) => piece.value(value),
            (None, None) => {}
        }
    }

    /// Gives the page the run's report: the object that `--json` prints.
    pub fn set_report(&mut self, report: Value) {
        self.about.insert("report".into(), report);
    }

    /// Takes all that has been added since the last piece. It is not compressed.
    pub fn piece(&mut self) -> Vec<u8> {
        let (piece, mut about) = (std::mem::take(&mut self.piece), std::mem::take(&mut self.about));
        about.insert("rows".into(), piece.rows.into());
        about.insert("texts".into(), self.texts.send().into());
        about.insert("known".into(), self.shapes.send().into());
        about.insert("full".into(), self.full_at.is_some().into());
        // The shapes are JSON already.
        let shapes = std::mem::take(&mut self.new_shapes).join(",");
        let rest = Value::Object(about).to_string();
        piece.into_bytes(&format!("{{\"shapes\":[{shapes}],{}", &rest[1..]))
    }
}

impl std::fmt::Debug for Encoder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Encoder").field("full_at", &self.full_at()).finish_non_exhaustive()
    }
}

//! The bytes of a piece of a run, which `web/run/log.js` reads.
//!
//! A piece opens with six little-endian `u32`: the version, and the length of each section. Like is
//! kept with like, so that it compresses well.
//!
//! | section | holds |
//! |---|---|
//! | about | JSON: the number of rows, the new shapes, and perhaps the header, phrases, closing and report |
//! | codes | for each row, as varints: any new instant, the shape, then process, text and message |
//! | times | for each instant and due time, two varints: how many units and ticks later it is |
//! | values | each measured value, as a little-endian `f64` |
//! | texts | each new text, as a line of JSON |
//!
//! Shapes and texts are numbered in order of first use, through all the pieces of one encoder.

use holdup_kernel::Time;

/// Raised whenever the bytes change their meaning.
const VERSION: u32 = 1;

/// The code of an instant that is given by its distance from the last.
const LATER: u64 = 0;
/// The code of an instant that is given in full.
const ABSOLUTE: u64 = 1;
const FIRST_SHAPE: u64 = 2;

#[derive(Default)]
pub(crate) struct Piece {
    pub rows: usize,
    codes: Vec<u8>,
    times: Vec<u8>,
    values: Vec<u8>,
    texts: Vec<u8>,
    /// The last row's ticks and event.
    instant: Option<(u64, u64)>,
    last_process: u32,
    last_message: u32,
}

/// A text, by its number, and with its JSON if this is its first use.
pub(crate) struct Text<'a> {
    pub number: u32,
    pub new: Option<&'a [u8]>,
}

impl Piece {
    /// Begins a row. The rest of it must follow in the order of the methods below.
    pub fn row(&mut self, ticks: u64, event: u64, shape: u32) {
        if self.instant != Some((ticks, event)) {
            let last = self.instant.filter(|last| last.0 <= ticks && last.1 <= event);
            let (last_ticks, last_event) = last.unwrap_or_default();
            varint(&mut self.codes, if last.is_some() { LATER } else { ABSOLUTE });
            varint(&mut self.codes, event - last_event);
            self.span(ticks - last_ticks);
            self.instant = Some((ticks, event));
        }
        varint(&mut self.codes, FIRST_SHAPE + u64::from(shape));
        self.rows += 1;
    }

    pub fn process(&mut self, name: &Text<'_>) {
        let last = std::mem::replace(&mut self.last_process, name.number);
        self.text(name, last);
    }

    /// Zero stands for a new text; any other is given by its distance from the `last`.
    pub fn text(&mut self, text: &Text<'_>, last: u32) {
        varint(&mut self.codes, text.new.map_or(1 + step(last, text.number), |_| 0));
        if let Some(json) = text.new {
            self.texts.extend_from_slice(json);
            self.texts.push(b'\n');
        }
    }

    pub fn message(&mut self, number: u32) {
        varint(&mut self.codes, step(std::mem::replace(&mut self.last_message, number), number));
    }

    pub fn value(&mut self, value: f64) {
        self.values.extend_from_slice(&value.to_le_bytes());
    }

    /// Units and ticks are apart, since JavaScript holds whole numbers only up to 2⁵³.
    pub fn span(&mut self, ticks: u64) {
        let unit = Time::TICKS_PER_UNIT.unsigned_abs();
        varint(&mut self.times, ticks / unit);
        varint(&mut self.times, ticks % unit);
    }

    pub fn into_bytes(self, about: &str) -> Vec<u8> {
        let sections = [about.as_bytes(), &self.codes, &self.times, &self.values, &self.texts];
        let length = |it: &[u8]| u32::try_from(it.len()).expect("the limits keep a piece small");
        let lengths = sections.map(length).map(u32::to_le_bytes);
        [&[&VERSION.to_le_bytes()[..], lengths.as_flattened()], &sections[..]].concat().concat()
    }
}

/// The distance between two numbers, with its sign in the lowest bit.
fn step(from: u32, to: u32) -> u64 {
    let distance = to.wrapping_sub(from).cast_signed();
    ((distance << 1) ^ (distance >> 31)).cast_unsigned().into()
}

fn varint(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 128 {
        bytes.push(number as u8 | 128);
        number >>= 7;
    }
    bytes.push(number as u8);
}

//! Writes JSON by hand, without building a value first.
//!
//! Each line must be what serde would write for the [`Record`](crate::Record) that it parses to.

use holdup_kernel::observe::text::{Key, Value, Visitor, key};
use holdup_kernel::{Point, Time};
use serde::Serialize;

use super::Line;

/// A line of a trace, with its line feed.
#[derive(Clone, Default)]
pub(super) struct JsonLine {
    pub bytes: Vec<u8>,
    /// The length of what `open` wrote.
    opening: usize,
}

impl Line for JsonLine {
    fn open(&mut self, time: Time, event: u64, process: Option<&str>, owner: Option<&str>) {
        self.bytes.clear();
        self.bytes.extend_from_slice(b"{\"time\":");
        write_json(&mut self.bytes, Value::Time(time));
        self.value(key!(event), Value::Integer(event));
        if let Some(process) = process {
            self.value(key!(process), Value::Text(process));
        }
        if let Some(owner) = owner {
            self.value(key!(owner), Value::Text(owner));
        }
        self.opening = self.bytes.len();
    }

    fn reopen(&mut self) {
        self.bytes.truncate(self.opening);
    }

    fn close(&mut self) {
        self.bytes.extend_from_slice(b"}\n");
    }
}

impl Visitor for JsonLine {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn value(&mut self, key: Key, value: Value<'_>) {
        self.bytes.extend_from_slice(key.json.as_bytes());
        write_json(&mut self.bytes, value);
    }
}

/// Appends a value as a trace has it.
// Each caller knows its variant, so inlining leaves one arm.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn write_json(out: &mut Vec<u8>, value: Value<'_>) {
    match value {
        Value::Kind(kind) => quote_plain(out, kind.name),
        Value::Flag(flag) => out.extend_from_slice(if flag { b"true" } else { b"false" }),
        Value::Integer(number) => integer(out, number),
        Value::Float(number) => float(out, number),
        Value::Time(time) => integer(out, time.ticks()),
        Value::Text(text) => quote(out, text),
        Value::Format(text) => serialize(out, text),
        Value::Place(location) => {
            quote(out, location.file());
            out.pop();
            out.push(b':');
            integer(out, location.line());
            out.push(b'"');
        }
        Value::Path(points) => path(out, points),
        Value::StoredPath(points) => serialize(out, points),
        Value::Bends(points) => serialize(out, points),
        Value::Json(json) => out.extend_from_slice(json.as_bytes()),
    }
}

fn serialize(out: &mut Vec<u8>, value: &(impl Serialize + ?Sized)) {
    serde_json::to_writer(out, value).expect("a vector takes anything");
}

#[inline]
fn integer(out: &mut Vec<u8>, number: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

fn float(out: &mut Vec<u8>, number: f64) {
    if number.is_finite() {
        serialize(out, &number);
    } else {
        serialize(out, &format_args!("{number}"));
    }
}

fn path(out: &mut Vec<u8>, points: &[Point]) {
    out.push(b'[');
    for (index, point) in points.iter().enumerate() {
        out.extend_from_slice(if index == 0 { b"[" } else { b",[" });
        float(out, point.x);
        for number in [point.y].into_iter().chain(point.z) {
            out.push(b',');
            float(out, number);
        }
        out.push(b']');
    }
    out.push(b']');
}

fn quote(out: &mut Vec<u8>, text: &str) {
    // With no early exit, the search is vectorised.
    let special = |found, byte| found | (byte < b' ') | (byte == b'"') | (byte == b'\\');
    if text.bytes().fold(false, special) { serialize(out, text) } else { quote_plain(out, text) }
}

/// Quotes a text that has nothing to escape.
#[inline]
fn quote_plain(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    out.extend_from_slice(text.as_bytes());
    out.push(b'"');
}

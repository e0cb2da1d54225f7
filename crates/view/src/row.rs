//! A record, split into its shape, which many records share, and the few values that vary.
//!
//! Keys that are not known here go into the shape, so a new kind of record reaches the page as it is.

use std::io::Write;

use holdup_kernel::Time;
use holdup_kernel::observe::text::{Key, Value, Visitor, key};
use holdup_trace::encoding::{Line, write_json};

/// Texts are JSON, which is how the page takes them, and are empty if the record has none.
#[derive(Clone, Default)]
pub(crate) struct Row {
    pub time: Time,
    pub event: u64,
    pub process: Vec<u8>,
    pub text: Vec<u8>,
    pub message: Option<u64>,
    pub due: Option<Time>,
    pub value: Option<f64>,
    /// A JSON array: the other keys, flags for the values that the row has, and the key of its text.
    pub shape: Vec<u8>,
    kind: &'static str,
    text_key: &'static str,
    /// The length of the shape after `open`.
    opening: usize,
}

const SHAPE_START: &[u8] = b"[{";

impl Row {
    fn add_to_shape(&mut self, key: Key, value: Value<'_>) {
        let comma = usize::from(self.shape.len() == SHAPE_START.len());
        self.shape.extend_from_slice(&key.json.as_bytes()[comma..]);
        write_json(&mut self.shape, value);
    }

    /// Numbers that change together are one text, which is an array.
    fn add_to_group(&mut self, group: &'static str, value: Value<'_>) {
        self.text_key = group;
        let closing_bracket = self.text.pop();
        self.text.push(if closing_bracket.is_some() { b',' } else { b'[' });
        write_json(&mut self.text, value);
        self.text.push(b']');
    }
}

impl Line for Row {
    fn open(&mut self, time: Time, event: u64, process: Option<&str>, owner: Option<&str>) {
        (self.time, self.event) = (time, event);
        self.process.clear();
        if let Some(process) = process {
            write_json(&mut self.process, Value::Text(process));
        }
        SHAPE_START.clone_into(&mut self.shape);
        if let Some(owner) = owner {
            self.add_to_shape(key!(owner), Value::Text(owner));
        }
        self.opening = self.shape.len();
        self.reopen();
    }

    fn reopen(&mut self) {
        self.shape.truncate(self.opening);
        self.text.clear();
        (self.text_key, self.message, self.due, self.value) = ("", None, None, None);
    }

    fn close(&mut self) {
        let flags = u8::from(!self.process.is_empty())
            | u8::from(!self.text.is_empty()) << 1
            | u8::from(self.message.is_some()) << 2
            | u8::from(self.due.is_some()) << 3
            | u8::from(self.value.is_some()) << 4;
        write!(self.shape, "}},{flags},\"{}\"]", self.text_key).expect("a vector takes anything");
    }
}

impl Visitor for Row {
    fn value(&mut self, key: Key, value: Value<'_>) {
        match (key.name, value) {
            ("kind", Value::Kind(kind)) => {
                self.kind = kind.name;
                self.add_to_shape(key, value);
            }
            ("message", Value::Integer(number)) => self.message = Some(number),
            ("due", Value::Time(due)) => self.due = Some(due),
            ("value", Value::Float(number)) if self.kind == "measures" => self.value = Some(number),
            ("x" | "y" | "z", _) if self.kind == "places" => self.add_to_group("position", value),
            ("amount" | "rate", _) if self.kind == "fills" => self.add_to_group("level", value),
            ("content" | "path" | "target" | "text" | "value", _) if self.text.is_empty() => {
                self.text_key = key.name;
                write_json(&mut self.text, value);
            }
            _ => self.add_to_shape(key, value),
        }
    }
}

//! Readers of each format that share no code with the writers.

use std::collections::BTreeMap;
use std::io::Cursor;

use ghakuf::messages::{MetaEvent, MidiEvent};

pub fn perfetto(bytes: Vec<u8>) -> Vec<jzon::JsonValue> {
    let file = jzon::parse(&String::from_utf8(bytes).unwrap()).unwrap();
    file["traceEvents"].members().cloned().collect()
}

/// RFC 4180.
pub fn csv(bytes: Vec<u8>) -> Vec<Vec<String>> {
    let text = String::from_utf8(bytes).unwrap();
    let (mut rows, mut row, mut cell, mut quoted) = (vec![], vec![], String::new(), false);
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '"' if quoted && characters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' => quoted = !quoted,
            ',' | '\n' if !quoted => {
                row.push(std::mem::take(&mut cell));
                if character == '\n' {
                    rows.push(std::mem::take(&mut row));
                }
            }
            _ => cell.push(character),
        }
    }
    rows
}

/// Each change as its nanosecond, `scope.signal`, and its value after `r` for real or `s` for string.
pub fn vcd(bytes: Vec<u8>) -> Vec<(u64, String, String)> {
    let text = String::from_utf8(bytes).unwrap();
    let mut words = text.split_whitespace();
    let (mut scope, mut names, mut now, mut changes) = ("", BTreeMap::new(), 0, vec![]);
    while let Some(word) = words.next() {
        if word.starts_with('$') {
            match (word, &words.by_ref().take_while(|it| *it != "$end").collect::<Vec<_>>()[..]) {
                ("$timescale", ["1", "ns"]) | ("$upscope" | "$enddefinitions", []) => {}
                ("$scope", ["module", name]) => scope = name,
                ("$var", [_, _, code, name]) => _ = names.insert(*code, format!("{scope}.{name}")),
                other => panic!("{other:?}"),
            }
        } else if let Some(time) = word.strip_prefix('#') {
            now = time.parse().unwrap();
        } else {
            let mut pieces = word.split('\\');
            let mut value = pieces.next().unwrap().as_bytes().to_vec();
            for piece in pieces {
                value.push(u8::from_str_radix(&piece[..3], 8).unwrap());
                value.extend(piece[3..].bytes());
            }
            let name = names[words.next().unwrap()].clone();
            changes.push((now, name, String::from_utf8(value).unwrap()));
        }
    }
    changes
}

/// Each statement, with participants' names in place of their aliases, and entity codes decoded.
pub fn mermaid(bytes: Vec<u8>) -> Vec<String> {
    let decode = |text: &str| {
        let mut pieces = text.split('#');
        let first = pieces.next().unwrap().to_owned();
        pieces.fold(first, |text, piece| {
            let (code, rest) = piece.split_once(';').unwrap();
            assert!(!rest.contains([';', '<']), "{rest} would end the statement or be markup");
            format!("{text}{}{rest}", char::from_u32(code.parse().unwrap()).unwrap())
        })
    };
    let text = String::from_utf8(bytes).unwrap();
    let (mut names, mut statements) = (BTreeMap::new(), vec![]);
    for line in text.strip_prefix("sequenceDiagram\n").unwrap().lines().map(str::trim) {
        if let Some(rest) = line.strip_prefix("participant ") {
            let (alias, name) = rest.split_once(" as ").unwrap();
            names.insert(alias, decode(name));
            continue;
        }
        let (shape, label) = line.split_once(": ").unwrap();
        let who = match shape.split_once("->>") {
            Some((from, to)) => format!("{} to {}", names[from], names[to]),
            None => names[shape.strip_prefix("Note over ").unwrap()].clone(),
        };
        statements.push(format!("{who}: {}", decode(label)));
    }
    statements
}

/// Each note as its start and end in milliseconds, its instrument counted from 1, and its pitch.
pub fn midi(bytes: Vec<u8>) -> Vec<(u32, u32, u8, u8)> {
    #[derive(Default)]
    struct Listener {
        ticks_per_beat: u32,
        tempo: u32,
        tick: u32,
        programs: [u8; 16],
        down: BTreeMap<(u8, u8), usize>,
        notes: Vec<(u32, u32, u8, u8)>,
    }
    impl ghakuf::reader::Handler for Listener {
        fn header(&mut self, _: u16, _: u16, time_base: u16) {
            self.ticks_per_beat = time_base.into();
        }
        fn meta_event(&mut self, delta: u32, event: &MetaEvent, data: &Vec<u8>) {
            self.tick += delta;
            if *event == MetaEvent::SetTempo {
                self.tempo = u32::from_be_bytes([0, data[0], data[1], data[2]]);
            }
        }
        fn midi_event(&mut self, delta: u32, event: &MidiEvent) {
            self.tick += delta;
            let now = self.tick * (self.tempo / self.ticks_per_beat) / 1000;
            match *event {
                MidiEvent::ProgramChange { ch, program } => self.programs[ch as usize] = program,
                MidiEvent::NoteOn { ch, note, .. } => {
                    assert_ne!(ch, 9, "that channel is for drums");
                    assert_eq!(self.down.insert((ch, note), self.notes.len()), None);
                    self.notes.push((now, 0, self.programs[ch as usize] + 1, note));
                }
                MidiEvent::NoteOff { ch, note, .. } => {
                    self.notes[self.down.remove(&(ch, note)).unwrap()].1 = now;
                }
                _ => panic!("{event}"),
            }
        }
    }
    let mut listener = Listener::default();
    ghakuf::reader::Reader::from_reader(&mut listener, Cursor::new(bytes)).unwrap().read().unwrap();
    listener.notes
}

//! What a run sounds like: an instrument for each entity, and a pitch for each kind of record.

use std::collections::BTreeMap;

use super::{ExportError, MODEL, Roll, subject};
use crate::{Happening, Pattern, Record};

/// General MIDI programs, counted from 1: piano, marimba, nylon guitar, pizzicato strings, flute,
/// vibraphone, trumpet, harp, clarinet, celesta, bass, harpsichord, oboe, steel drums and kalimba.
const INSTRUMENTS: [u8; 15] = [1, 13, 25, 46, 74, 12, 57, 47, 72, 9, 33, 7, 69, 115, 109];

/// The kinds that sound unless they are silenced. The everyday ones make a chord of C, and mishaps
/// clash with it.
const PITCHES: [(&str, Option<u8>); 10] = [
    ("sends", Some(60)),
    ("hands_over", Some(60)),
    ("enters", Some(64)),
    ("receives", Some(67)),
    ("uses", Some(55)),
    ("notes", Some(72)),
    ("loses", Some(42)),
    ("interrupts", Some(78)),
    ("kills", Some(37)),
    ("warning", Some(85)),
];

/// Gives the note that a record sounds. It knows nothing of files, so it can also play a live run.
#[derive(Clone, Debug)]
pub struct Orchestra {
    pitches: BTreeMap<&'static str, Option<u8>>,
    instruments: Vec<(Pattern, u8)>,
    players: Roll,
}

/// The sound of one record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// The entity's number, from 0 in the order that entities are first heard.
    pub player: usize,
    /// The General MIDI program, from 1 to 128.
    pub instrument: u8,
    /// The MIDI key, from 0 to 127. Middle C is 60.
    pub pitch: u8,
}

impl Default for Orchestra {
    fn default() -> Orchestra {
        let silent = Happening::KINDS.iter().map(|kind| (kind.name, None));
        let mut pitches = BTreeMap::from_iter(silent);
        pitches.extend(PITCHES);
        Orchestra { pitches, instruments: Vec::new(), players: Roll::default() }
    }
}

impl Orchestra {
    /// Gives an instrument, from 1 to 128, to the entities that match. The latest match counts.
    pub fn set_instrument(&mut self, entities: Pattern, program: u8) -> Result<(), ExportError> {
        if !(1..=128).contains(&program) {
            return Err(ExportError::Refused(format!("instrument {program} is not from 1 to 128")));
        }
        self.instruments.push((entities, program));
        Ok(())
    }

    /// Gives a pitch, from 0 to 127, to a [kind](Happening::kind) of record, or silences it.
    pub fn set_pitch(&mut self, kind: &str, pitch: Option<u8>) -> Result<(), ExportError> {
        if let Some(pitch @ 128..) = pitch {
            return Err(ExportError::Refused(format!("pitch {pitch} is not from 0 to 127")));
        }
        let Some(chosen) = self.pitches.get_mut(kind) else {
            let kinds = Vec::from_iter(self.pitches.keys().copied()).join(", ");
            let reason = format!("no kind of record is called {kind:?}; there are {kinds}");
            return Err(ExportError::Refused(reason));
        };
        *chosen = pitch;
        Ok(())
    }

    /// The record's note, unless its kind is silent.
    pub fn note(&mut self, record: &Record) -> Option<Note> {
        let pitch = (*self.pitches.get(record.what.kind())?)?;
        let entity = subject(record).unwrap_or(MODEL);
        let (player, _) = self.players.call(entity);
        let chosen = self.instruments.iter().rfind(|(pattern, _)| pattern.matches(entity));
        let instrument = chosen.map_or(INSTRUMENTS[player % INSTRUMENTS.len()], |it| it.1);
        Some(Note { player, instrument, pitch })
    }
}

//! A table with a row for each record.

use std::borrow::Cow;
use std::io::Write;

use holdup_support::sheet::Sheet;

use super::{ExportError, Records, subject};
use crate::{Cause, Happening};

const COLUMNS: [&str; 11] = [
    "time", "event", "process", "entity", "kind", "name", "value", "peer", "message", "text", "at",
];

/// Writes CSV. Text that a spreadsheet would run as a formula gets an apostrophe in front.
pub fn csv(records: impl Records, out: impl Write) -> Result<(), ExportError> {
    let mut table = Sheet::new(out);
    table.row(COLUMNS)?;
    for record in records {
        let record = record?;
        let (name, value, peer, message) = details(&record.what);
        let row: [&str; COLUMNS.len()] = [
            &record.time.to_string(),
            &record.event.to_string(),
            record.process.as_deref().unwrap_or_default(),
            subject(&record).unwrap_or_default(),
            record.what.kind(),
            name,
            &value,
            peer,
            &message.map(u64::to_string).unwrap_or_default(),
            &record.what.to_string(),
            record.at.as_deref().unwrap_or_default(),
        ];
        table.row(row)?;
    }
    table.finish()?;
    Ok(())
}

/// The columns `name`, `value`, `peer` and `message`.
fn details(what: &Happening) -> (&str, Cow<'_, str>, &str, Option<&u64>) {
    match what {
        Happening::Enters { state, .. } => ("state", state.into(), "", None),
        Happening::Shows { name, value, .. } => (name, value.into(), "", None),
        Happening::Measures { quantity, value, .. } => {
            (quantity, value.to_string().into(), "", None)
        }
        Happening::Sends { inbox, content, to, message, .. } => {
            (inbox, content.into(), to, Some(message))
        }
        Happening::Loses { inbox, content, to, .. }
        | Happening::HandsOver { inbox, content, to, .. } => (inbox, content.into(), to, None),
        Happening::Receives { inbox, content, from, message, .. } => {
            (inbox, content.into(), from.as_deref().unwrap_or_default(), Some(message))
        }
        Happening::PutsBack { inbox, content, message, .. } => {
            (inbox, content.into(), "", Some(message))
        }
        Happening::Event(Cause::Message { inbox, message, .. })
        | Happening::Defers { inbox, message, .. } => (inbox, "".into(), "", Some(message)),
        Happening::Cancels { message } => ("", "".into(), "", Some(message)),
        Happening::Uses { part, text } => (part, text.into(), "", None),
        Happening::Notes { text } | Happening::Warning { text } => ("", text.into(), "", None),
        _ => ("", "".into(), "", None),
    }
}

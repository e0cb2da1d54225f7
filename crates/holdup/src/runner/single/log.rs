//! `--log`: a line for each event, or for each process that it runs, with time, who and what.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::ControlFlow;

use holdup_kernel::observe::{Awaited, Cause, Happening, MessageId, Observer, Record};
use holdup_kernel::{Calendar, ProcessId};
use holdup_support::quote::one_line;
use holdup_support::table::{padded, width};

pub(super) struct Log {
    out: Box<dyn Write>,
    error: Option<io::Error>,
    line: Option<Line>,
    /// The text of each message that has been sent and not yet received.
    contents: BTreeMap<MessageId, String>,
    /// The widest name so far, so that the columns settle down.
    width: usize,
}

struct Line {
    when: String,
    process: Option<ProcessId>,
    who: String,
    what: Vec<String>,
}

impl Log {
    /// The log goes to standard output, unless a JSON report needs that to itself.
    pub fn new(json: bool) -> Log {
        let out: Box<dyn Write> =
            if json { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
        Log { out, error: None, line: None, contents: BTreeMap::new(), width: 16 }
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.end_line();
        self.error.take().map_or_else(|| self.out.flush(), Err)
    }

    pub fn end_line(&mut self) {
        let Some(Line { when, who, what, .. }) = self.line.take() else { return };
        self.width = self.width.max(width(&who));
        let what = if what.is_empty() { "runs".to_owned() } else { what.join("; ") };
        // Users' text must not break the one line.
        let line = one_line(&format!("{when}  {}  {what}", padded(&who, self.width)));
        if let Err(error) = self.out.write_all((line + "\n").as_bytes()) {
            self.error.get_or_insert(error);
        }
    }

    fn start_line(&mut self, record: &Record<'_>, who: String) {
        self.end_line();
        let date = Calendar::current().map(|it| format!("{:19}  ", it.date(record.time)));
        let when = format!("{}{:>12}", date.unwrap_or_default(), record.time);
        self.line = Some(Line { when, process: record.process, who, what: Vec::new() });
    }

    fn add(&mut self, record: &Record<'_>, phrase: String) {
        // The model function may do a great deal, so each thing that it does has a line.
        let building = record.process.is_none() && record.event == 0;
        if building || self.line.as_ref().is_none_or(|line| line.process != record.process) {
            self.start_line(record, record.process.map_or("model".into(), |it| it.to_string()));
        }
        self.line.iter_mut().for_each(|line| line.what.push(phrase.clone()));
    }
}

impl Observer for Log {
    fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
        match &record.what {
            Happening::Sends { message, content, .. }
            | Happening::PutsBack { message, content, .. } => {
                self.contents.insert(*message, format!("{content:?}"));
            }
            Happening::Receives { message, .. } | Happening::Cancels { message } => {
                self.contents.remove(message);
            }
            _ => {}
        }
        match &record.what {
            Happening::Event { cause: Cause::Action(_) } => {
                self.start_line(record, "action".into())
            }
            Happening::Event { cause: Cause::Intervention } => {
                self.start_line(record, "outside".into())
            }
            Happening::Event { .. } => self.end_line(),
            Happening::Resumes => {
                self.start_line(
                    record,
                    record.process.map(|it| it.to_string()).unwrap_or_default(),
                );
            }
            Happening::Defers { message, inbox } => {
                let content = self.contents.get(message).map_or("a message", String::as_str);
                let phrase = format!("defers {content}");
                self.start_line(record, inbox.to_string());
                self.line.iter_mut().for_each(|line| line.what.push(phrase.clone()));
                self.end_line();
            }
            Happening::Links { .. } if record.event == 0 && record.process.is_none() => {}
            what if what.is_drawing() => {}
            Happening::Creates { .. }
            | Happening::Wakes { .. }
            | Happening::Measures { .. }
            | Happening::Waits { on: Awaited::Interrupt, .. } => {}
            what => self.add(record, what.to_string()),
        }
        if self.error.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

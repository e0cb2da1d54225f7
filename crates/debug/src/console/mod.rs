//! The debugger's language: a line of text in, a page of text out. It does no input or output of
//! its own, bar reading source files.

mod command;
mod completion;
mod page;
mod source;

use std::collections::BTreeSet;

use holdup_support::spelling::nearest;
use holdup_support::statistics::tables;
use holdup_trace::Pattern;

use crate::{Breakpoint, DebugError, Debugger, Move, Reason};
use command::Command;
use page::Page;

const ITEMS_SHOWN: usize = 20;

/// A [`Debugger`] that is driven by the commands of `--debug`.
///
/// ```
/// use holdup::debug::{Console, Debugger};
/// use holdup::prelude::*;
///
/// let debugger = Debugger::new(|builder| builder.build(|| drop(spawn(hold(3)).named("nap"))));
/// let mut console = Console::new(debugger);
/// assert_eq!(console.execute("queue").text, "time  event\n3     the hold of nap ends\n");
/// ```
#[derive(Debug)]
pub struct Console {
    debugger: Debugger,
    most: usize,
}

/// What a command came to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reply {
    /// Whole lines to show.
    pub text: String,
    /// What kind of reply it is.
    pub kind: ReplyKind,
}

/// The kinds of [`Reply`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReplyKind {
    /// The debugger moved.
    Moved,
    /// The command was done, and the debugger stayed where it was.
    Answered,
    /// The text is an error.
    Refused,
    /// The user wants to leave.
    Quit,
}

impl Console {
    /// A console for this debugger.
    pub fn new(debugger: Debugger) -> Console {
        Console { debugger, most: ITEMS_SHOWN }
    }

    /// The debugger, for answers as data.
    pub fn debugger(&self) -> &Debugger {
        &self.debugger
    }

    /// Gives back the debugger.
    pub fn into_debugger(self) -> Debugger {
        self.debugger
    }

    /// The debugger, for moves as data.
    pub fn debugger_mut(&mut self) -> &mut Debugger {
        &mut self.debugger
    }

    /// Carries out one command. An empty line does nothing, nor does one that starts with `#`.
    pub fn execute(&mut self, line: &str) -> Reply {
        let calendar = self.debugger.sim().view(|view| view.calendar());
        let (line, mut page) = (line.trim(), Page(String::new(), calendar));
        let outcome = if line.is_empty() || line.starts_with('#') {
            Ok(ReplyKind::Answered)
        } else {
            Command::parse(line, calendar)
                .and_then(|it| self.obey(it, &mut page).map_err(|it| it.to_string()))
        };
        let kind = outcome.unwrap_or_else(|error| {
            page.lines(format_args!("error: {error}"));
            ReplyKind::Refused
        });
        Reply { text: page.0, kind }
    }

    fn obey(&mut self, command: Command, page: &mut Page) -> Result<ReplyKind, DebugError> {
        let (debugger, most) = (&mut self.debugger, self.most);
        match command {
            Command::Go(how) => return self.go(how, page).map(|()| ReplyKind::Moved),
            Command::Quit => return Ok(ReplyKind::Quit),
            Command::Add(breakpoint) => self.add(breakpoint, page),
            Command::BreakOn(name) => {
                let wanted = Pattern::new(&name);
                let is_entity = self.named(&["entity"]).iter().any(|it| wanted.matches_process(it));
                let kind = if is_entity { Breakpoint::Entity } else { Breakpoint::Process };
                self.add(kind(name), page);
            }
            Command::Breakpoints if debugger.breakpoints().is_empty() => {
                page.line("no breakpoints")
            }
            Command::Breakpoints => {
                for (number, breakpoint) in debugger.breakpoints() {
                    page.breakpoint(*number, breakpoint);
                }
            }
            Command::Delete(number) => {
                let all = || debugger.breakpoints().keys().copied().collect();
                for number in number.map_or_else(all, |it| vec![it]) {
                    page.line(format_args!("deleted {number}: {}", debugger.delete(number)?));
                }
            }
            Command::Where => page.stop(debugger.stop(), most),
            Command::Ps(pattern) => page.processes(&debugger.processes(&pattern, most)),
            Command::Queue(count) => page.queue(&debugger.queue(count.unwrap_or(most))),
            Command::Inspect(pattern) => {
                let found = debugger.inspect(&pattern, most)?;
                found.items.iter().for_each(|it| page.inspection(it));
                page.left_out("", found.left_out);
            }
            Command::Why(process) => {
                let why = debugger.why(&process, most)?;
                page.why(&why);
                self.hints(page, |process| why.waits.items.iter().any(|it| it.process == process));
            }
            Command::Stats(pattern) => match debugger.statistics(&pattern) {
                none if none.is_empty() => page.line("no statistics"),
                all => {
                    page.lines(tables(all.iter().take(most)));
                    page.left_out("", all.len().saturating_sub(most));
                }
            },
            Command::Limit(most) => self.most = most,
            Command::Help(entry) => page.help(entry),
        }
        Ok(ReplyKind::Answered)
    }

    fn go(&mut self, how: Move, page: &mut Page) -> Result<(), DebugError> {
        let before = self.debugger.stop().clone();
        let searches_back = how == Move::ReverseContinue;
        let outcome = self.debugger.go(how).map(drop);
        let stop = self.debugger.stop();
        if (stop.event, stop.time) != (before.event, before.time) {
            page.stop(stop, self.most);
        } else if outcome.is_ok() {
            let time = stop.time.with_date(page.1);
            page.line(format_args!("still at time {time}, after event {}", stop.event));
            page.reason(&stop.reason);
        }
        if let Reason::Ended(_) | Reason::Deadlock(_) | Reason::LikelyDeadlock(_) = stop.reason {
            self.hints(page, |_| true);
        }
        if searches_back && outcome.is_ok() && stop.hits.is_empty() {
            page.line("no earlier event meets a breakpoint");
        }
        outcome
    }

    /// What the report would suspect of these processes.
    fn hints(&self, page: &mut Page, is_wanted: impl Fn(&str) -> bool) {
        let suspects = self.debugger.suspects();
        let wanted = suspects.iter().filter(|it| is_wanted(&it.process));
        let hints: BTreeSet<_> = wanted.filter_map(|it| it.hint.as_ref()).collect();
        hints.iter().take(self.most).for_each(|hint| page.line(format_args!("hint: {hint}")));
        page.left_out("", hints.len().saturating_sub(self.most));
    }

    /// A name that fits nothing is allowed, since its owner may come later, but is remarked on.
    fn add(&mut self, breakpoint: Breakpoint, page: &mut Page) {
        let number = self.debugger.add(breakpoint.clone());
        page.breakpoint(number, &breakpoint);
        let (name, known) = match &breakpoint {
            Breakpoint::Process(name) => (name, self.named(&["process"])),
            Breakpoint::Entity(name) | Breakpoint::State { entity: name, .. } => {
                (name, self.named(&["entity"]))
            }
            Breakpoint::Watch { name, .. } => {
                let mut known = [self.watchable(), self.named(&["entity"])].concat();
                // A part's other quantities are known only once they change.
                let owner = name.rsplit_once('.').filter(|it| QUANTITIES.contains(&it.1));
                if owner.is_some_and(|(owner, _)| known.iter().any(|it| it == owner)) {
                    known.push(name.clone());
                }
                (name, known)
            }
            _ => return,
        };
        let wanted = Pattern::new(name);
        if name != "*" && !known.iter().any(|it| wanted.matches_process(it)) {
            if matches!(breakpoint, Breakpoint::Watch { .. })
                && self.named(&["inbox"]).contains(name)
            {
                return page.line("  an inbox has no value to watch; try `break message TEXT`");
            }
            let advice = nearest(name, known).map(|it| format!("; did you mean `{it}`?"));
            page.line(format_args!(
                "  nothing has that name at present{}",
                advice.unwrap_or_default()
            ));
        }
    }
}

/// What the toolkit's parts measure, beside their lines.
const QUANTITIES: [&str; 8] =
    ["in_use", "items", "level", "tokens", "locked", "count", "value", "observation"];

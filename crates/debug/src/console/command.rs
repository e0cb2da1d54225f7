//! The commands, their help, and how a line of text becomes one.

use holdup_kernel::{Calendar, Time, TimeError};
use holdup_support::spelling::nearest;

use crate::{Breakpoint, Move, Relation, WatchCondition};

const LONGEST_LINE: usize = 1000;

pub(super) enum Command {
    Go(Move),
    Add(Breakpoint),
    /// `break NAME`, which may be of a process or an entity.
    BreakOn(String),
    Breakpoints,
    Delete(Option<usize>),
    Ps(String),
    Queue(Option<usize>),
    Inspect(String),
    Stats(String),
    Why(String),
    Where,
    Limit(usize),
    Help(Option<&'static Entry>),
    Quit,
}

/// A command, as `help` tells of it.
pub(super) struct Entry {
    pub name: &'static str,
    pub short: &'static str,
    pub arguments: &'static str,
    pub summary: &'static str,
    pub more: &'static str,
}

const fn entry(words: [&'static str; 4], more: &'static str) -> Entry {
    let [name, short, arguments, summary] = words;
    Entry { name, short, arguments, summary, more }
}

pub(super) const BREAK_KINDS: [&str; 5] = ["time", "process", "entity", "state", "message"];

const BREAK_FORMS: &str = "\
break time 12.5             the first event at or after that time
break process customer      any process of that function runs; customer#3 for just one
break entity node-*         its processes run, a message arrives, or its state or values change
break NAME                  the entity of that name if there is one, or else the process
break state busy [in cpu]   an entity enters that state
break message Reply(2)      a message with that in its text is sent, lost or received
break [bank.rs:]21          a process begins to wait at that line";

const WATCH_FORMS: &str = "\
watch cpu.hits              a value that an entity shows
watch latency > 30          a collector
watch tellers.line >= 5     a line's length; also in_use, items, level, tokens and locked
watch door.sign == closed   the signs are == != < <= > >=";

pub(super) const GROUPS: [(&str, &[Entry]); 4] = [
    (
        "Moving",
        &[
            entry(["step", "s", "[N]", "take one event, or N"], ""),
            entry(
                ["next", "n", "PROCESS", "go on until that process runs again"],
                "next customer#3   that process\nnext customer*    any, even one yet to be spawned",
            ),
            entry(["continue", "c", "", "go on until a breakpoint, the end or Ctrl-C"], ""),
            entry(
                ["until", "u", "TIME", "go to that time, later or earlier"],
                "until 12.5\nuntil 2027-03-01 06:00   in a run that starts on a date",
            ),
            entry(["back", "", "[N]", "go back one event, or N"], ""),
            entry(["goto", "g", "EVENT", "go to that event, past any breakpoints"], ""),
            entry(["reverse-continue", "rc", "", "go back to the last breakpoint"], ""),
            entry(["restart", "", "", "go back to event 0"], ""),
        ],
    ),
    (
        "Stopping",
        &[
            entry(
                ["break", "b", "WHAT", "stop at a time, process, entity, state, message or line"],
                BREAK_FORMS,
            ),
            entry(["watch", "w", "NAME [> VALUE]", "stop when a value changes"], WATCH_FORMS),
            entry(["breakpoints", "", "", "list the breakpoints and watches"], ""),
            entry(["delete", "d", "N|all", "remove a breakpoint or watch"], ""),
        ],
    ),
    (
        "Looking",
        &[
            entry(["where", "", "", "show this stop again"], ""),
            entry(
                ["ps", "", "[NAME]", "list processes: what each waits on, since when, where"],
                "",
            ),
            entry(["queue", "", "[N]", "list the coming events in order"], ""),
            entry(["inspect", "i", "NAME", "show an entity, process, inbox or resource"], ""),
            entry(["why", "", "PROCESS", "show what holds it up, and what last woke it"], ""),
            entry(["stats", "", "[NAME]", "show the statistics so far"], ""),
        ],
    ),
    (
        "Other",
        &[
            entry(["limit", "", "N", "cut lists short at N items; 20 at first"], ""),
            entry(["help", "h", "[COMMAND]", "show this list, or more on one command"], ""),
            entry(["quit", "q", "", "leave"], ""),
        ],
    ),
];

impl Entry {
    pub fn all() -> impl Iterator<Item = &'static Entry> {
        GROUPS.iter().flat_map(|group| group.1)
    }

    pub fn find(word: &str) -> Result<&'static Entry, String> {
        Entry::all().find(|it| word == it.name || word == it.short).ok_or_else(|| {
            // Other debuggers' words for it.
            let known = ["print", "p", "show", "info"].contains(&word).then_some("inspect");
            match known.or_else(|| nearest(word, Entry::all().map(|it| it.name))) {
                Some(name) => format!("`{word}` is not a command; did you mean `{name}`?"),
                None => format!("`{word}` is not a command; `help` lists them"),
            }
        })
    }

    pub fn usage(&self) -> String {
        format!("{} {}", self.name, self.arguments).trim_end().to_owned()
    }
}

/// The first word, and the rest.
pub(super) fn split(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim()))
}

impl Command {
    /// Reads a line that is trimmed and not empty.
    pub fn parse(line: &str, calendar: Option<Calendar>) -> Result<Command, String> {
        if line.chars().count() > LONGEST_LINE {
            return Err(format!("a command may have at most {LONGEST_LINE} characters"));
        }
        let (word, rest) = split(line);
        let entry = Entry::find(word)?;
        let optional = entry.arguments.starts_with('[');
        if !optional && entry.arguments.is_empty() != rest.is_empty() {
            let forms: String = entry.more.lines().map(|line| format!("\n  {line}")).collect();
            return Err(format!("write it as `{}`{forms}", entry.usage()));
        }
        let given = Some(rest).filter(|it| !it.is_empty());
        let (count, pattern) = (|| given.map_or(Ok(1), number), given.unwrap_or("*").to_owned());
        Ok(match entry.name {
            "step" => Command::Go(Move::Step(count()?)),
            "next" => Command::Go(Move::Next(pattern)),
            "continue" => Command::Go(Move::Continue),
            "until" => Command::Go(Move::Until(time(rest, calendar)?)),
            "back" => Command::Go(Move::Back(count()?)),
            "goto" => Command::Go(Move::Goto(number(rest)?)),
            "reverse-continue" => Command::Go(Move::ReverseContinue),
            "restart" => Command::Go(Move::Restart),
            "break" => breakpoint(rest, calendar)?,
            "watch" => Command::Add(watch(rest)?),
            "breakpoints" => Command::Breakpoints,
            "delete" if rest == "all" => Command::Delete(None),
            "delete" => Command::Delete(Some(number(rest)?)),
            "where" => Command::Where,
            "ps" => Command::Ps(pattern),
            "queue" => Command::Queue(given.map(number).transpose()?),
            "inspect" => Command::Inspect(pattern),
            "why" => Command::Why(pattern),
            "stats" => Command::Stats(pattern),
            "limit" => Command::Limit(number::<usize>(rest)?.max(1)),
            "help" => Command::Help(given.map(Entry::find).transpose()?),
            "quit" => Command::Quit,
            name => unreachable!("`{name}` has help but no meaning"),
        })
    }
}

fn number<T: std::str::FromStr>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| format!("`{text}` is not a whole number from 0 up, or is too large"))
}

fn time(text: &str, calendar: Option<Calendar>) -> Result<Time, String> {
    if let (Some(calendar), Err(TimeError::NotANumber)) = (calendar, text.parse::<Time>()) {
        return match calendar.time(text) {
            Ok(time) if time < Time::ZERO => {
                Err(format!("`{text}` is before the start, {}", calendar.start()))
            }
            other => other.map_err(|error| format!("`{text}` is not a time: {error}")),
        };
    }
    match text.parse::<Time>() {
        Ok(time) if time < Time::ZERO => Err(format!("`{text}` is not a time: it is negative")),
        other => other.map_err(|error| format!("`{text}` is not a time: {error}")),
    }
}

fn breakpoint(text: &str, calendar: Option<Calendar>) -> Result<Command, String> {
    let (file, line) = text.rsplit_once(':').unwrap_or(("", text));
    Ok(Command::Add(match split(text) {
        (kind, "") if BREAK_KINDS.contains(&kind) => {
            return Err(format!("say which {kind}; `help break` has examples"));
        }
        ("time", rest) => Breakpoint::Time(time(rest, calendar)?),
        ("process", name) => Breakpoint::Process(name.into()),
        ("entity", name) => Breakpoint::Entity(name.into()),
        ("state", rest) => {
            let (state, entity) = rest.rsplit_once(" in ").unwrap_or((rest, "*"));
            Breakpoint::State { entity: entity.trim().into(), state: state.trim().into() }
        }
        ("message", text) => Breakpoint::Message(text.into()),
        _ if file.ends_with(".rs") || text.parse::<u32>().is_ok() => {
            Breakpoint::Line { file: file.into(), line: number(line)? }
        }
        _ if text.parse::<f64>().is_ok_and(f64::is_finite)
            || calendar.is_some_and(|it| it.time(text).is_ok()) =>
        {
            return Err(format!("`{text}` is not a line; did you mean `break time {text}`?"));
        }
        _ => return Ok(Command::BreakOn(text.into())),
    }))
}

fn watch(text: &str) -> Result<Breakpoint, String> {
    let Some(start) = text.find(['<', '>', '=', '!']) else {
        return Ok(Breakpoint::Watch { name: text.into(), condition: None });
    };
    let (name, test) = (text[..start].trim(), &text[start..]);
    let mut signs = Relation::SIGNS.iter();
    let found = signs.find_map(|&(sign, it)| Some((it, test.strip_prefix(sign)?.trim())));
    let Some((relation, value)) = found.filter(|it| !name.is_empty() && !it.1.is_empty()) else {
        return Err("write it as `watch NAME > VALUE`, with one of == != < <= > >=".into());
    };
    let orders = !matches!(relation, Relation::Equal | Relation::NotEqual);
    if orders && !value.parse::<f64>().is_ok_and(|it| !it.is_nan()) {
        return Err(format!("`{value}` is not a number; text can be compared only by == and !="));
    }
    let condition = Some(WatchCondition { relation, value: value.into() });
    Ok(Breakpoint::Watch { name: name.into(), condition })
}

//! A model under the page's control: its commands, and its running between them.
//!
//! It is told the real time and reads no clock, so that its pacing can be tested.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Duration;

use holdup_debug::{Console, DebugError, Debugger, Move, Pace, Reason, ReplyKind};
use holdup_kernel::{Change, ErrorKind, Sim, SimBuilder, Time};
use holdup_trace::Header;
use serde::Deserialize;
use serde_json::{Value, json};

use super::answers;
use super::history::{Bookmark, Shelf};

/// Commands wait for about this long while the model runs.
const SLICE: Duration = Duration::from_millis(15);
const BEHIND: Duration = Duration::from_millis(250);
const LONGEST_STEP: u64 = 100_000;
/// The most interventions, and the most breakpoints.
const MOST_KEPT: usize = 1000;

/// What `web/live/client.js` sends.
#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "snake_case", deny_unknown_fields)]
enum Command {
    Pull { bookmark: Option<Bookmark>, report: Option<bool> },
    Inspect { name: String },
    Run,
    Pause,
    Step { events: u64 },
    Back { events: u64 },
    Goto { event: u64 },
    Speed { speed: Option<f64> },
    Break { text: String },
    Delete { number: usize },
    Restart { parameters: BTreeMap<String, String> },
    Link { from: String, port: String, to: Option<String>, up: bool },
    Set { name: String, value: String },
}

type Launcher = Rc<dyn Fn(SimBuilder) -> Sim>;

/// A model that a page steers, apart from any socket. A [`Server`](super::Server) drives one.
///
/// Real times are durations since any fixed instant.
pub struct Session {
    launcher: Launcher,
    header: Header,
    describe: fn(&Debugger) -> Value,
    console: Console,
    shelf: Rc<Shelf>,
    /// Model time for each real second, unless it is to run flat out.
    speed: Option<f64>,
    running: Option<Running>,
    /// The most events in the next slice.
    slice: u64,
    /// What the last command or move had to say, beside the debugger's stop.
    remark: String,
}

struct Running {
    pace: Option<Pace>,
    is_behind: bool,
    /// When the last slice began, if it was too short to catch up.
    hurried_since: Option<Duration>,
}

impl Session {
    /// Builds the model with the header's settings, and pauses at event 0 with a speed of 1.
    ///
    /// `launcher` builds the model, and is called again for each step back or restart. `describe`
    /// gives the report so far, as the object that `--json` prints.
    pub fn new(
        header: Header,
        launcher: impl Fn(SimBuilder) -> Sim + 'static,
        describe: fn(&Debugger) -> Value,
    ) -> Session {
        let (launcher, shelf): (Launcher, _) = (Rc::new(launcher), Shelf::new());
        Session {
            console: Console::new(launch(&launcher, &header, &shelf)),
            launcher,
            header,
            describe,
            shelf,
            speed: Some(1.0),
            running: None,
            slice: 1,
            remark: String::new(),
        }
    }

    /// Sets the model time for each real second; `None` is flat out.
    #[must_use]
    pub fn speed(mut self, speed: Option<f64>) -> Session {
        self.speed = speed;
        self
    }

    /// Changes [`MOST_LIVE_RECORDS`](super::MOST_LIVE_RECORDS).
    #[must_use]
    pub fn history(self, records: usize) -> Session {
        self.shelf.most_records.set(records);
        self
    }

    /// The run as it stands.
    pub fn debugger(&self) -> &Debugger {
        self.console.debugger()
    }

    /// Ends the session, and gives the simulation as it stands.
    pub fn into_sim(self) -> holdup_kernel::Sim {
        self.console.into_debugger().into_sim()
    }

    /// All that decided the run as it stands: its settings, and the interventions so far.
    pub fn header(&self) -> Header {
        let (mut header, debugger) = (self.header.clone(), self.debugger());
        header.interventions = debugger.interventions().to_vec();
        header.interventions.retain(|it| it.event <= debugger.stop().event);
        header
    }

    /// Whether it is running, rather than paused.
    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// If it is running, takes a slice of the events that are due. Says whether more are.
    pub fn work(&mut self, real: Duration) -> bool {
        let Some(mut running) = self.running.take() else { return false };
        if let Some(since) = running.hurried_since {
            let was_quick = real.saturating_sub(since) < SLICE;
            self.slice = if was_quick { self.slice * 2 } else { self.slice.div_ceil(2) };
            self.slice = self.slice.min(LONGEST_STEP);
        }
        let due = running.pace.map_or(Time::FOREVER, |pace| pace.due(real));
        let debugger = self.console.debugger_mut();
        let before = debugger.stop().event;
        match debugger.go(Move::Towards(due, self.slice)) {
            Ok(stop) if stop.reason == Reason::Arrived && stop.hits.is_empty() => {
                let is_hurried = stop.event - before == self.slice;
                running.hurried_since = is_hurried.then_some(real);
                running.is_behind = running.pace.is_some_and(|it| it.lag(real, stop.time) > BEHIND);
                self.running = Some(running);
                return is_hurried;
            }
            Ok(_) => {}
            Err(error) => self.remark = error.to_string(),
        }
        false
    }

    /// Carries out a command, which is JSON. The reply is a line of JSON with an `answer` or an
    /// `error`, and then any pieces of the run that the answer lists.
    pub fn obey(&mut self, command: &[u8], real: Duration) -> Vec<u8> {
        let mut pieces = Vec::new();
        let answer = serde_json::from_slice(command)
            .map_err(|error| format!("that is not a command: {error}"))
            .and_then(|command| self.answer(command, real, &mut pieces));
        [line(answer), pieces].concat()
    }

    fn answer(
        &mut self,
        command: Command,
        real: Duration,
        pieces: &mut Vec<u8>,
    ) -> Result<Value, String> {
        match command {
            Command::Pull { bookmark, report } => return Ok(self.pull(bookmark, report, pieces)),
            Command::Inspect { name } => return Ok(answers::inspections(self.debugger(), &name)),
            Command::Run => self.start(real),
            Command::Pause => self.running = None,
            Command::Step { events } => self.go(Move::Step(step(events)?))?,
            Command::Back { events } => self.go(Move::Back(events))?,
            Command::Goto { event } => {
                step(event.saturating_sub(self.debugger().stop().event))?;
                self.go(Move::Goto(event))?;
            }
            Command::Speed { speed } => {
                self.speed = speed.map(Pace::check).transpose()?;
                if self.is_running() {
                    self.start(real);
                }
            }
            Command::Break { text } => self.add_breakpoint(text.trim())?,
            Command::Delete { number } => {
                self.console.debugger_mut().delete(number).map_err(|it| it.to_string())?;
            }
            Command::Restart { parameters } => self.restart(parameters)?,
            Command::Link { from, port, to, up } => {
                self.intervene(Change::Link { from, port, to, up })?;
            }
            Command::Set { name, value } => {
                self.intervene(Change::Value { name, value: value.trim().into() })?;
            }
        }
        Ok(Value::Null)
    }

    fn pull(&self, after: Option<Bookmark>, report: Option<bool>, bytes: &mut Vec<u8>) -> Value {
        let mut status = answers::status(self.debugger(), &self.remark);
        status["running"] = self.is_running().into();
        status["speed"] = self.speed.into();
        status["behind"] = self.running.as_ref().is_some_and(|it| it.is_behind).into();
        let report = (report == Some(true)).then(|| (self.describe)(self.debugger()));
        let history = self.shelf.current();
        let mut history = history.borrow_mut();
        let (pieces, bookmark, more) = history.read(after);
        *bytes = pieces.concat();
        let sizes: Vec<_> = pieces.iter().map(Vec::len).collect();
        json!({
            "status": status, "report": report, "pieces": sizes, "bookmark": bookmark, "more": more,
        })
    }

    fn start(&mut self, real: Duration) {
        let pace = self.speed.map(|speed| Pace::new(speed, real, self.debugger().stop().time));
        self.running = Some(Running { pace, is_behind: false, hurried_since: None });
        self.slice = 1;
        self.remark.clear();
    }

    fn go(&mut self, how: Move) -> Result<(), String> {
        self.running = None;
        self.remark.clear();
        self.console.debugger_mut().go(how).map(drop).map_err(|it| it.to_string())
    }

    fn add_breakpoint(&mut self, text: &str) -> Result<(), String> {
        room(self.debugger().breakpoints().len(), "breakpoints")?;
        let has_verb = text.starts_with("break ") || text.starts_with("watch ");
        let reply =
            self.console.execute(&format!("{}{text}", if has_verb { "" } else { "break " }));
        if reply.kind == ReplyKind::Refused {
            return Err(reply.text.trim_start_matches("error: ").trim_end().into());
        }
        // Any second line says that the name fits nothing yet.
        self.remark = reply.text.lines().nth(1).unwrap_or_default().trim().into();
        Ok(())
    }

    fn intervene(&mut self, change: Change) -> Result<(), String> {
        room(self.header().interventions.len(), "interventions")?;
        let outcome = self.console.debugger_mut().intervene(change);
        let goes_on = match &outcome {
            Ok(stop) => stop.reason == Reason::Arrived && stop.hits.is_empty(),
            Err(error) => matches!(error, DebugError::Refused(_)),
        };
        self.running.take_if(|_| !goes_on);
        self.remark.clear();
        outcome.map(drop).map_err(|it| it.to_string())
    }

    fn restart(&mut self, parameters: BTreeMap<String, String>) -> Result<(), String> {
        let (mut header, read) = (self.header.clone(), self.debugger().sim().parameters());
        for (name, value) in parameters {
            if read.iter().all(|it| it.name != name) && !header.parameters.contains_key(&name) {
                return Err(format!("the model has read no parameter `{name}`"));
            }
            header.parameters.insert(name, value.trim().into());
        }
        let mut debugger = launch(&self.launcher, &header, &self.shelf);
        if let Reason::Failed(error) = &debugger.stop().reason
            && (error.kind() == ErrorKind::Parameter || header != self.header)
        {
            return Err(error.message().into());
        }
        for breakpoint in self.debugger().breakpoints().values() {
            debugger.add(breakpoint.clone());
        }
        (self.header, self.console, self.running) = (header, Console::new(debugger), None);
        self.remark.clear();
        Ok(())
    }
}

impl std::fmt::Debug for Session {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").field("debugger", self.debugger()).finish_non_exhaustive()
    }
}

/// The line of JSON that every reply begins with.
pub(super) fn line(answer: Result<Value, String>) -> Vec<u8> {
    let line = answer.map_or_else(|it| json!({ "error": it }), |it| json!({ "answer": it }));
    format!("{line}\n").into_bytes()
}

fn launch(launcher: &Launcher, header: &Header, shelf: &Rc<Shelf>) -> Debugger {
    let until = header.until.unwrap_or(Time::FOREVER);
    let (launcher, header, shelf) = (launcher.clone(), header.clone(), shelf.clone());
    let debugger = Debugger::new(move |builder| {
        let builder = builder.seed(header.seed).replication(header.replication);
        let builder = header.warmup.into_iter().fold(builder, SimBuilder::warmup);
        let builder = header.stall_limit.into_iter().fold(builder, SimBuilder::stall_limit);
        let builder = header.parameters.iter().fold(builder, |it, (key, to)| it.param(key, to));
        launcher(builder.observer(shelf.begin(&header)))
    });
    debugger.until(until)
}

/// No other command is heard during a step, so it must be short.
fn step(events: u64) -> Result<u64, String> {
    let refusal = || format!("a step may take at most {LONGEST_STEP} events; run to a breakpoint");
    (events <= LONGEST_STEP).then_some(events).ok_or_else(refusal)
}

fn room(kept: usize, what: &str) -> Result<(), String> {
    (kept < MOST_KEPT)
        .then_some(())
        .ok_or_else(|| format!("a run may have only {MOST_KEPT} {what}"))
}

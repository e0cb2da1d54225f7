//! What an observer hears.

use std::fmt::{self, Debug};
use std::panic::Location;

use crate::executor::Owner;
use crate::{Entity, Point, ProcessId, Time};

type Line = &'static Location<'static>;

/// One thing that happened.
#[derive(Debug)]
#[non_exhaustive]
pub struct Record<'a> {
    /// When.
    pub time: Time,
    /// The event during which it happened, counted from 1. Building the model and starting its
    /// first processes are event 0.
    pub event: u64,
    /// The number of the region in which it happened, from 1; or 0 if in none.
    pub region: u32,
    /// The process that was running, if any.
    pub process: Option<ProcessId>,
    /// What.
    pub what: Happening<'a>,
}

/// The things that happen. Each displays as a phrase whose subject is the record's process.
#[derive(Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's sentence names its fields")]
pub enum Happening<'a> {
    /// An event begins, for this `cause`.
    Event { cause: Cause },
    /// An `entity` is made.
    Creates { entity: Entity },
    /// An `entity` is given a position `x`, `y` and perhaps `z`.
    Places { entity: Entity, x: f64, y: f64, z: Option<f64> },
    /// An `entity` sets out from the start of a `path`, and is `due` at its end.
    Glides { entity: Entity, path: &'a [Point], due: Time },
    /// An `entity` leaves the diagram.
    Hides { entity: Entity },
    /// An `entity` is to be drawn as a line along a `path`.
    Stretches { entity: Entity, path: &'a [Point] },
    /// An `entity` holds an `amount` of its `capacity`, which changes at a `rate` from now on.
    Fills { entity: Entity, amount: f64, capacity: f64, rate: f64 },
    /// An `entity` has a ring of this `radius` round it until it is `due` to go.
    Rings { entity: Entity, radius: f64, due: Time },
    /// An `entity` is given an `icon`, perhaps for one `state` only. That is the name of a built-in
    /// one, or the media type of the `image`.
    Wears { entity: Entity, state: Option<&'a str>, icon: &'a str, image: Option<&'a [u8]> },
    /// An `entity` enters a `state`.
    Enters { entity: Entity, state: &'a str },
    /// An `entity` shows a new `value` under a `name`.
    Shows { entity: Entity, name: &'a str, value: &'a str },
    /// The `port` of the entity `from` is linked `to` an inbox, or its `delay` or being `up` changes.
    Links { from: Entity, port: &'a str, to: InboxId, delay: Time, up: bool },
    /// The link from the `port` of the entity `from` is to be drawn `via` these points.
    Bends { from: Entity, port: &'a str, via: &'a [(f64, f64)] },
    /// The link from the `port` of the entity `from` is to be drawn as a curve.
    Curves { from: Entity, port: &'a str },
    /// A `process` is spawned at a `location`.
    Spawns { process: ProcessId, location: Line },
    /// The process starts or carries on.
    Resumes,
    /// The process begins to wait `on` something at a `location`. In a race there are several.
    Waits { on: Awaited, location: Line },
    /// A `process` is woken, by the record's process or by the event itself.
    Wakes { process: ProcessId },
    /// A `process` is interrupted.
    Interrupts { process: ProcessId },
    /// A `process` is killed.
    Kills { process: ProcessId },
    /// The process ends, by returning or by being `killed`.
    Ends { killed: bool },
    /// An action is scheduled at a `location`, to be `due` later.
    Schedules { due: Time, location: Line },
    /// A `message` with this `content` is sent `from` an entity, perhaps through a `port`, `to` an
    /// inbox where it is `due`, by the call at `location`.
    Sends {
        message: MessageId,
        content: &'a dyn Debug,
        from: Option<Entity>,
        port: Option<&'a str>,
        to: InboxId,
        due: Time,
        location: Line,
    },
    /// This `content`, which is no message, passes along the link from the `port` of the entity
    /// `from` `to` an inbox. It is `due` at the far end now or later.
    HandsOver { content: &'a dyn Debug, from: Entity, port: &'a str, to: InboxId, due: Time },
    /// The broken `port` of the entity `from` drops `content` that was sent `to` an inbox.
    Loses { content: &'a dyn Debug, from: Entity, port: &'a str, to: InboxId },
    /// A `message` is cancelled on its way.
    Cancels { message: MessageId },
    /// A `message` joins the deferred queue of an `inbox`.
    Defers { message: MessageId, inbox: InboxId },
    /// A `message` with this `content`, sent `from` an entity, is taken from an `inbox`.
    Receives { message: MessageId, content: &'a dyn Debug, from: Option<Entity>, inbox: InboxId },
    /// A `message` with this `content` is put back in an `inbox`.
    PutsBack { message: MessageId, content: &'a dyn Debug, inbox: InboxId },
    /// Something is done with a `part`, such as a resource; the `text` says what.
    Uses { part: &'a str, text: fmt::Arguments<'a> },
    /// A `quantity` of a `part`, such as a line's length, has a new `value`.
    Measures { part: &'a str, quantity: &'a str, value: f64 },
    /// The model writes `text` with `trace!` at a `location`.
    Notes { text: fmt::Arguments<'a>, location: Line },
    /// The model calls `breakpoint()` at a `location`.
    Breakpoint { location: Line },
    /// This `change` is made from outside.
    Intervenes { change: &'a crate::Change },
    /// The kernel warns, with this `text`.
    Warning { text: &'a str },
}

impl Happening<'_> {
    /// Whether it says only how something is drawn, and so has no place in a log.
    pub fn is_drawing(&self) -> bool {
        use Happening::*;
        matches!(
            self,
            Places { .. }
                | Glides { .. }
                | Hides { .. }
                | Stretches { .. }
                | Fills { .. }
                | Rings { .. }
                | Wears { .. }
                | Bends { .. }
                | Curves { .. }
        )
    }
}

/// What an event is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The hold or timeout of this process is over.
    Timer(Option<ProcessId>),
    /// A message arrives.
    Message {
        /// Which.
        message: MessageId,
        /// Where.
        inbox: InboxId,
    },
    /// The action that was scheduled at this line runs.
    Action(Line),
    /// A change is made from outside.
    Intervention,
}

/// What a process waits on. It displays as a phrase such as "waits for a message in cpu.in".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Awaited {
    /// This time.
    Time(Time),
    /// A message.
    Message {
        /// Where.
        inbox: InboxId,
        /// Whether it ignores deferred messages, as `wait` and `wait_for` do.
        arrivals_only: bool,
    },
    /// The end of this process.
    End(ProcessId),
    /// An interrupt, beside whatever else it waits on.
    Interrupt,
    /// A `wait_until` condition.
    Condition,
    /// Its turn at a [`Part`](crate::extend::Part).
    Part {
        /// The part's name.
        name: String,
        /// The words that follow "waits for", as in "2 units of tellers".
        what: String,
    },
}

/// Ties together the records of one message. It may be used again once the message is gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MessageId(u32, u32, u32);

impl MessageId {
    pub(crate) fn new(region: u32, source: u32, letter: u32) -> MessageId {
        MessageId(region, source, letter)
    }
}

/// The name of an inbox. It displays as `entity.inbox`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InboxId {
    entity: Entity,
    label: u32,
}

impl InboxId {
    pub(crate) fn new(owner: Owner, index: u32, label: u32) -> InboxId {
        InboxId { entity: Entity { owner, index }, label }
    }

    /// The entity that has the inbox.
    pub fn entity(self) -> Entity {
        self.entity
    }

    /// The inbox's own name.
    pub fn name(self) -> String {
        self.label().to_string()
    }

    /// The inbox's own name, to print without allocating.
    pub fn label(self) -> impl fmt::Display {
        Label(self)
    }
}

struct Label(InboxId);

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let InboxId { entity, label } = self.0;
        let written = entity.owner.visit(|it| f.pad(it.entities.borrow().label_text(label)));
        written.unwrap_or_else(|| f.pad("inbox"))
    }
}

impl fmt::Display for InboxId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.entity, self.label())
    }
}

impl Debug for InboxId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Awaited {
    pub(crate) fn part_name(&self) -> Option<&str> {
        if let Awaited::Part { name, .. } = self { Some(name) } else { None }
    }
}

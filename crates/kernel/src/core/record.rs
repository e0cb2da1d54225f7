//! What an observer hears, and the one description of each kind of record.
//!
//! The table below yields the enums here and those that a trace is read into, each line of a trace,
//! the fingerprint, and the wording in every tool. An entry has these parts:
//!
//! | part | gives |
//! |---|---|
//! | `Name { field: Type }` | the variant that an observer hears |
//! | `=> "kind" { key: Type }` | the keys in a trace, in order, and the variant that they are read into |
//! | `key: Type as "module"` | the serde module of `holdup-trace` that reads the key |
//! | `key: Type = value` | the key's value, where that is not the field of the same name |
//! | `(key: Enum)` | in place of keys, another enum of the table, whose kind is that key's value |
//! | `at field` | the line of the model, which a trace has as `at` |
//! | `hash 7` | the byte that begins the record in a fingerprint; the fields follow in order |
//! | `hash 7 [values]` | the same, with these values in place of the fields |
//! | `drawing true` | that it says only how something is drawn |
//! | `says "{key}" if key, "…"` | the phrases, of which the first that applies is used |
//!
//! A released entry must keep its keys and its hash, or stored traces and fingerprints stop matching.
//! It keeps its place too, so new entries go in a last group of `both`, `live` and `stored`.

use std::fmt::{self, Debug};
use std::panic::Location;

use super::{Entity, Owner, Point, ProcessId, Time};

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

/// The table of records. `__records!(live Cause => then [head])` calls `then!` with the head and
/// the entries of `Cause` that an observer hears; `stored` gives those that a trace is read into.
///
/// For Holdup's own crates: it may change in any release.
#[doc(hidden)]
#[macro_export]
macro_rules! __records {
    ($side:ident Happening => $then:ident $head:tt) => { $crate::__records! { @$side $then $head both {
        /// An event begins, for this cause.
        Event { cause: Cause } => "event" (cause: Cause), hash, says "{cause}";

        /// An `entity` is made.
        Creates { entity: Entity } => "creates" { entity: String },
            hash 4 [format_args!("{entity}")], says "creates {entity}";

        /// An `entity` is given a position `x`, `y` and perhaps `z`.
        Places { entity: Entity, x: f64, y: f64, z: Option<f64> }
            => "places" { entity: String, x: f64, y: f64, z: Option<f64> },
            hash 5, drawing true,
            says "places {entity} at {x}, {y}, {z}" if z, "places {entity} at {x}, {y}";

        /// An `entity` sets out from the start of a `path`, and is `due` at its end. Each point has
        /// two or three numbers.
        Glides { entity: Entity, path: &'a [Point], due: Time }
            => "glides" { entity: String, path: Vec<Vec<f64>>, due: Time as "ticks" },
            hash 44, drawing true, says "moves {entity} until {due}";

        /// An `entity` leaves the diagram.
        Hides { entity: Entity } => "hides" { entity: String },
            hash 45, drawing true, says "hides {entity}";

        /// An `entity` is to be drawn as a line along a `path`.
        Stretches { entity: Entity, path: &'a [Point] }
            => "stretches" { entity: String, path: Vec<Vec<f64>> },
            hash 46, drawing true, says "draws {entity} as a line";

        /// An `entity` holds an `amount` of its `capacity`, which changes at a `rate` from now on.
        /// A trace leaves out an infinite capacity.
        Fills { entity: Entity, amount: f64, capacity: f64, rate: f64 }
            => "fills" {
                entity: String, amount: f64,
                capacity: Option<f64> = capacity.is_finite().then_some(*capacity), rate: f64
            },
            hash 47, drawing true, says "shows {entity} holding {amount}, changing at {rate}";

        /// An `entity` has a ring of this `radius` round it until it is `due` to go.
        Rings { entity: Entity, radius: f64, due: Time }
            => "rings" { entity: String, radius: f64, due: Time as "ticks" },
            hash 48, drawing true, says "rings {entity} at a radius of {radius}";

        /// An `entity` is given an `icon`, perhaps for one `state` only. That is the name of a
        /// built-in one, or the media type of an image. A trace has an image as a `data:` address.
        Wears { entity: Entity, state: Option<&'a str>, icon: &'a str, image: Option<&'a [u8]> }
            => "wears" { entity: String, state: Option<String>, icon: String = Icon(icon, *image) },
            hash 40, drawing true,
            says "gives {entity} an icon for {state}" if state, "gives {entity} an icon";

        /// An `entity` enters a `state`.
        Enters { entity: Entity, state: &'a str } => "enters" { entity: String, state: String },
            hash 6, says "sets {entity} to {state}";

        /// An `entity` shows a new `value` under a `name`.
        Shows { entity: Entity, name: &'a str, value: &'a str }
            => "shows" { entity: String, name: String, value: String },
            hash 7, says "shows {entity}.{name} = {value}";

        /// The `port` of the entity `from` is linked to an inbox, or its `delay` or being `up` changes.
        Links { from: Entity, port: &'a str, to: InboxId, delay: Time, up: bool }
            => "links" {
                from: String, port: String, to: String = to.entity(), inbox: String = to,
                delay: Time as "ticks", up: bool
            },
            hash 8 [from, port, format_args!("{to}"), delay, up],
            says "links {from}.{port} to {to}.{inbox} with delay {delay}" if up,
                "breaks {from}.{port}";

        /// The link from the `port` of the entity `from` is to be drawn `via` these points.
        Bends { from: Entity, port: &'a str, via: &'a [(f64, f64)] }
            => "bends" { from: String, port: String, via: Vec<(f64, f64)> },
            hash 41, drawing true, says "bends {from}.{port}";

        /// The link from the `port` of the entity `from` is to be drawn as a curve.
        Curves { from: Entity, port: &'a str } => "curves" { from: String, port: String },
            hash 42, drawing true, says "curves {from}.{port}";

        /// A process is spawned, perhaps as part of an entity.
        Spawns { process: ProcessId, location: Line }
            => "spawns" { target: String = process, entity: Option<String> = process.entity() }
            at location,
            hash 9 [format_args!("{process}"), process.entity()], says "spawns {target}";

        /// The record's process starts or carries on.
        Resumes => "resumes", hash 10, says "runs";

        /// The record's process begins to wait on something. In a race there are several.
        Waits { on: Awaited, location: Line } => "waits" (on: Awaited) at location,
            hash 11, says "{on}";

        /// A process is woken, by the record's process or by the event itself.
        Wakes { process: ProcessId } => "wakes" { target: String = process },
            hash 12, says "wakes {target}";

        /// A process is interrupted.
        Interrupts { process: ProcessId } => "interrupts" { target: String = process },
            hash 13, says "interrupts {target}";

        /// A process is killed.
        Kills { process: ProcessId } => "kills" { target: String = process },
            hash 14, says "kills {target}";

        /// The record's process ends, by returning or by being `killed`.
        Ends { killed: bool } => "ends" { killed: bool },
            hash 15, says "is killed" if killed, "ends";

        /// An action is scheduled, to be `due` later.
        Schedules { due: Time, location: Line } => "schedules" { due: Time as "ticks" } at location,
            hash 16, says "schedules an action for {due}";

        /// A `message` with this `content` is sent `from` an entity, perhaps through a `port`, to an
        /// inbox where it is `due`.
        Sends {
            message: MessageId, content: &'a dyn Debug, from: Option<Entity>, port: Option<&'a str>,
            to: InboxId, due: Time, location: Line
        }
            => "sends" {
                message: u64 = NewMessage(*message), content: String, from: Option<String>,
                port: Option<String>, to: String = to.entity(), inbox: String = to,
                due: Time as "ticks"
            } at location,
            hash 17, says "sends {content} to {to}.{inbox}, due at {due}";

        /// This `content`, which is no message, passes along the link from the `port` of the entity
        /// `from` to an inbox. It is `due` at the far end now or later.
        HandsOver { content: &'a dyn Debug, from: Entity, port: &'a str, to: InboxId, due: Time }
            => "hands_over" {
                content: String, from: String, port: String, to: String = to.entity(),
                inbox: String = to, due: Time as "ticks"
            },
            hash 43 [content, from, port, due], says "hands {content} over to {to}";

        /// The broken `port` of the entity `from` drops `content` that was sent to an inbox.
        Loses { content: &'a dyn Debug, from: Entity, port: &'a str, to: InboxId }
            => "loses" {
                content: String, from: String, port: String, to: String = to.entity(),
                inbox: String = to
            },
            hash 18 [content, from, port],
            says "sends {content}, which is lost because {from}.{port} is down";

        /// A `message` is cancelled on its way.
        Cancels { message: MessageId } => "cancels" { message: u64 },
            hash 19, says "cancels a message";

        /// A `message` joins the deferred queue of an `inbox`.
        Defers { message: MessageId, inbox: InboxId }
            => "defers" { message: u64, to: String = inbox.entity(), inbox: String },
            hash 20, says "a message is deferred in {to}.{inbox}";

        /// A `message` with this `content`, sent `from` an entity, is taken from an `inbox`.
        Receives { message: MessageId, content: &'a dyn Debug, from: Option<Entity>, inbox: InboxId }
            => "receives" {
                message: u64, content: String, from: Option<String>, to: String = inbox.entity(),
                inbox: String
            },
            hash 21, says "receives {content} from {from}" if from, "receives {content}";

        /// A `message` with this `content` is put back in an `inbox`. A trace gives it a new number.
        PutsBack { message: MessageId, content: &'a dyn Debug, inbox: InboxId }
            => "puts_back" {
                message: u64 = NewMessage(*message), content: String, to: String = inbox.entity(),
                inbox: String
            },
            hash 22, says "puts {content} back in {to}.{inbox}";

        /// Something is done with a `part`, such as a resource; the `text` says what.
        Uses { part: &'a str, text: fmt::Arguments<'a> }
            => "uses" { part: String = PartName(part), text: String },
            hash 23, says "{text}";

        /// A `quantity` of a `part`, such as a queue's length, has a new `value`.
        Measures { part: &'a str, quantity: &'a str, value: f64 }
            => "measures" { part: String = PartName(part), quantity: String, value: f64 as "float" },
            hash 24, says "{part}.{quantity} is {value}";

        /// The model writes `text` with `trace!`.
        Notes { text: fmt::Arguments<'a>, location: Line } => "notes" { text: String } at location,
            hash 25, says "notes \"{text}\"";

        /// The model calls `breakpoint()`.
        Breakpoint { location: Line } => "breakpoint" at location,
            hash 26, says "reaches the breakpoint at {at}" if at, "reaches a breakpoint";
    } live {
        /// This `change` is made from outside. A trace has it as a note.
        Intervenes { change: &'a $crate::Change }
            => "notes" { text: String = format_args!("intervention: {change}") },
            hash 28 [format_args!("{change}")], says "{text}";
    } stored {} both {
        /// The kernel warns, with this `text`.
        Warning { text: &'a str } => "warning" { text: String },
            // The text may quote places in the source.
            hash 27 [], says "warning: {text}";
    } live {} stored {
        /// The run is over. This is the last record, unless the program was killed first.
        Closes => "closes" (ending: Closing), hash, says "{ending}";
    } } };

    ($side:ident Cause => $then:ident $head:tt) => { $crate::__records! { @$side $then $head both {
        /// The hold or timeout of a process is over.
        Timer(process: Option<ProcessId>) => "timer" { target: Option<String> = process },
            hash 1, says "the hold of {target} ends" if target, "a hold ends";

        /// A `message` arrives in an `inbox`.
        Message { message: MessageId, inbox: InboxId }
            => "message" { message: u64, to: String = inbox.entity(), inbox: String },
            hash 2, says "a message arrives in {to}.{inbox}";

        /// An action runs, which was scheduled at a line of the model.
        Action(location: Line) => "action" at location,
            hash 3, says "the action scheduled at {at} runs" if at, "a scheduled action runs";
    } live {
        /// A change is made from outside. A trace has it as an action with no place.
        Intervention => "action", hash 3, says "a change is made from outside";
    } stored {} } };

    ($side:ident Awaited => $then:ident $head:tt) => { $crate::__records! { @$side $then $head both {
        /// A time.
        Time(due: Time) => "time" { due: Time as "ticks" },
            hash 1, says "holds until {due}" if due, "holds for ever";

        /// A message in an `inbox`. With `arrivals_only` it ignores deferred messages, as `wait` and
        /// `wait_for` do.
        Message { inbox: InboxId, arrivals_only: bool }
            => "message" { to: String = inbox.entity(), inbox: String, arrivals_only: bool },
            hash 2,
            says "waits for a new message in {to}.{inbox}" if arrivals_only,
                "waits for a message in {to}.{inbox}";

        /// The end of a process.
        End(process: ProcessId) => "end" { target: String = process },
            hash 3, says "waits for {target} to end";

        /// An interrupt, beside whatever else it waits on.
        Interrupt => "interrupt", hash 4, says "waits for an interrupt";

        /// A `wait_until` condition.
        Condition => "condition", hash 6, says "waits for a condition";

        /// Its turn at a part, such as a resource. The fields are the part's name, and the words
        /// that follow "waits for", as in "2 units of tellers".
        Part { name: String, what: String }
            => "part" { part: String = PartName(name), text: String = what },
            hash 5, says "waits for {text}";
    } live {} stored {} } };

    (@live $then:ident $head:tt $(both { $($both:tt)* } live { $($live:tt)* } stored $stored:tt)+) => {
        $then! { $head $($($both)* $($live)*)+ }
    };
    (@stored $then:ident $head:tt $(both { $($both:tt)* } live $live:tt stored { $($stored:tt)* })+) => {
        $then! { $head $($($both)* $($stored)*)+ }
    };
}

/// Declares an enum that observers hear.
macro_rules! declare {
    ([$(#[$attribute:meta])* pub enum $enum:ident $(<$lifetime:lifetime>)?] $(
        $(#[$doc:meta])* $name:ident $({ $($field:ident: $type:ty),* })? $(($only:ident: $its:ty))?
        => $kind:literal $({ $($key:ident: $stored:ty $(as $with:literal)? $(= $value:expr)?),* })?
        $(($nested:ident: $inner:ty))? $(at $place:ident)?,
        hash $($tag:literal)? $([$($hashed:expr),*])?, $(drawing $drawing:literal,)?
        says $($phrase:literal $(if $condition:ident)?),+;
    )*) => {
        $(#[$attribute])*
        #[non_exhaustive]
        #[allow(missing_docs, reason = "each variant's sentence names its fields")]
        pub enum $enum $(<$lifetime>)? {
            $($(#[$doc])* $name $({ $($field: $type),* })? $(($its))?,)*
        }
    };
}

__records!(live Happening => declare [
    /// The things that happen. Each displays as a phrase whose subject is the record's process.
    ///
    /// A `location` is the line of the model that did it.
    #[derive(Debug)]
    pub enum Happening<'a>
]);

__records!(live Cause => declare [
    /// What an event is.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Cause
]);

__records!(live Awaited => declare [
    /// What a process waits on. It displays as a phrase such as "waits for a message in cpu.in".
    #[derive(Clone, Debug, PartialEq, Eq)]
    pub enum Awaited
]);

/// Ties together the records of one message. It may be used again once the message is gone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MessageId(u32, u32, u32);

impl MessageId {
    pub(crate) fn new(region: u32, source: u32, key: u32) -> MessageId {
        MessageId(region, source, key)
    }
}

/// The name of an inbox. It displays as `entity.inbox`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InboxId {
    entity: Entity,
    pub(crate) label: u32,
}

impl InboxId {
    pub(crate) fn new(owner: Owner, index: u32, label: u32) -> InboxId {
        InboxId { entity: Entity { owner, index }, label }
    }

    /// The entity that has the inbox.
    pub fn entity(self) -> Entity {
        self.entity
    }
}

impl Awaited {
    pub(crate) fn part_name(&self) -> Option<&str> {
        if let Awaited::Part { name, .. } = self { Some(name) } else { None }
    }
}

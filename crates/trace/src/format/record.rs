//! One thing that happened, with names in place of handles. The kernel's table of records gives
//! the variants.

use std::collections::BTreeMap;

use holdup_kernel::observe::text::{Field, Key, Kind, Value, Visitor, key};
use holdup_kernel::{__records, Time};
use serde::{Deserialize, Serialize};

use super::number::{float, ticks};

/// One line of a trace, after the header. It displays as one line: time, who and what.
///
/// Entities' names are unique in a trace: a second entity named `cpu` is `cpu~2`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// When.
    #[serde(with = "ticks")]
    pub time: Time,
    /// The event during which it happened, counted from 1. Building the model is event 0.
    pub event: u64,
    /// The process that was running, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub process: Option<String>,
    /// The entity that the process belongs to, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub owner: Option<String>,
    /// What.
    #[serde(flatten)]
    pub what: Happening,
    /// The line of the model that did it, as `file:line`, where that is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<String>,
}

/// Declares an enum that a trace is read into, with its keys.
macro_rules! declare {
    ([$(#[$attribute:meta])* pub enum $enum:ident tagged $tag_key:literal] $(
        $(#[$doc:meta])* $name:ident $({ $($field:ident: $type:ty),* })? $(($only:ident: $its:ty))?
        => $kind:literal $({ $($key:ident: $stored:ty $(as $with:literal)? $(= $value:expr)?),* })?
        $(($nested:ident: $inner:ty))? $(at $place:ident)?,
        hash $($tag:literal)? $([$($hashed:expr),*])?, $(drawing $drawing:literal,)?
        says $($phrase:literal $(if $condition:ident)?),+;
    )*) => {
        $(#[$attribute])*
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(tag = $tag_key)]
        #[non_exhaustive]
        #[allow(missing_docs, reason = "each variant's sentence names its fields")]
        pub enum $enum {$(
            $(#[$doc])*
            #[serde(rename = $kind)]
            $name $({$(
                #[serde(skip_serializing_if = "Field::is_absent" $(, with = $with)?)]
                $key: $stored
            ),*})? $(($inner))?,
        )*}

        impl $enum {
            /// The description of each variant, in order.
            pub(crate) const KINDS: &[Kind] = &[$(Kind {
                name: $kind,
                is_drawing: false $(|| $drawing)?,
                phrases: &[$((concat!($(stringify!($condition))?), $phrase)),+],
            }),*];

            fn description(&self) -> &'static Kind {
                enum Index { $($name),* }
                &Self::KINDS[match self { $(Self::$name { .. } => Index::$name as usize),* }]
            }
        }

        impl Field for $enum {
            fn visit(&self, key: Key, visitor: &mut impl Visitor) {
                visitor.value(key, Value::Kind(self.description()));
                match self {
                    $(Self::$name $({ $($key),* })? $(($nested))? => {
                        $($($key.visit(key!($key), visitor);)*)?
                        $($nested.visit(key!($nested), visitor);)?
                    })*
                }
            }
        }
    };
}

__records!(stored Happening => declare [
    /// The things that happen. Each displays as a phrase whose subject is the record's process.
    ///
    /// A `target` is the process that it is done to. A `message` is a number that is unique in the
    /// run. An `inbox` belongs to the entity `to`.
    pub enum Happening tagged "kind"
]);

__records!(stored Cause => declare [
    /// What an event is. A `target` is a process, and an `inbox` belongs to the entity `to`.
    pub enum Cause tagged "cause"
]);

__records!(stored Awaited => declare [
    /// What a process waits on. A `target` is a process, and an `inbox` belongs to the entity `to`.
    pub enum Awaited tagged "on"
]);

impl Happening {
    /// The record's `kind`, as the file spells it.
    pub fn kind(&self) -> &'static str {
        self.description().name
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Closing {
    /// Why it ended.
    pub ending: Ending,
    /// Every parameter that the model read, with its value.
    #[serde(default)]
    pub parameters: BTreeMap<String, String>,
    /// The failure or the deadlock, if there was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Failure>,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Ending {
    /// No events were left.
    Drained,
    /// The time limit was reached.
    Reached,
    /// The model called `stop`.
    Stopped,
    /// It was cut short from outside, as by Ctrl-C.
    Paused,
    /// No events were left, and some processes wait for each other.
    Deadlocked,
    /// The model panicked or failed.
    Failed,
}

/// What went wrong in a run. The place, if known, is the record's `at`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// What happened.
    pub message: String,
    /// The process that was running, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub process: Option<String>,
}

impl Ending {
    /// The description of each variant, in order.
    pub(super) const KINDS: &[Kind] = &[
        ending("drained", &[("", "the run ends with no events left")]),
        ending("reached", &[("", "the run reaches its time limit")]),
        ending("stopped", &[("", "the model stops the run")]),
        ending("paused", &[("", "the run is cut short")]),
        ending("deadlocked", &[("", "the run ends in deadlock")]),
        ending("failed", &[("", "the run fails")]),
    ];
}

const fn ending(name: &'static str, phrases: &'static [(&str, &str)]) -> Kind {
    Kind { name, is_drawing: false, phrases }
}

impl Field for Closing {
    fn visit(&self, key: Key, visitor: &mut impl Visitor) {
        fn json(value: &impl Serialize) -> String {
            serde_json::to_string(value).expect("a record is plain data")
        }
        visitor.value(key, Value::Kind(&Ending::KINDS[self.ending as usize]));
        visitor.value(key!(parameters), Value::Json(&json(&self.parameters)));
        if let Some(error) = &self.error {
            visitor.value(key!(error), Value::Json(&json(error)));
        }
    }
}

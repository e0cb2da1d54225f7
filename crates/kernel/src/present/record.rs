//! A record as keys and values, and those in plain words, the same in every tool.
//!
//! For Holdup's own crates: it may change in any release.

use std::fmt::{self, Arguments, Debug, Formatter, Result};
use std::panic::Location;

use crate::core::{
    Awaited, Cause, Entity, Happening, InboxId, MessageId, Place, Point, ProcessId, Time,
};
use crate::model::Calendar;

/// A kind of record, of cause or of wait, as the table of records describes it.
#[derive(Debug)]
pub struct Kind {
    /// As a trace spells it.
    pub name: &'static str,
    /// Whether it says only how something is drawn.
    pub is_drawing: bool,
    /// Each condition and its phrase. The first applies whose condition is empty, or is a key that
    /// is present and neither false nor for ever. In a phrase, `{key}` stands for that key's value.
    pub phrases: &'static [(&'static str, &'static str)],
}

/// The name of one of a record's values.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    /// As a trace spells it.
    pub name: &'static str,
    /// With its punctuation, as `,"name":`, so that a writer copies it in one step.
    pub json: &'static str,
}

/// Makes a [`Key`].
#[doc(hidden)]
#[macro_export]
macro_rules! __key {
    ($name:ident) => {
        $crate::observe::text::Key {
            name: stringify!($name),
            json: concat!(",\"", stringify!($name), "\":"),
        }
    };
}
pub use __key as key;

/// The value of a key.
#[derive(Clone, Copy, Debug)]
pub enum Value<'a> {
    /// The kind whose keys follow.
    Kind(&'static Kind),
    /// True or false.
    Flag(bool),
    /// A whole number.
    Integer(u64),
    /// Any other number.
    Float(f64),
    /// An instant or a delay.
    Time(Time),
    /// A text.
    Text(&'a str),
    /// A text that is yet to be formatted.
    Format(&'a Arguments<'a>),
    /// A line of the model.
    Place(&'static Location<'static>),
    /// Points in two or three dimensions.
    Path(&'a [Point]),
    /// The same, as they are read from a trace.
    StoredPath(&'a [Vec<f64>]),
    /// Points in two dimensions.
    Bends(&'a [(f64, f64)]),
    /// Anything else, as JSON.
    Json(&'a str),
}

/// Takes a record's keys in order. Unless it overrides their methods, handles come to it as names.
pub trait Visitor {
    /// Takes a plain value.
    fn value(&mut self, key: Key, value: Value<'_>);

    /// Takes an entity.
    fn entity(&mut self, key: Key, entity: Entity) {
        self.value(key, Value::Format(&format_args!("{entity}")));
    }

    /// Takes a process.
    fn process(&mut self, key: Key, process: ProcessId) {
        self.value(key, Value::Format(&format_args!("{process}")));
    }

    /// Takes the name of a part.
    fn part(&mut self, key: Key, name: &str) {
        self.value(key, Value::Text(name));
    }

    /// Takes an image.
    fn image(&mut self, key: Key, media_type: &str, _bytes: &[u8]) {
        self.value(key, Value::Text(media_type));
    }

    /// Takes a message, which has no name. It is new in the record that sends it or puts it back.
    fn message(&mut self, _key: Key, _message: MessageId, _is_new: bool) {}
}

/// What may stand under a key. An enum of the table gives its kind there, and then its own keys.
pub trait Field {
    /// Gives it to a visitor, unless it is absent.
    fn visit(&self, key: Key, visitor: &mut impl Visitor);

    /// Whether a trace leaves the key out.
    fn is_absent(&self) -> bool {
        false
    }
}

impl<T: Field> Field for Option<T> {
    #[inline]
    fn visit(&self, key: Key, visitor: &mut impl Visitor) {
        if let Some(field) = self {
            field.visit(key, visitor);
        }
    }

    fn is_absent(&self) -> bool {
        self.is_none()
    }
}

/// A text that a trace's filter matches, as it does the name of an entity.
struct PartName<'a>(pub &'a str);

/// A message that a trace gives the next number.
struct NewMessage(pub MessageId);

/// A built-in name, or a media type with its image.
struct Icon<'a>(pub &'a str, pub Option<&'a [u8]>);

/// Implements [`Field`] for each type.
macro_rules! fields {
    (|$it:ident, $key:ident, $visitor:ident| $($type:ty => $visit:expr,)*) => {$(
        impl Field for $type {
            #[inline]
            fn visit(&self, $key: Key, $visitor: &mut impl Visitor) {
                let $it = self;
                $visit
            }
        }
    )*};
}

fields! { |it, key, visitor|
    bool => visitor.value(key, Value::Flag(*it)),
    u64 => visitor.value(key, Value::Integer(*it)),
    f64 => visitor.value(key, Value::Float(*it)),
    Time => visitor.value(key, Value::Time(*it)),
    &str => visitor.value(key, Value::Text(it)),
    String => visitor.value(key, Value::Text(it)),
    Arguments<'_> => visitor.value(key, Value::Format(it)),
    &dyn Debug => visitor.value(key, Value::Format(&format_args!("{:?}", *it))),
    &[Point] => visitor.value(key, Value::Path(it)),
    Vec<Vec<f64>> => visitor.value(key, Value::StoredPath(it)),
    &[(f64, f64)] => visitor.value(key, Value::Bends(it)),
    Vec<(f64, f64)> => visitor.value(key, Value::Bends(it)),
    Entity => visitor.entity(key, *it),
    ProcessId => visitor.process(key, *it),
    InboxId => visitor.value(key, Value::Format(&format_args!("{}", it.label()))),
    MessageId => visitor.message(key, *it, false),
    NewMessage => visitor.message(key, it.0, true),
    PartName<'_> => visitor.part(key, it.0),
    Icon<'_> => match *it {
        Icon(media_type, Some(bytes)) => visitor.image(key, media_type, bytes),
        Icon(name, None) => visitor.value(key, Value::Text(name)),
    },
}

/// Gives an enum of the table its keys and its wording.
macro_rules! describe {
    ([$enum:ident $(<$lifetime:lifetime>)?] $(
        $(#[$doc:meta])* $name:ident $({ $($field:ident: $type:ty),* })? $(($only:ident: $its:ty))?
        => $kind:literal $({ $($key:ident: $stored:ty $(as $with:literal)? $(= $value:expr)?),* })?
        $(($nested:ident: $inner:ty))? $(at $place:ident)?,
        hash $($tag:literal)? $([$($hashed:expr),*])?, $(drawing $drawing:literal,)?
        says $($phrase:literal $(if $condition:ident)?),+;
    )*) => {
        impl $(<$lifetime>)? $enum $(<$lifetime>)? {
            #[inline]
            fn description(&self) -> &'static Kind {
                match self {
                    $(Self::$name { .. } => &const { Kind {
                        name: $kind,
                        is_drawing: false $(|| $drawing)?,
                        phrases: &[$((concat!($(stringify!($condition))?), $phrase)),+],
                    } },)*
                }
            }
        }

        impl $(<$lifetime>)? Field for $enum $(<$lifetime>)? {
            fn visit(&self, key: Key, visitor: &mut impl Visitor) {
                match self {
                    $(Self::$name $({ $($field),* })? $(($only))? => {
                        visitor.value(key, Value::Kind(self.description()));
                        $($({
                            $(let $key = $value;)?
                            $key.visit(key!($key), visitor);
                        })*)?
                        $($nested.visit(key!($nested), visitor);)?
                        $(visitor.value(key!(at), Value::Place($place));)?
                    })*
                }
            }
        }

        impl $(<$lifetime>)? fmt::Display for $enum $(<$lifetime>)? {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                say_with_dates(self, f)
            }
        }
    };
}

__records!(live Happening => describe [Happening<'a>]);
__records!(live Cause => describe [Cause]);
__records!(live Awaited => describe [Awaited]);

impl Happening<'_> {
    /// Whether it says only how something is drawn, and so has no place in a log.
    pub fn is_drawing(&self) -> bool {
        self.description().is_drawing
    }
}

/// Writes the phrase of an enum of the table, with times as numbers.
pub fn say(what: &impl Field, f: &mut Formatter<'_>) -> Result {
    Wording { what, calendar: || None }.write("kind", f)
}

/// The same, but what is `due` is a date if the running simulation has a calendar.
fn say_with_dates(what: &impl Field, f: &mut Formatter<'_>) -> Result {
    Wording { what, calendar: Calendar::current }.write("kind", f)
}

/// Fills in phrases. The page does the same in `run/words.js`.
struct Wording<'a, T> {
    what: &'a T,
    calendar: fn() -> Option<Calendar>,
}

impl<T: Field> Wording<'_, T> {
    /// Writes the value of a key. A misspelt key shows as itself.
    fn write(&self, name: &str, f: &mut Formatter<'_>) -> Result {
        let written = self.with(name, |value| match value {
            Value::Kind(kind) => self.write_phrase(kind, f),
            Value::Flag(flag) => write!(f, "{flag}"),
            Value::Integer(number) => write!(f, "{number}"),
            Value::Float(number) => write!(f, "{number}"),
            Value::Time(time) if name == "due" => f.write_str(&time.as_date((self.calendar)())),
            Value::Time(time) => write!(f, "{time}"),
            Value::Text(text) | Value::Json(text) => f.write_str(text),
            Value::Format(text) => f.write_fmt(*text),
            Value::Place(location) => write!(f, "{}", Place::from(location)),
            Value::Path(_) | Value::StoredPath(_) | Value::Bends(_) => f.write_str("a path"),
        });
        written.unwrap_or_else(|| write!(f, "{{{name}}}"))
    }

    fn write_phrase(&self, kind: &Kind, f: &mut Formatter<'_>) -> Result {
        let is_set = |it: Value<'_>| !matches!(it, Value::Flag(false) | Value::Time(Time::FOREVER));
        let applies = |name: &str| name.is_empty() || self.with(name, is_set) == Some(true);
        let phrase = kind.phrases.iter().find(|it| applies(it.0)).map_or(kind.name, |it| it.1);
        // Words and keys alternate.
        phrase.split(['{', '}']).enumerate().try_for_each(|(index, part)| {
            if index % 2 == 0 { f.write_str(part) } else { self.write(part, f) }
        })
    }

    /// Calls a function with the value of a key, if that is present.
    fn with<R>(&self, name: &str, mut function: impl FnMut(Value<'_>) -> R) -> Option<R> {
        let mut result = None;
        let found = &mut |value: Value<'_>| result = Some(function(value));
        self.what.visit(key!(kind), &mut Search { name, found });
        result
    }
}

struct Search<'a> {
    name: &'a str,
    found: &'a mut dyn FnMut(Value<'_>),
}

impl Visitor for Search<'_> {
    fn value(&mut self, key: Key, value: Value<'_>) {
        if key.name == self.name {
            (self.found)(value);
        }
    }
}

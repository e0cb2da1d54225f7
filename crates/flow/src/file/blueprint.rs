//! A model as plain data: checked, in the model's own unit, with scripts run and sub-models
//! flattened. Building, generation and the designer all start from here.

use std::path::PathBuf;
use std::sync::Arc;

use holdup::Calendar;
use holdup::variate::{Arrivals, Variate};

use crate::catalogue::{Key, Kind, Section};
use crate::script::{Binding, Expression};
use crate::unit::Unit;

/// Everything that a model file describes, for one choice of its parameters.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Blueprint {
    /// The `[run]` table.
    pub run: Run,
    /// The top file's parameters, in the order written.
    pub parameters: Vec<Parameter>,
    /// Nodes and what they share, section by section: a file's own, then those of its sub-models.
    pub things: Vec<Thing>,
    /// Links, whose settings are `catalogue::LINKS`'s keys bar `from` and `to`.
    pub links: Vec<Link>,
    /// Triggers, whose settings are `catalogue::TRIGGERS`'s keys bar `from` and `to`.
    pub triggers: Vec<Link>,
}

/// How a model is run, unless flags say otherwise. Times are in `unit`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The unit of the clock and of reports.
    pub unit: Option<Unit>,
    /// The dates of the run, if it has a `start`.
    pub calendar: Option<Calendar>,
    /// When a run ends.
    pub until: Option<f64>,
    /// When statistics start afresh.
    pub warmup: Option<f64>,
    /// How many runs are made.
    pub replications: Option<u64>,
    /// The seed of the random streams.
    pub seed: Option<u64>,
    /// The most items that may be in the network at once.
    pub item_limit: Option<usize>,
}

/// A parameter, which `--set` and `--sweep` reach.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name.
    pub name: String,
    /// Its value as `--set` would give it, such as `2` or `5 min`.
    pub text: String,
    /// Its value in the model's unit, as expressions see it.
    pub value: Binding,
    /// Whether the blueprint depends on it in a way that no `parameter` field shows: through a
    /// script, a computed count or a part of a value.
    pub is_worked_in: bool,
}

/// A node, or something that nodes share, such as a resource.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Thing {
    /// Its whole name, such as `bank.door`.
    pub name: String,
    /// The section that declares it.
    pub section: &'static Section,
    /// Its entry in the catalogue.
    pub kind: &'static Kind,
    /// What was given for its kind's own keys, in the catalogue's order.
    pub settings: Vec<Setting>,
    /// What was given for the keys that its whole section shares, such as `at` and `icon`.
    pub common: Vec<Setting>,
    /// Whether the top file's TOML declares it, and not a script or a sub-model.
    pub is_own: bool,
    /// The file and the line that declare it.
    pub origin: (String, u32),
}

/// A link or a trigger.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Link {
    /// The index in [`Blueprint::things`] of the node that it leaves.
    pub from: usize,
    /// The index of the node that it leads to.
    pub to: usize,
    /// What else was given, in the catalogue's order.
    pub settings: Vec<Setting>,
    /// Its place in the top file's list, unless a script or a sub-model declares it.
    pub own: Option<usize>,
}

/// A key with its value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Setting {
    /// The key, whose name is also that of the builder's method.
    pub key: &'static Key,
    /// The value.
    pub value: Value,
    /// The parameter of the top file that the whole value comes from, if one does.
    pub parameter: Option<String>,
}

/// The value of the key with this name.
pub fn setting<'a>(settings: &'a [Setting], name: &str) -> Option<&'a Value> {
    settings.iter().find(|it| it.key.name == name).map(|it| &it.value)
}

/// A checked value. The key's [`Form`](crate::catalogue::Form) says which kinds it can be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value {
    /// True or false.
    Flag(bool),
    /// A whole number.
    Integer(i64),
    /// A number, in the model's unit of time, in metres and in tonnes.
    Number(f64),
    /// Text, or the name of a built-in icon.
    Text(String),
    /// One of a key's choices, as the catalogue spells it.
    Choice(&'static str),
    /// A distribution, in the model's unit.
    Variate(Variate),
    /// A table of rates, in the model's unit.
    Arrivals(Arrivals),
    /// A Rhai expression.
    Formula(Arc<Formula>),
    /// The index in [`Blueprint::things`] of a node, or of something that nodes share.
    Thing(usize),
    /// A place in the diagram, with any sub-model's offset added.
    Point(f64, f64),
    /// Such a place, with a height.
    Point3(f64, f64, f64),
    /// An image file, and its bytes.
    Image(PathBuf, Arc<[u8]>),
    /// The times that a CSV file lists, in the model's unit.
    Times(Arc<[f64]>),
    /// The times, in the model's unit, and the values of a series.
    Readings(Arc<[(f64, f64)]>),
    /// A list.
    List(Vec<Value>),
    /// Values under names that the user chose, in the order written.
    Map(Vec<(String, Value)>),
    /// A table with keys of its own, in the catalogue's order.
    Table(Vec<Setting>),
}

/// An expression, with all that its [`Scope`](crate::script::Scope) needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Formula {
    /// The expression, already checked.
    pub expression: Expression,
    /// The name of its random stream, such as `bank.tellers.service`.
    pub stream: String,
    /// What goes before the names of the nodes that it looks at, such as `bank.`.
    pub within: String,
    /// Its file and line, such as `bank.toml:12`.
    pub origin: String,
    /// The parameters that it reads.
    pub inputs: Vec<Input>,
}

/// A parameter that a [`Formula`] reads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// Its name in the expression.
    pub name: String,
    /// Its value.
    pub value: Binding,
    /// The parameter of the top file that the value comes from, if one does.
    pub parameter: Option<String>,
}

impl Value {
    /// The number, if it is a fixed one.
    pub fn number(&self) -> Option<f64> {
        match self {
            Value::Integer(whole) => Some(*whole as f64),
            Value::Number(number) => Some(*number),
            _ => None,
        }
    }

    /// The text, or the choice.
    pub fn text(&self) -> Option<&str> {
        match self {
            Value::Text(text) => Some(text),
            Value::Choice(choice) => Some(choice),
            _ => None,
        }
    }
}

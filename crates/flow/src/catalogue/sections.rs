//! The sections of a model file, and the keys that belong to no one kind.

use super::kind::{AT, ICON, TIME};
use super::nodes::{KINDS, RESOURCE};
use super::{Form, Key, Section, Shape, bulk, key, vehicles, world};

/// The version of the format that this program reads and writes.
pub const VERSION: i64 = 1;

/// The keys that come before any section.
pub static TOP: &[Key] = &[
    key("version", Form::Integer(1, VERSION), "The version of the format.").required(),
    key("script", Form::Text, "A Rhai script that adds to the model, or its `.rhai` file's path."),
];

/// Every section. Things are built in this order.
pub static SECTIONS: &[&Section] = &[
    &RUN,
    &PARAMETERS,
    &RESOURCES,
    &world::SERIES,
    &bulk::STOCKS,
    &bulk::EQUIPMENT,
    &bulk::FEEDS,
    &vehicles::YARDS,
    &vehicles::JUNCTIONS,
    &vehicles::TRACKS,
    &vehicles::BERTHS,
    &vehicles::CHANNELS,
    &world::THRESHOLDS,
    &world::DOWNTIMES,
    &NODES,
    &LINKS,
    &MODELS,
    &TRIGGERS,
];

const MOMENT: Form = Form::Moment(&TIME);
const NODE: Form = Form::Reference(&["nodes"]);

/// `[run]`.
pub static RUN: Section = Section {
    name: "run",
    noun: "run",
    doc: "How the model is run, unless flags say otherwise.",
    shape: Shape::Table,
    keys: &[
        key("unit", Form::Unit, "The unit of the clock and of reports."),
        key(
            "start",
            Form::Date,
            "The date at time 0. With it, reports and the debugger show dates.",
        ),
        key("until", MOMENT, "When a run ends, if its events have not run out."),
        key("warmup", MOMENT, "When statistics start afresh.").or("0"),
        key("replications", Form::Integer(1, 1_000_000), "How many runs are made.").or("1"),
        key("seed", Form::Integer(0, i64::MAX), "The seed of the random streams.").or("1"),
        key(
            "item_limit",
            Form::Integer(1, 1_000_000_000),
            "The most items that may be in the network at once. One more stops the run.",
        )
        .or("1000000"),
    ],
    kinds: &[],
};

/// `[parameters]`.
pub static PARAMETERS: Section = Section {
    name: "parameters",
    noun: "parameter",
    doc: "Named values, which `\"$name\"` stands for and `--set` and `--sweep` change.",
    shape: Shape::Values,
    keys: &[],
    kinds: &[],
};

static RESOURCES: Section = Section {
    name: "resources",
    noun: "resource",
    doc: "Things that items seize and release, and that several nodes may share.",
    shape: Shape::Named,
    keys: &[],
    kinds: &[RESOURCE],
};

/// `[nodes.NAME]`.
pub static NODES: Section = Section {
    name: "nodes",
    noun: "node",
    doc: "The places that items pass through.",
    shape: Shape::Named,
    keys: &[
        AT,
        ICON,
        key(
            "route",
            Form::Choice {
                rust: "Route",
                choices: &["probability", "condition", "shortest_line", "in_turn"],
            },
            "How an item chooses a link: by condition if a link has one, or else by probability.",
        ),
    ],
    kinds: KINDS,
};

/// `[[links]]`.
pub static LINKS: Section = Section {
    name: "links",
    noun: "link",
    doc: "The ways from one node to the next.",
    shape: Shape::List,
    keys: &[
        key("from", NODE, "The node that items leave.").required(),
        key("to", NODE, "The node that they go to.").required(),
        key("exit", Form::Text, "The side exit that it serves, such as `reneged`."),
        key("probability", Form::Probability, "Its share. Links with none share what is left."),
        key("when", Form::Condition, "Which items take it. A link with none takes the rest."),
        key("via", Form::List(&Form::Point), "The points at which it bends."),
        key("curved", Form::Flag, "Whether it is drawn as a curve through them.").or("false"),
    ],
    kinds: &[],
};

/// `[models.NAME]`.
pub static MODELS: Section = Section {
    name: "models",
    noun: "sub-model",
    doc: "Other model files, included under a name that goes before those of their nodes.",
    shape: Shape::Named,
    keys: &[
        key("file", Form::Path, "The model file.").required(),
        key("parameters", Form::Map(&Form::Literal), "Values for its parameters."),
        key("at", Form::Point, "What is added to its places in the diagram.").or("[0, 0]"),
    ],
    kinds: &[],
};

/// `[[triggers]]`.
pub static TRIGGERS: Section = Section {
    name: "triggers",
    noun: "trigger",
    doc: "Departures from one node that set off arrivals at another.",
    shape: Shape::List,
    keys: &[
        key("from", NODE, "The node whose departures count.").required(),
        key("to", NODE, "The node at which a new item arrives.").required(),
        key("probability", Form::Probability, "The chance that a departure sets one off.").or("1"),
    ],
    kinds: &[],
};

const LINE: Form = Form::Integer(0, 1_000_000);
const FILE: Key = key("file", Form::Path, "The CSV file.").required();
const ENCODING: Key =
    key("encoding", Form::Text, "Its code page, such as `windows-1252`, if it is not Unicode.");
const DELIMITER: Key = key("delimiter", Form::Text, "The character between cells.");
const DECIMAL: Key = key(
    "decimal",
    Form::Choice { rust: "Decimal", choices: &["point", "comma"] },
    "The decimal mark.",
);
const UNIT: Key = key("unit", Form::Unit, "The unit of its times, if not that of this model file.");
const FORMAT: Key = key(
    "format",
    Form::Choice {
        rust: "TimeFormat",
        choices: &["elapsed", "time_of_day", "dates", "spreadsheet", "unix"],
    },
    "How its times are written, if that could be mistaken.",
);
const CLOCK: Key =
    key("clock", Form::Text, "The column of times of day, if they are apart from the dates.");
const DATES: Key = key(
    "dates",
    Form::Choice { rust: "DateOrder", choices: &["day_first", "month_first", "year_first"] },
    "How to read a date such as 03/04/2027.",
);
const HEADER: Key = key("header", LINE, "The line that names the columns, or 0 for none.");
const FOOTER: Key = key("footer", LINE, "How many rows at the end, such as totals, are not data.");

/// The keys of a table that names a CSV file of times.
pub static CSV: &[Key] = &[
    FILE,
    key("column", Form::Text, "The column's name, or its number, if there are several.").or("time"),
    UNIT,
    FORMAT,
    CLOCK,
    DATES,
    ENCODING,
    DELIMITER,
    DECIMAL,
    HEADER,
    FOOTER,
];

/// The keys of a table that names the CSV file of a series.
pub static SERIES_CSV: &[Key] = &[
    FILE,
    key("time", Form::Text, "The name or number of the column of dates or times.").or("1"),
    key("value", Form::Text, "That of the values, if there are several other columns."),
    UNIT,
    FORMAT,
    CLOCK,
    DATES,
    ENCODING,
    DELIMITER,
    DECIMAL,
    HEADER,
    FOOTER,
];

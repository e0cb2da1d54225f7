//! SQLite's maths functions, which the bundled SQLite leaves out. They are computed by `libm`, so
//! an answer is the same on every system.
//!
//! As in SQLite, an argument that is not a number, or is outside the function's domain, gives NULL.

use std::f64::consts::PI;

use rusqlite::Connection;
use rusqlite::functions::{Context, FunctionFlags};
use rusqlite::types::{Value, ValueRef};

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

/// These leave an integer as it is.
const ROUNDING: &[(&str, Unary)] = &[
    ("ceil", libm::ceil),
    ("ceiling", libm::ceil),
    ("floor", libm::floor),
    ("trunc", libm::trunc),
];

const UNARY: &[(&str, Unary)] = &[
    ("sqrt", libm::sqrt),
    ("exp", libm::exp),
    ("ln", |x| libm::log(positive(x))),
    ("log", |x| libm::log10(positive(x))),
    ("log10", |x| libm::log10(positive(x))),
    ("log2", |x| libm::log2(positive(x))),
    ("sin", libm::sin),
    ("cos", libm::cos),
    ("tan", libm::tan),
    ("asin", libm::asin),
    ("acos", libm::acos),
    ("atan", libm::atan),
    ("sinh", libm::sinh),
    ("cosh", libm::cosh),
    ("tanh", libm::tanh),
    ("asinh", libm::asinh),
    ("acosh", |x| if x >= 1.0 { libm::acosh(x) } else { f64::NAN }),
    ("atanh", libm::atanh),
    ("degrees", |x| x * (180.0 / PI)),
    ("radians", |x| x * (PI / 180.0)),
];

const BINARY: &[(&str, Binary)] = &[
    ("pow", libm::pow),
    ("power", libm::pow),
    ("mod", libm::fmod),
    ("atan2", libm::atan2),
    ("log", logarithm),
];

/// Adds the functions to a connection. SQLite turns a result of NaN into NULL.
pub(super) fn register(sql: &Connection) -> rusqlite::Result<()> {
    let flags = FunctionFlags::SQLITE_UTF8
        | FunctionFlags::SQLITE_DETERMINISTIC
        | FunctionFlags::SQLITE_INNOCUOUS;
    for &(name, function) in ROUNDING {
        sql.create_scalar_function(name, 1, flags, move |call| {
            Ok(match number(call, 0) {
                Value::Real(x) => Value::Real(function(x)),
                other => other,
            })
        })?;
    }
    for &(name, function) in UNARY {
        sql.create_scalar_function(name, 1, flags, move |call| Ok(real(call, 0).map(function)))?;
    }
    for &(name, function) in BINARY {
        sql.create_scalar_function(name, 2, flags, move |call| {
            Ok(real(call, 0).zip(real(call, 1)).map(|(x, y)| function(x, y)))
        })?;
    }
    sql.create_scalar_function("pi", 0, flags, |_| Ok(PI))
}

fn positive(x: f64) -> f64 {
    if x > 0.0 { x } else { f64::NAN }
}

fn logarithm(base: f64, x: f64) -> f64 {
    if base == 1.0 { f64::NAN } else { libm::log(positive(x)) / libm::log(positive(base)) }
}

/// An argument as an integer, a real or NULL. Parameters are stored as text, so text that spells a
/// number counts as one.
fn number(call: &Context<'_>, argument: usize) -> Value {
    match call.get_raw(argument) {
        ValueRef::Integer(number) => Value::Integer(number),
        ValueRef::Real(number) => Value::Real(number),
        ValueRef::Text(bytes) => parse(bytes).unwrap_or(Value::Null),
        ValueRef::Null | ValueRef::Blob(_) => Value::Null,
    }
}

fn parse(bytes: &[u8]) -> Option<Value> {
    // Rust would read `inf` and `nan` as numbers, and SQLite does not.
    let text = str::from_utf8(bytes.trim_ascii()).ok();
    let text = text.filter(|text| text.contains(|it: char| it.is_ascii_digit()))?;
    text.parse().map(Value::Integer).or_else(|_| text.parse().map(Value::Real)).ok()
}

fn real(call: &Context<'_>, argument: usize) -> Option<f64> {
    match number(call, argument) {
        Value::Integer(number) => Some(number as f64),
        Value::Real(number) => Some(number),
        _ => None,
    }
}

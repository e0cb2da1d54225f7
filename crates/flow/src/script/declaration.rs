//! Scripts that build a model. Each call of `node`, `link` and the like declares one table of a
//! model file, which is then checked as if it had been written there.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{mem, panic, thread};

use rhai::{Dynamic, Engine, EvalAltResult, Map, NativeCallContext, Position};
use toml_edit::{InlineTable, Value};

use super::Binding;
use super::flaw::{Flaw, Lines, sentence};
use super::function::{BINARY, UNARY, UNITS, unit};
use super::sandbox::{self, Failure, MAX_SCRIPT_BYTES, Meter, halt, number};
use crate::catalogue::{SECTIONS, Shape};

const MAX_DECLARATIONS: usize = 200_000;
/// In the meter's units, for long texts; and in values, for long lists.
const MAX_DECLARED: usize = 12 << 20;
const MAX_DECLARED_VALUES: usize = 1_000_000;
/// Rhai recurses for each call and each level of nesting, with large frames in a debug build.
const STACK_BYTES: usize = 256 << 20;

const JOINING: [(&str, &str); 2] = [("link", "links"), ("trigger", "triggers")];

/// Each section of named tables, after the function that adds to it: the last word of its noun.
fn named() -> impl Iterator<Item = (&'static str, &'static str)> + Clone {
    let sections = SECTIONS.iter().filter(|it| it.shape == Shape::Named);
    sections.map(|it| (it.noun.rsplit([' ', '-']).next().unwrap_or_default(), it.name))
}

/// What a script made.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Script {
    /// In the order of the calls.
    pub declarations: Vec<Declaration>,
    /// The parameters that it read, on which the model's shape may depend.
    pub read: Vec<String>,
    /// The work that it did: Rhai's operations, and the sizes of the values that they used.
    pub operations: u64,
}

/// One table of a model file, as a script declared it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// Where it would be in a file, such as `nodes` or `links`.
    pub section: String,
    /// Its name. Links and triggers have none.
    pub name: Option<String>,
    /// Its keys, in alphabetical order. They have no spans.
    pub keys: InlineTable,
    /// The call, in the script's text.
    pub span: Range<usize>,
}

/// Runs a script, in a model whose unit of time is so many seconds.
pub fn run(
    text: &str,
    unit_seconds: Option<f64>,
    parameters: &[(String, Binding)],
) -> Result<Script, Flaw> {
    if text.len() > MAX_SCRIPT_BYTES {
        let limit = MAX_SCRIPT_BYTES >> 10;
        return Err(Flaw::new(0..0, format!("the script is longer than {limit} KiB")));
    }
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES);
        match thread.spawn_scoped(scope, || interpret(text, unit_seconds, parameters)) {
            Ok(thread) => thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)),
            Err(error) => Err(Flaw::new(0..0, format!("cannot start the script: {error}"))),
        }
    })
}

fn interpret(
    text: &str,
    unit_seconds: Option<f64>,
    parameters: &[(String, Binding)],
) -> Result<Script, Flaw> {
    let lines = Lines::new(text);
    let ledger = Arc::new(Ledger::new());
    let mut engine = sandbox::engine();
    add_variables(&mut engine, &ledger, unit_seconds, parameters);
    add_declarations(&mut engine, &ledger);
    let counter = ledger.clone();
    engine.on_progress(move |count| {
        counter.operations.store(count, Ordering::Relaxed);
        None
    });
    let tree = engine.compile(text).map_err(|error| Flaw::syntax(&error, &lines))?;
    engine.run_ast(&tree).map_err(|error| explain(*error, &lines, &tree, parameters))?;

    let Entries { declarations, read, .. } = mem::take(&mut *ledger.entries());
    let place = |(position, it)| Declaration { span: lines.span(position), ..it };
    let declarations = declarations.into_iter().map(place).collect();
    let operations = ledger.operations.load(Ordering::Relaxed) + ledger.handled.total();
    Ok(Script { declarations, read: read.into_iter().collect(), operations })
}

/// What a running script has done so far.
struct Ledger {
    entries: Mutex<Entries>,
    declared: Meter,
    handled: Meter,
    operations: AtomicU64,
}

#[derive(Default)]
struct Entries {
    declarations: Vec<(Position, Declaration)>,
    values: usize,
    read: BTreeSet<String>,
}

const TOO_MUCH: &str = "the script declares too large a model";

impl Ledger {
    fn new() -> Ledger {
        Ledger {
            entries: Mutex::default(),
            declared: Meter::new(MAX_DECLARED, TOO_MUCH),
            handled: Meter::for_variables(),
            operations: AtomicU64::new(0),
        }
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn declare(
        &self,
        call: &NativeCallContext<'_>,
        section: &str,
        name: Option<&str>,
        mut keys: Map,
        texts: &[(&str, &str)],
    ) -> Result<(), Failure> {
        keys.extend(texts.iter().map(|&(key, text)| (key.into(), text.into())));
        let keys = Dynamic::from_map(keys);
        self.declared.charge(&keys)?;
        self.declared.charge(&[section, name.unwrap_or_default()].concat().into())?;
        let mut entries = self.entries();
        let keys = table(&keys.cast(), &mut entries.values)?;
        if entries.declarations.len() == MAX_DECLARATIONS || entries.values > MAX_DECLARED_VALUES {
            return Err(halt(TOO_MUCH));
        }
        let (section, name) = (section.to_owned(), name.map(str::to_owned));
        let declaration = Declaration { section, name, keys, span: 0..0 };
        entries.declarations.push((call.call_position(), declaration));
        Ok(())
    }
}

/// A key whose value is `()` is left out, so that an `if` with no `else` can set it or not.
fn table(map: &Map, count: &mut usize) -> Result<InlineTable, Failure> {
    let given = map.iter().filter(|(_, it)| !it.is_unit());
    given.map(|(key, it)| Ok((key.as_str(), value(key, it, count)?))).collect()
}

fn value(key: &str, given: &Dynamic, count: &mut usize) -> Result<Value, Failure> {
    *count += 1;
    if let Ok(map) = given.as_map_ref() {
        table(&map, count).map(Value::from)
    } else if let Ok(array) = given.as_array_ref() {
        array.iter().map(|element| value(key, element, count)).collect()
    } else if given.is_string() || given.is_char() {
        Ok(given.to_string().into())
    } else if let Ok(flag) = given.as_bool() {
        Ok(flag.into())
    } else if let Ok(whole) = given.as_int() {
        Ok(whole.into())
    } else if let Ok(real) = given.as_float() {
        Ok(number(real).as_int().map_or(real.into(), Value::from))
    } else {
        Err(halt(format!("`{key}` must be a number, a text, true or false, an array or a map")))
    }
}

fn add_declarations(engine: &mut Engine, ledger: &Arc<Ledger>) {
    /// Registers a function whose arguments become a call of `Ledger::declare`.
    macro_rules! function {
        ($name:expr, |$($argument:ident: $type:ty),*| $($passed:expr),*) => {
            let ledger = ledger.clone();
            engine.register_fn($name, move |call: NativeCallContext<'_>, $($argument: $type),*| {
                ledger.declare(&call, $($passed),*)
            });
        };
    }
    for (function, section) in named() {
        function!(function, |name: &str, keys: Map| section, Some(name), keys, &[]);
    }
    for (function, section) in JOINING {
        function!(
            function,
            |from: &str, to: &str, keys: Map| section,
            None,
            keys,
            &[("from", from), ("to", to)]
        );
        function!(
            function,
            |from: &str, to: &str| section,
            None,
            Map::new(),
            &[("from", from), ("to", to)]
        );
    }
    function!(
        "node",
        |name: &str, kind: &str, keys: Map| "nodes",
        Some(name),
        keys,
        &[("kind", kind)]
    );
    function!("node", |name: &str, kind: &str| "nodes", Some(name), Map::new(), &[("kind", kind)]);
    function!("declare", |section: &str, name: &str, keys: Map| section, Some(name), keys, &[]);
}

/// Charges for each use of a variable, and gives parameters and units where no variable hides them.
fn add_variables(
    engine: &mut Engine,
    ledger: &Arc<Ledger>,
    unit_seconds: Option<f64>,
    parameters: &[(String, Binding)],
) {
    let dynamic = |binding: &Binding| match binding {
        Binding::Number(value) => number(*value),
        Binding::Text(text) => text.into(),
        Binding::Bool(flag) => Dynamic::from_bool(*flag),
        Binding::Variate(variate) => variate.to_string().into(),
    };
    let parameters: BTreeMap<_, _> =
        parameters.iter().map(|(name, binding)| (name.clone(), dynamic(binding))).collect();
    let ledger = ledger.clone();
    #[expect(deprecated, reason = "Rhai's way to mark an API that may change")]
    engine.on_var(move |name, _, context| {
        if let Some(variable) = context.scope().get(name) {
            ledger.handled.charge(variable).map(|()| None)
        } else if let Some(parameter) = parameters.get(name) {
            ledger.entries().read.insert(name.to_owned());
            ledger.handled.charge(parameter).map(|()| Some(parameter.clone()))
        } else {
            let length = unit(name, unit_seconds);
            if length.is_some() {
                ledger.entries().read.insert(name.to_owned());
            }
            Ok(length.map(number))
        }
    });
}

fn explain(
    mut error: EvalAltResult,
    lines: &Lines<'_>,
    tree: &rhai::AST,
    parameters: &[(String, Binding)],
) -> Flaw {
    let mut position = error.position();
    while let EvalAltResult::ErrorInFunctionCall(.., inner, _) = error {
        error = *inner;
        position = error.position().or_else(position);
    }
    let flaw = |message: String| Flaw::new(lines.span(position), message);
    match error.clear_position() {
        EvalAltResult::ErrorTerminated(reason, _) | EvalAltResult::ErrorRuntime(reason, _) => {
            flaw(sandbox::text(reason))
        }
        EvalAltResult::ErrorTooManyOperations(_) => {
            flaw("the script runs for too long".into()).suggest("look for a loop that never ends")
        }
        EvalAltResult::ErrorStackOverflow(_) => {
            flaw("functions call one another too deeply".into())
        }
        EvalAltResult::ErrorVariableNotFound(name, _) => {
            let mut known: Vec<_> = parameters.iter().map(|it| it.0.clone()).collect();
            tree.walk(&mut |path| {
                match path.last() {
                    Some(rhai::ASTNode::Stmt(rhai::Stmt::Var(it, ..))) => {
                        known.push(it.0.name.to_string());
                    }
                    Some(rhai::ASTNode::Stmt(rhai::Stmt::For(it, _))) => {
                        known.push(it.0.name.to_string());
                    }
                    _ => {}
                }
                true
            });
            let known = known.iter().map(String::as_str).chain(UNITS.map(|it| it.0));
            flaw(format!("unknown variable `{name}`"))
                .or_nearest(name, known.filter(|known| known != name))
        }
        EvalAltResult::ErrorFunctionNotFound(signature, _) => {
            let name = signature.split(' ').next().unwrap_or_default();
            let known = (named().chain(JOINING).map(|it| it.0))
                .chain(UNARY.map(|it| it.0))
                .chain(BINARY.map(|it| it.0))
                .chain(tree.iter_functions().map(|it| it.name));
            let shown = signature.replace("&str | ImmutableString | String", "text");
            let flaw = flaw(format!("there is no function `{}`", shown.replacen(" (", "(", 1)));
            match name {
                "node" => flaw.suggest("write `node(name, kind, #{ key: value })`"),
                "link" | "trigger" => flaw.suggest(format!("write `{name}(from, to)` with names")),
                _ if named().any(|it| it.0 == name) => {
                    flaw.suggest(format!("write `{name}(name, #{{ … }})`"))
                }
                _ => flaw.or_nearest(name, known.filter(|known| *known != name)),
            }
        }
        other => flaw(sentence(other)),
    }
}

//! Forms: a name with its parameters. Text and Rust calls are matched to one and checked by the
//! same code, so both give the same errors.

use std::fmt;

use holdup_support::quote::quoted;
use holdup_support::spelling::best_guess;

use super::argument::{Kind, Range};
use super::catalogue::FORMS;
use super::text::{Node, too_deep};
use super::{Argument, Dimension, MAX_DEPTH, Variate, VariateError};

pub(super) type Numbers<'a> = &'a dyn Fn(&str, Dimension) -> Result<f64, String>;

pub(super) struct Form<T> {
    pub name: &'static str,
    pub parameters: &'static [(&'static str, Kind, Range)],
    pub build: fn(&[Argument]) -> Result<T, String>,
}

/// Makes a [`Form`] from its name, its typed parameters and an expression that uses them.
macro_rules! form {
    ($name:literal($($parameter:ident: $type:ty = $range:expr),*) => $build:expr) => {
        Form {
            name: $name,
            parameters: &[$((stringify!($parameter), <$type as Shape>::KIND, $range)),*],
            build: |arguments| {
                let mut arguments = arguments.iter();
                $(let $parameter = arguments.next().and_then(<$type as Shape>::from_argument)
                    .ok_or_else(|| wrong_kind(stringify!($parameter), <$type as Shape>::KIND))?;)*
                $build
            },
        }
    };
}
pub(super) use form;

pub(super) fn wrong_kind(name: &str, kind: Kind) -> String {
    let wanted = match kind {
        Kind::Number => "a number",
        Kind::List => "a list, such as [1, 2]",
        Kind::Variate => "a variate",
    };
    format!("`{name}` must be {wanted}")
}

/// A form with its arguments, kept so that it can be printed as it was given.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Call {
    pub name: &'static str,
    pub arguments: Vec<(&'static str, Argument)>,
}

impl Call {
    fn depth(&self) -> usize {
        let inner = self.arguments.iter().map(|(_, argument)| match argument {
            Argument::Variate(variate) => variate.call.depth(),
            _ => 0,
        });
        1 + inner.max().unwrap_or(0)
    }
}

impl fmt::Display for Call {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arguments = self.arguments.iter().map(|(name, value)| format!("{name}={value}"));
        write!(f, "{}({})", self.name, arguments.collect::<Vec<_>>().join(", "))
    }
}

impl<T> Form<T> {
    fn names(&self) -> impl Iterator<Item = &'static str> + use<T> {
        self.parameters.iter().map(|parameter| parameter.0)
    }

    /// Where each parameter is among the given ones. Those with no name count by position.
    fn places(&self, given: &[Option<&str>]) -> Option<Vec<usize>> {
        let place = |(index, name)| {
            let named = given.iter().position(|it| it.is_some_and(|it| same(it, name)));
            named.or((given.get(index) == Some(&None)).then_some(index))
        };
        self.names()
            .enumerate()
            .map(place)
            .collect::<Option<Vec<_>>>()
            .filter(|it| it.len() == given.len())
    }

    fn blame(&self, message: impl fmt::Display) -> VariateError {
        VariateError(format!("{}: {message}", self.name))
    }

    fn finish(&self, arguments: Vec<Argument>) -> Result<(Call, T), VariateError> {
        for ((name, _, range), argument) in self.parameters.iter().zip(&arguments) {
            range.check(name, argument).map_err(|it| self.blame(it))?;
        }
        let built = (self.build)(&arguments).map_err(|it| self.blame(it))?;
        let call = Call { name: self.name, arguments: self.names().zip(arguments).collect() };
        if call.depth() > MAX_DEPTH { Err(too_deep()) } else { Ok((call, built)) }
    }
}

/// Whether two names differ only in letter case and in what stands between their words.
fn same(given: &str, known: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|it| !"_- ".contains(*it)).map(|it| it.to_ascii_lowercase())
    }
    letters(given).eq(letters(known))
}

fn unknown<'a>(what: &str, given: &str, known: impl Iterator<Item = &'a str>) -> String {
    let guess = best_guess(given, known).unwrap_or_default();
    format!("unknown {what} {}; did you mean `{guess}`?", quoted(given))
}

/// The one form that fits, and where its parameters are among the given ones.
fn choose<'f, T>(
    forms: &'f [Form<T>],
    name: &str,
    given: &[Option<&str>],
) -> Result<(&'f Form<T>, Vec<usize>), VariateError> {
    let family: Vec<_> = forms.iter().filter(|form| same(name, form.name)).collect();
    let Some(first) = family.first() else {
        return Err(VariateError(unknown("variate", name, forms.iter().map(|form| form.name))));
    };
    let mut fitting = family.iter().filter_map(|form| Some((*form, form.places(given)?)));
    let known = || family.iter().flat_map(|form| form.names());
    let stranger = given.iter().flatten().find(|given| !known().any(|it| same(given, it)));
    let problem = match (fitting.next(), fitting.next(), stranger) {
        (Some(only), None, _) => return Ok(only),
        (Some(_), Some(_), _) => "the parameters need names here.".into(),
        (None, _, Some(stranger)) => unknown("parameter", stranger, known()),
        (None, _, None) => "a parameter is missing, repeated or extra.".into(),
    };
    let usage = family.iter().map(|form| {
        let names: Vec<_> = form.names().map(|name| format!("{name}=…")).collect();
        format!("{}({})", form.name, names.join(", "))
    });
    Err(first.blame(format!("{problem} Write {}", usage.collect::<Vec<_>>().join(" or "))))
}

pub(super) fn assemble<'a, T>(
    forms: &[Form<T>],
    name: &str,
    arguments: impl IntoIterator<Item = (&'a str, Argument)>,
) -> Result<(Call, T), VariateError> {
    let (names, values): (Vec<_>, Vec<_>) =
        arguments.into_iter().map(|(name, value)| (Some(name), value)).unzip();
    let (form, places) = choose(forms, name, &names)?;
    form.finish(places.into_iter().map(|place| values[place].clone()).collect())
}

pub(super) fn read<T>(
    forms: &[Form<T>],
    node: &Node,
    numbers: Numbers,
) -> Result<(Call, T), VariateError> {
    let (name, given) = match node {
        Node::Call(name, given) => (name, &given[..]),
        Node::Word(name) => (name, &[][..]),
        Node::List(_) => return Err(VariateError("expected a name before the list".into())),
    };
    let (form, places) = choose(forms, name, &given.iter().map(|it| it.0).collect::<Vec<_>>())?;
    let arguments = form.parameters.iter().zip(places).map(|((name, kind, range), place)| {
        let number = |text: &&str| {
            numbers(text, range.dimension).map_err(|it| form.blame(format!("in `{name}`, {it}")))
        };
        match (kind, &given[place].1) {
            (Kind::Number, Node::Word(text)) => number(text).map(Argument::Number),
            (Kind::List, Node::List(list)) => {
                list.iter().map(number).collect::<Result<_, _>>().map(Argument::List)
            }
            (Kind::Variate, node) => read_variate(node, numbers).map(Argument::Variate),
            _ => Err(form.blame(wrong_kind(name, *kind))),
        }
    });
    form.finish(arguments.collect::<Result<_, _>>()?)
}

/// As [`read`], but a bare number is a constant.
pub(super) fn read_variate(node: &Node, numbers: Numbers) -> Result<Variate, VariateError> {
    if let Node::Word(word) = node {
        match numbers(word, Dimension::Value) {
            Ok(value) => return Variate::try_new("constant", [("value", Argument::Number(value))]),
            Err(why) if !word.starts_with(char::is_alphabetic) => return Err(VariateError(why)),
            Err(_) => {}
        }
    }
    read(FORMS, node, numbers).map(Variate::from_parts)
}

/// Turns a refusal into a panic at the model's own line.
#[track_caller]
pub(super) fn insist<T>(made: Result<T, VariateError>) -> T {
    match made {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}

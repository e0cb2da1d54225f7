//! Flaws: what is wrong with an expression or a script, and where in its text.

use std::fmt;
use std::ops::Range;

use holdup_notation::raw::Fault;
use holdup_support::spelling::nearest;
use rhai::{ParseError, ParseErrorType, Position};

/// A mistake in an expression or a script.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Flaw {
    /// The bytes of the text that are at fault.
    pub span: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub suggestion: Option<String>,
}

impl Flaw {
    pub(super) fn new(span: Range<usize>, message: impl Into<String>) -> Flaw {
        Flaw { span, message: message.into(), suggestion: None }
    }

    pub(super) fn suggest(self, suggestion: impl Into<String>) -> Flaw {
        Flaw { suggestion: Some(suggestion.into()), ..self }
    }

    /// Suggests the known name that is most like the given one, if any is like it.
    pub(super) fn or_nearest<'a>(self, given: &str, known: impl Iterator<Item = &'a str>) -> Flaw {
        match nearest(given, known) {
            Some(name) => self.suggest(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    pub(super) fn syntax(error: &ParseError, lines: &Lines<'_>) -> Flaw {
        let span = lines.span(error.position());
        let word = &lines.text[span.clone()];
        let flaw = |message: &str| Flaw::new(span.clone(), message);
        match error.err_type() {
            ParseErrorType::ExprTooDeep => flaw("this is nested too deeply, or too long a chain")
                .suggest("work it out in several steps"),
            ParseErrorType::UnexpectedEOF => flaw("the text ends too soon"),
            _ if word == "=" => flaw("`=` is out of place here").suggest("to compare, write `==`"),
            _ if word == "and" => flaw("`and` is not an operator").suggest("write `&&`"),
            _ if word == "or" => flaw("`or` is not an operator").suggest("write `||`"),
            _ if word == "'" => {
                flaw("single quotes hold one character").suggest("put a text between double quotes")
            }
            other => flaw(&sentence(other)),
        }
    }
}

/// One of Rhai's messages, in the style of ours.
pub(super) fn sentence(message: impl fmt::Display) -> String {
    let mut message = message.to_string();
    if let Some(first) = message.get_mut(..1) {
        first.make_ascii_lowercase();
    }
    message
}

impl From<Fault> for Flaw {
    fn from(Fault { span, message, suggestion }: Fault) -> Flaw {
        Flaw::new(span, message).suggest(suggestion)
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.suggestion.iter().try_for_each(|suggestion| write!(f, "; {suggestion}"))
    }
}

impl std::error::Error for Flaw {}

/// Turns Rhai's lines and columns, which count characters, into bytes.
pub(super) struct Lines<'a> {
    text: &'a str,
    /// Where each character starts.
    characters: Vec<usize>,
    /// The first character of each line.
    lines: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Lines<'a> {
        let characters = text.char_indices().map(|(start, _)| start).collect();
        let breaks = text.chars().enumerate().filter(|(_, character)| *character == '\n');
        let lines = [0].into_iter().chain(breaks.map(|(index, _)| index + 1)).collect();
        Lines { text, characters, lines }
    }

    /// The word, the quoted text or else the one character that starts at a position.
    pub fn span(&self, position: Position) -> Range<usize> {
        let line = self.lines.get(position.line().unwrap_or(1) - 1);
        let character = line.map(|line| line + position.position().unwrap_or(1) - 1);
        let start = character.and_then(|index| self.characters.get(index));
        let start = start.copied().unwrap_or(self.text.len());
        let rest = &self.text[start..];
        let in_word = |character: char| character.is_alphanumeric() || character == '_';
        let length = match rest.chars().next() {
            None => 0,
            Some('"') => rest[1..].find('"').map_or(1, |inside| inside + 2),
            Some(first) if in_word(first) => rest.find(|it| !in_word(it)).unwrap_or(rest.len()),
            Some(first) => first.len_utf8(),
        };
        start..start + length
    }
}

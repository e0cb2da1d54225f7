//! The grammar of the text form, read in one pass and within fixed limits.
//!
//! Numbers stay as text here: what they mean depends on the parameter that they are given to.

use holdup_support::quote::quoted;

use super::{Dimension, VariateError};

/// The longest text that is read as a variate, in bytes. Any variate's own text fits.
pub const MAX_TEXT_BYTES: usize = 8_000_000;
/// The most numbers in one list.
pub const MAX_VALUES: usize = 100_000;
/// The most variates that may be nested one inside another.
pub const MAX_DEPTH: usize = 8;
const MAX_ARGUMENTS: usize = 8;

pub(super) enum Node<'a> {
    Word(&'a str),
    List(Vec<&'a str>),
    Call(&'a str, Vec<(Option<&'a str>, Node<'a>)>),
}

pub(super) fn parse(text: &str) -> Result<Node<'_>, VariateError> {
    if text.len() > MAX_TEXT_BYTES {
        let length = text.len();
        return Err(VariateError(format!("{length} bytes is over the limit of {MAX_TEXT_BYTES}")));
    }
    let mut reader = Reader { text, rest: text };
    let node = reader.node(1)?;
    if reader.rest.trim().is_empty() { Ok(node) } else { Err(reader.expected("nothing more")) }
}

pub(super) fn plain_number(text: &str, _: Dimension) -> Result<f64, String> {
    text.parse().map_err(|_| format!("{} is not a number", quoted(text)))
}

pub(super) fn too_deep() -> VariateError {
    VariateError(format!("variates may be nested at most {MAX_DEPTH} deep"))
}

struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn node(&mut self, depth: usize) -> Result<Node<'a>, VariateError> {
        if self.take('[') {
            return self.items(']', MAX_VALUES, Self::word).map(Node::List);
        }
        let word = self.word()?;
        if !self.take('(') {
            return Ok(Node::Word(word));
        }
        if depth > MAX_DEPTH {
            return Err(too_deep());
        }
        let arguments = self.items(')', MAX_ARGUMENTS, |reader| {
            let start = reader.rest;
            let name = reader.word().ok().filter(|_| reader.take('='));
            if name.is_none() {
                reader.rest = start;
            }
            Ok((name, reader.node(depth + 1)?))
        })?;
        Ok(Node::Call(word, arguments))
    }

    fn items<T>(
        &mut self,
        close: char,
        limit: usize,
        item: impl Fn(&mut Self) -> Result<T, VariateError>,
    ) -> Result<Vec<T>, VariateError> {
        let mut items = Vec::new();
        while !self.take(close) {
            if items.len() == limit {
                return Err(self.expected(&format!("`{close}` after at most {limit} items")));
            }
            items.push(item(self)?);
            if !self.take(',') && !self.rest.starts_with(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    fn word(&mut self) -> Result<&'a str, VariateError> {
        let end = self.rest.find(['(', ')', '[', ']', ',', '=']).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest;
        Some(word.trim())
            .filter(|it| !it.is_empty())
            .ok_or_else(|| self.expected("a number or a name"))
    }

    fn take(&mut self, mark: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, wanted: &str) -> VariateError {
        let rest = self.rest.trim_start();
        let place = self.text[..self.text.len() - rest.len()].chars().count() + 1;
        let found = rest.chars().next().map_or("the end".into(), |it| format!("`{it}`"));
        VariateError(format!("expected {wanted} at character {place}, but found {found}"))
    }
}

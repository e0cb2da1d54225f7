//! What the name of a column says about the unit of its numbers.

use super::{Column, Unit};

/// After one of these a unit says when and not how long, as in `time_of_day`.
const PREPOSITIONS: [&str; 7] = ["of", "since", "after", "from", "past", "into", "per"];
/// What stands before the slash in `Time / s`, which is no rate as `Calls / s` is.
const TIME_WORDS: [&str; 7] = ["t", "time", "duration", "wait", "delay", "arrival", "service"];
/// Spellings of units that are also other words, as in `min_wait`, `second_shift` and `day_1`.
const HOMONYMS: [&str; 12] =
    ["s", "h", "d", "us", "ns", "min", "second", "hour", "day", "week", "year", "hr"];

impl Column<'_> {
    /// The unit of time that its name gives, as `Wait (min)`, `durationMs` and
    /// `seconds_since_open` do. A rate such as `calls per hour` gives none.
    pub fn unit(&self) -> Option<Unit> {
        let is_time = |above| words(above).iter().any(|it| TIME_WORDS.contains(&it.as_str()));
        let is_rate = self.name().split_once('/').is_some_and(|(above, _)| !is_time(above));
        unit_in(self.name()).filter(|_| !is_rate)
    }
}

/// The unit in the name of a column that is known to hold times.
pub(super) fn unit_in(name: &str) -> Option<Unit> {
    let mut bracketed = name.split(['(', '[']).skip(1).filter_map(|it| it.split([')', ']']).next());
    let is_per = words(name).iter().any(|it| it == "per");
    bracketed.find_map(among_words).filter(|_| !is_per).or_else(|| among_words(name))
}

fn among_words(name: &str) -> Option<Unit> {
    let words = words(name);
    let end = words.iter().position(|it| PREPOSITIONS.contains(&it.as_str()));
    let follows = |at: usize, word: &str| at > 0 && words[at - 1] == word;
    let is_meant = |at: usize| {
        let is_last = at + 1 == words.len() || Some(at + 1) == end;
        let is_moment = (1..=2).any(|back| {
            at.checked_sub(back).is_some_and(|before| {
                PREPOSITIONS.contains(&words[before].as_str()) && (back == 1 || follows(at, "the"))
            })
        });
        let is_plural = words[at].len() > 3 && words[at].ends_with('s');
        (is_last || follows(at, "in") || !HOMONYMS.contains(&words[at].as_str()))
            && (!is_moment || is_plural)
    };
    (0..words.len()).rev().filter(|at| is_meant(*at)).find_map(|at| words[at].parse().ok())
}

/// The words of a name in small letters, divided at what is no letter and before a capital.
pub(super) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for letter in name.chars() {
        if letter.is_uppercase() && last.is_lowercase() {
            spaced.push(' ');
        }
        spaced.push(letter);
        last = letter;
    }
    let words = spaced.split(|it: char| !it.is_alphabetic()).filter(|it| !it.is_empty());
    words.map(str::to_lowercase).collect()
}

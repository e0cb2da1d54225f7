//! Names with wildcards.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A name in which `*` stands for any text and `?` for any one character. Nothing else is special,
/// so `disk[0]` is just that name.
///
/// ```
/// # use holdup_trace::Pattern;
/// assert!(Pattern::new("cpu-*").matches("cpu-12"));
/// assert!(!Pattern::new("cpu-?").matches("cpu-12"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Pattern(String);

impl Pattern {
    /// Any text is a pattern.
    pub fn new(text: impl Into<String>) -> Pattern {
        Pattern(text.into())
    }

    /// Whether the whole of `name` matches. At worst it takes the product of the two lengths.
    pub fn matches(&self, name: &str) -> bool {
        let (mut wanted, mut given) = (self.0.chars(), name.chars());
        // Only the latest star need ever take more.
        let mut star = None;
        loop {
            let before = given.clone();
            match (wanted.next(), given.next()) {
                (None, None) => return true,
                (Some('*'), _) => {
                    given = before;
                    star = Some((wanted.clone(), given.clone()));
                }
                (Some(want), Some(have)) if want == '?' || want == have => {}
                _ => {
                    let Some((after_star, rest)) = &mut star else { return false };
                    if rest.next().is_none() {
                        return false;
                    }
                    (wanted, given) = (after_star.clone(), rest.clone());
                }
            }
        }
    }

    /// Like [`matches`](Pattern::matches), but `customer` also matches `customer#17`.
    pub fn matches_process(&self, name: &str) -> bool {
        self.matches(name) || name.rsplit_once('#').is_some_and(|(it, _)| self.matches(it))
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

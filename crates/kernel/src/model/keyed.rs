//! Values by name, in the order that the names first came.

use std::collections::BTreeMap;

/// Up to this many, a search is quicker than an index.
const FEW: usize = 16;

#[derive(Default)]
pub(super) struct Keyed<T> {
    pub entries: Vec<(Box<str>, T)>,
    /// Of those after the first few.
    index: BTreeMap<Box<str>, usize>,
}

impl<T: Default> Keyed<T> {
    /// Where the name is in `entries`, and whether it has just been added.
    pub fn position(&mut self, name: &str) -> (usize, bool) {
        let among_few = self.entries.iter().take(FEW).position(|(known, _)| **known == *name);
        if let Some(position) = among_few.or_else(|| self.index.get(name).copied()) {
            return (position, false);
        }
        let position = self.entries.len();
        if position >= FEW {
            self.index.insert(name.into(), position);
        }
        self.entries.push((name.into(), T::default()));
        (position, true)
    }
}

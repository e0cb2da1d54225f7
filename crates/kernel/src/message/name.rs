//! The names of inboxes. Many entities share each, so an inbox keeps only a number.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::{self, Debug};
use std::rc::Rc;

use crate::core::InboxId;

#[derive(Default)]
pub(super) struct InboxNames {
    texts: RefCell<Vec<Rc<str>>>,
    numbers: RefCell<BTreeMap<Rc<str>, u32>>,
}

impl InboxNames {
    pub fn number(&self, text: &str) -> u32 {
        let (mut texts, mut numbers) = (self.texts.borrow_mut(), self.numbers.borrow_mut());
        numbers.get(text).copied().unwrap_or_else(|| {
            let (text, number) = (Rc::<str>::from(text), texts.len() as u32);
            texts.push(text.clone());
            numbers.insert(text, number);
            number
        })
    }
}

impl InboxId {
    /// The inbox's own name.
    pub fn name(self) -> String {
        self.label().to_string()
    }

    /// The inbox's own name, to print without allocating.
    pub fn label(self) -> impl fmt::Display {
        Label(self)
    }
}

struct Label(InboxId);

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (entity, label) = (self.0.entity(), self.0.label as usize);
        let written =
            entity.owner.visit(|it| f.pad(&it.extension::<InboxNames>().texts.borrow()[label]));
        written.unwrap_or_else(|| f.pad("inbox"))
    }
}

impl fmt::Display for InboxId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.entity(), self.label())
    }
}

impl Debug for InboxId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

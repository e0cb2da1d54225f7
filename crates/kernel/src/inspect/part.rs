//! Parts, as a view shows them.

use std::marker::PhantomData;
use std::rc::Rc;

use crate::core::{Core, ProcessId};
use crate::model::{Part, Statistics};

/// A [`Part`], as a [`View`](super::View) shows it.
pub struct PartView<'a>(
    pub(super) Rc<dyn Part>,
    pub(super) Rc<Core>,
    pub(super) PhantomData<&'a ()>,
);

impl PartView<'_> {
    /// Its name.
    pub fn name(&self) -> String {
        self.1.qualified(&self.1.enter(|| self.0.name()))
    }

    /// What it is: "resource", "port" and so on.
    pub fn kind(&self) -> &'static str {
        self.0.kind()
    }

    /// The processes in its queue, in order, each with what it waits for.
    pub fn waiting(&self) -> Vec<(ProcessId, String)> {
        let waiting = self.1.enter(|| self.0.waiting()).into_iter();
        self.1.enter(|| {
            waiting.filter_map(|(waiter, what)| Some((waiter.process()?, what))).collect()
        })
    }

    /// The processes that hold it.
    pub fn holders(&self) -> Vec<ProcessId> {
        self.1.enter(|| self.0.holders())
    }

    /// Its present state, as labelled text.
    pub fn details(&self) -> Vec<(String, String)> {
        self.1.enter(|| self.0.details())
    }

    /// Its statistics so far.
    pub fn statistics(&self) -> Option<Statistics> {
        Some(self.1.enter(|| self.0.statistics(self.1.now.get()))?.qualified(&self.1))
    }
}

impl std::fmt::Debug for PartView<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "PartView({})", self.name())
    }
}

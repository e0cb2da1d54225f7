//! Parts: the named things, other than entities and processes, that a view and a report show.

use std::marker::PhantomData;
use std::rc::{Rc, Weak};

use crate::executor::{Kernel, Owner};
use crate::report::Statistics;
use crate::waiting::Waiter;
use crate::{ProcessId, Time};

/// A named thing in a model, such as a resource, a port or a tally. Make it known with
/// [`Owner::register`].
///
/// The methods are called between events, inside the part's simulation.
pub trait Part: std::any::Any {
    /// The name that the model gave it.
    fn name(&self) -> String;

    /// What it is, in a lower-case word: "resource".
    fn kind(&self) -> &'static str;

    /// Who is waiting, in order, each with the words that follow "waits for".
    fn waiting(&self) -> Vec<(Waiter, String)> {
        Vec::new()
    }

    /// The processes that its waiters are waiting on. Deadlocks are traced through these.
    fn holders(&self) -> Vec<ProcessId> {
        Vec::new()
    }

    /// For a part that lends guards, which a process may pass on: the processes that have given one
    /// back while the simulation [is finishing](Owner::is_finishing). They are its true holders.
    /// `None` says that [`holders`](Part::holders) is always right.
    fn last_holders(&self) -> Option<Vec<ProcessId>> {
        None
    }

    /// Its present state, as labelled text for the debugger.
    fn details(&self) -> Vec<(String, String)> {
        Vec::new()
    }

    /// Its row in the report.
    fn statistics(&self, _now: Time) -> Option<Statistics> {
        None
    }

    /// The warm-up is over: forget the statistics so far.
    fn reset(&self, _now: Time) {}

    /// The simulation is being dropped, and its processes have gone: drop any values of the
    /// model's, which might hold a handle to this part, and say whether there were any.
    fn clear(&self) -> bool {
        false
    }
}

#[derive(Default)]
pub(crate) struct Parts {
    /// In the order that they were made.
    known: Vec<Weak<dyn Part>>,
    kept: Vec<Rc<dyn Part>>,
}

impl Owner {
    /// Makes a part known to views and reports for as long as it lives.
    pub fn register<P: Part>(self, part: &Rc<P>) {
        self.visit(|kernel| {
            let known = &mut kernel.parts.borrow_mut().known;
            if known.len() == known.capacity() {
                known.retain(|part| part.strong_count() > 0);
                known.reserve(known.len());
            }
            known.push(Rc::downgrade(part) as _);
        });
    }

    /// Keeps a registered part alive to the end, so that its statistics outlast its handles.
    pub fn keep(self, part: Rc<dyn Part>) {
        self.visit(|kernel| kernel.parts.borrow_mut().kept.push(part));
    }
}

impl Kernel {
    pub(crate) fn live_parts(&self) -> Vec<Rc<dyn Part>> {
        self.parts.borrow().known.iter().filter_map(Weak::upgrade).collect()
    }

    pub(crate) fn clear_parts(&self) -> bool {
        let found = self.live_parts().iter().filter(|part| part.clear()).count() > 0;
        let kept = std::mem::take(&mut self.parts.borrow_mut().kept);
        found || !kept.is_empty()
    }
}

/// A [`Part`], as a [`View`](super::View) shows it.
pub struct PartView<'a>(
    pub(super) Rc<dyn Part>,
    pub(super) Rc<Kernel>,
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

    /// The processes in its line, in order, each with what it waits for.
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

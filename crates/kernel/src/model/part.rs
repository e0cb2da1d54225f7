//! Parts: the named things, other than entities and processes, that a view and a report show.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use super::Statistics;
use crate::core::{Core, Owner, ProcessId, Time, Waiter};

/// A named thing in a model, such as a resource, a port or a tally. Make it known with
/// [`Owner::register`].
///
/// The methods are called between events, inside the part's simulation.
#[doc(alias = "Component")]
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
    known: RefCell<Vec<Weak<dyn Part>>>,
    kept: RefCell<Vec<Rc<dyn Part>>>,
}

impl Owner {
    /// Makes a part known to views and reports for as long as it lives.
    pub fn register<P: Part>(self, part: &Rc<P>) {
        self.visit(|core| {
            let known = &mut *Parts::of(core).known.borrow_mut();
            if known.len() == known.capacity() {
                known.retain(|part| part.strong_count() > 0);
                known.reserve(known.len());
            }
            known.push(Rc::downgrade(part) as _);
        });
    }

    /// Keeps a registered part alive to the end, so that its statistics outlast its handles.
    pub fn keep(self, part: Rc<dyn Part>) {
        self.visit(|core| Parts::of(core).kept.borrow_mut().push(part));
    }

    /// Undoes [`keep`](Owner::keep), for a part that turns out to have no statistics.
    pub fn stop_keeping(self, part: &dyn Part) {
        let removed = self.visit(|core| {
            let mut kept = Parts::of(core).kept.borrow_mut();
            let position = kept.iter().rposition(|it| std::ptr::addr_eq(&**it, part))?;
            Some(kept.remove(position))
        });
        drop(removed);
    }
}

impl Parts {
    pub fn of(core: &Core) -> &Parts {
        core.extension()
    }

    pub fn live(&self) -> Vec<Rc<dyn Part>> {
        self.known.borrow().iter().filter_map(Weak::upgrade).collect()
    }

    /// Drops the model's values, and says whether there were any.
    pub fn clear(&self) -> bool {
        let found = self.live().iter().filter(|part| part.clear()).count() > 0;
        let kept = self.kept.take();
        found || !kept.is_empty()
    }
}

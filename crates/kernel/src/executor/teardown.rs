//! The end of a simulation: every body, message and action is dropped exactly once, one at a time
//! and with the kernel still in working order, since their destructors may use it.

use std::panic::{self, AssertUnwindSafe};

use super::{Flags, Kernel};
use crate::report::WaitGraph;
use crate::{ProcessId, SimError};

impl Kernel {
    /// A destructor's panic goes on to the caller, once everything else has been dropped.
    pub(crate) fn tear_down(&self) {
        self.observers.detach();
        self.regions.take().iter().for_each(|region| region.enter(|| region.tear_down()));
        let first_panic =
            until_done(|| panic::catch_unwind(AssertUnwindSafe(|| self.drop_everything())));
        if let Some(payload) = first_panic.filter(|_| !std::thread::panicking()) {
            panic::resume_unwind(payload);
        }
    }

    /// Like `tear_down`, for one region or an undivided simulation. It drops the graph's processes
    /// first and corrects the graph, and gives the first destructor's panic as an error.
    pub(crate) fn tear_down_tracing(&self, graph: &mut WaitGraph) -> Option<SimError> {
        self.observers.begin_finishing();
        let drop_body = |process: ProcessId| self.catch(|| process.kill()).err();
        let first_error = graph.processes().filter_map(drop_body).reduce(|first, _| first);
        self.observers.detach();
        graph.take_true_holders();
        first_error.or(until_done(|| self.catch(|| self.drop_everything())))
    }

    fn drop_everything(&self) -> bool {
        let mut found = false;
        let slots = self.core.borrow().slots.len();
        for index in 0..slots {
            let body = self.core.borrow_mut().slots[index].take_body();
            if let Some(body) = body {
                found = true;
                self.as_process(index, || self.finish(index, body, None));
            }
        }
        while let Some((index, ties)) = { self.core.borrow_mut().slots.ties.pop_first() } {
            found = true;
            self.core.borrow_mut().slots.release(index, Flags::TIED);
            drop(ties.result.take());
        }
        let sources = self.core.borrow().sources.clone();
        for source in sources {
            found |= source.clear();
        }
        found | self.clear_parts()
    }
}

/// A destructor may spawn or send, so this goes round until a round finds nothing. It gives the first
/// error.
fn until_done<E>(mut round: impl FnMut() -> Result<bool, E>) -> Option<E> {
    let mut first_error = None;
    loop {
        match round() {
            Ok(false) => return first_error,
            Ok(true) => {}
            Err(error) => first_error = first_error.or(Some(error)),
        }
    }
}

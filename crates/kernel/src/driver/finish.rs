//! The end of a simulation, when all that is the model's is dropped.

use std::panic::{self, AssertUnwindSafe};

use crate::core::{Core, Ending, Incident, ProcessId};
use crate::inspect::Report;
use crate::model::{Parts, Regions, in_each};

/// Gives the last report, and the first panic of a destructor.
pub(super) fn finish(host: &Core, ending: Ending) -> (Report, Option<Incident>) {
    let mut first = None;
    let mut reports = in_each(host, |core| {
        let mut note = |incident| first = first.take().or(incident);
        core.detach_observers(true);
        let drop_body = |process: ProcessId| note(core.catch(|| process.kill()).err());
        let report = Report::last(core, ending, drop_body);
        core.detach_observers(false);
        note(until_done(|| core.catch(|| drop_model(core))));
        report
    });
    let whole = reports.pop_if(|_| !Regions::of(host).exist());
    (whole.unwrap_or_else(|| Report::of_regions(host, ending, reports)), first)
}

/// A destructor's panic goes on to the caller, once everything else has been dropped.
pub(super) fn tear_down(core: &Core) {
    core.detach_observers(false);
    Regions::of(core).here.take().iter().for_each(|region| region.enter(|| tear_down(region)));
    let first = until_done(|| panic::catch_unwind(AssertUnwindSafe(|| drop_model(core))));
    if let Some(payload) = first.filter(|_| !std::thread::panicking()) {
        panic::resume_unwind(payload);
    }
}

fn drop_model(core: &Core) -> bool {
    core.drop_model() | Parts::of(core).clear()
}

/// Goes round until a round finds nothing, and gives the first error.
fn until_done<E>(mut round: impl FnMut() -> Result<bool, E>) -> Option<E> {
    let mut first = None;
    loop {
        match round() {
            Ok(false) => return first,
            Ok(true) => {}
            Err(error) => first = first.or(Some(error)),
        }
    }
}

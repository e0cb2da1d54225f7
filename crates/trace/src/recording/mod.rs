//! From a live run to the lines of a trace, which are then written out or checked against a file.

mod encoder;
mod json;
mod scene;
mod verifier;
mod writer;

pub use encoder::{Encoder, Line};
pub use json::write_json;
pub(crate) use verifier::essence;
pub use verifier::{Agreement, Difference, Verifier};
pub use writer::{MAX_TEXT_BYTES, Writer};

use holdup_kernel::{Sim, SimError};

use crate::{Closing, Ending, Failure, Happening, Record};

/// The last record of a run that ended with this `outcome`.
pub fn closing(sim: &Sim, outcome: &Result<holdup_kernel::Ending, SimError>) -> Record {
    use holdup_kernel::Ending as Live;
    let failure = |message: &str, process: Option<&str>| {
        Some(Failure { message: encoder::cut(message).into(), process: process.map(str::to_owned) })
    };
    let (ending, error) = match outcome {
        Err(error) => (Ending::Failed, failure(error.message(), error.process())),
        Ok(Live::Drained) => match sim.report().deadlock() {
            Some(cycle) => (Ending::Deadlocked, failure(&cycle.to_string(), None)),
            None => (Ending::Drained, None),
        },
        Ok(Live::Reached) => (Ending::Reached, None),
        Ok(Live::Stopped) => (Ending::Stopped, None),
        Ok(_) => (Ending::Paused, None),
    };
    let parameters = sim.parameters().into_iter().map(|it| (it.name, it.value)).collect();
    Record {
        time: sim.now(),
        event: sim.events(),
        process: None,
        owner: None,
        what: Happening::Closes(Closing { ending, parameters, error }),
        at: outcome.as_ref().err().and_then(SimError::place).map(ToString::to_string),
    }
}

//! Feeds an encoder from a running model. The trace's encoder names and filters the records, so a
//! page says the same of a run whether it was made then or from the trace.

use std::cell::{RefCell, RefMut};
use std::io;
use std::ops::ControlFlow;

use holdup_kernel::observe::{Observer, Record};
use holdup_kernel::{Ending, Sim, SimError};
use holdup_trace::{Header, encoding};

use crate::Encoder;
use crate::row::Row;

/// An observer that records a run for the page.
///
/// ```
/// use holdup_kernel::{Sim, Time, hold, spawn};
/// use holdup_view::{Recorder, replay_page};
/// use std::{cell::RefCell, rc::Rc};
///
/// let recorder = Rc::new(RefCell::new(Recorder::new(&Default::default())?));
/// let mut sim = Sim::builder().observer(recorder.clone()).build(|| { spawn(hold(3)); });
/// let outcome = sim.advance(Time::FOREVER, u64::MAX);
/// let mut recorder = recorder.borrow_mut();
/// recorder.finish(&sim, &outcome)?;
/// assert!(replay_page(&recorder.encoder().piece()).starts_with("<!doctype html>"));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Recorder {
    rows: encoding::Encoder<Row>,
    encoder: RefCell<Encoder>,
}

impl Recorder {
    /// Records what the header's filter lets through.
    pub fn new(header: &Header) -> io::Result<Recorder> {
        let rows = encoding::Encoder::new(header.filter.clone());
        Ok(Recorder { rows, encoder: Encoder::new(header).into() })
    }

    /// One that can be [renewed](Recorder::renew).
    pub(crate) fn renewable(header: &Header) -> Recorder {
        let rows = encoding::Encoder::new(header.filter.clone()).keeping_scene();
        Recorder { rows, encoder: Encoder::new(header).into() }
    }

    /// Begins a new encoder, with the scene as it stands.
    pub(crate) fn renew(&mut self, header: &Header) {
        let encoder = self.encoder.get_mut();
        *encoder = Encoder::new(header);
        self.rows.scene().for_each(|row| encoder.add_row(row));
    }

    /// Records how the run ended, given what [`Sim::advance`] last returned.
    pub fn finish(&mut self, sim: &Sim, outcome: &Result<Ending, SimError>) -> io::Result<()> {
        let encoder = self.encoder.get_mut();
        self.rows.release_scene(&mut |row| encoder.add_row(row));
        encoder.add(&encoding::closing(sim, outcome))
    }

    /// The encoder, with all that has happened so far.
    pub fn encoder(&mut self) -> RefMut<'_, Encoder> {
        self.encoder.borrow_mut()
    }
}

impl Observer for Recorder {
    fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
        let encoder = self.encoder.get_mut();
        if encoder.full_at().is_none() {
            self.rows.encode(record, &mut |row| encoder.add_row(row));
        }
        ControlFlow::Continue(())
    }
}

impl std::fmt::Debug for Recorder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Recorder").finish_non_exhaustive()
    }
}

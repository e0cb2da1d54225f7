//! A sum that a known number of tasks add to, so that nobody has to keep their handles.

use std::{cell::Cell, rc::Rc};

use tokio::sync::Notify;

pub struct Tally {
    sum: Cell<f64>,
    awaited: Cell<u64>,
    complete: Notify,
}

impl Tally {
    pub fn new(terms: u64) -> Rc<Self> {
        Rc::new(Self { sum: Cell::new(0.0), awaited: Cell::new(terms), complete: Notify::new() })
    }

    pub fn add(&self, term: f64) {
        self.sum.set(self.sum.get() + term);
        self.awaited.set(self.awaited.get() - 1);
        if self.awaited.get() == 0 {
            self.complete.notify_one();
        }
    }

    /// Waits for the last term.
    pub async fn sum(&self) -> f64 {
        self.complete.notified().await;
        self.sum.get()
    }
}

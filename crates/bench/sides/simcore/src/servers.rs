//! Servers with one waiting line, which SimCore leaves to the modeller.
//!
//! An `UnboundedQueue` of tokens would do, but it keeps a hash map for every wait there has
//! ever been. Here a customer awaits an event that bears its number.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

use serde::Serialize;
use simcore::async_mode::{AwaitResult, EventFuture};
use simcore::{Simulation, SimulationContext};

#[derive(Clone, Serialize)]
struct Turn {
    customer: u64,
}

pub struct Servers {
    ctx: SimulationContext,
    idle: Cell<usize>,
    line: RefCell<VecDeque<u64>>,
}

impl Servers {
    pub fn new(sim: &mut Simulation, count: usize) -> Self {
        sim.register_key_getter_for::<Turn>(|turn| turn.customer);
        let ctx = sim.create_context("servers");
        Self { ctx, idle: Cell::new(count), line: RefCell::default() }
    }

    pub async fn acquire(&self, customer: u64) {
        if let Some(turn) = self.take_or_join(customer) {
            turn.await;
        }
    }

    /// Says whether the customer got a server in time.
    pub async fn acquire_within(&self, customer: u64, patience: f64) -> bool {
        let Some(turn) = self.take_or_join(customer) else { return true };
        let served = matches!(turn.with_timeout(patience).await, AwaitResult::Ok(_));
        if !served {
            // All are equally patient, so whoever gives up is at the front.
            self.line.borrow_mut().pop_front();
        }
        served
    }

    pub fn release(&self) {
        if let Some(customer) = self.line.borrow_mut().pop_front() {
            self.ctx.emit_ordered_self_now(Turn { customer });
        } else {
            self.idle.set(self.idle.get() + 1);
        }
    }

    fn take_or_join(&self, customer: u64) -> Option<EventFuture<Turn>> {
        if self.idle.get() > 0 {
            self.idle.set(self.idle.get() - 1);
            return None;
        }
        self.line.borrow_mut().push_back(customer);
        Some(self.ctx.recv_event_by_key(customer))
    }
}

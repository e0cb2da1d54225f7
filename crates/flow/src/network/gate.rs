//! Gates: where items wait for a node to open, to be repaired or to have room.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::panic::Location;
use std::pin::Pin;
use std::rc::Rc;

use holdup::extend::{ConditionQueue, Monitor, Owner, Part, Waiter};
use holdup::{ProcessId, current};

/// A queue that explains its waits in the log and the report, but has no row there.
pub(crate) struct Gate {
    owner: Owner,
    node: String,
    /// The words that follow "waits for".
    what: String,
    queue: ConditionQueue<Gate>,
    holders: RefCell<BTreeSet<ProcessId>>,
}

impl Gate {
    pub fn new(node: &str, what: String) -> Rc<Gate> {
        let (owner, (queue, holders)) = (Owner::current("Network::add"), Default::default());
        let gate = Rc::new(Gate { owner, node: node.into(), what, queue, holders });
        owner.register(&gate);
        gate
    }

    /// Waits to be let through. Reports give `line` as the place of the wait.
    pub fn wait(&self, line: &'static Location<'static>) -> impl Future<Output = ()> {
        ConditionQueue::wait(self, (), line)
    }

    pub fn waiting(&self) -> usize {
        self.queue.len()
    }

    pub fn let_all_through(&self) {
        self.queue.wake_if(|()| true);
    }
}

impl Monitor for Gate {
    type Condition = ();
    type Key = ();
    const HANDLE: &'static str = "a node";

    fn owner(&self) -> Owner {
        self.owner
    }

    fn queue(&self) -> &ConditionQueue<Gate> {
        &self.queue
    }

    fn describe(&self, (): ()) -> String {
        self.what.clone()
    }
}

impl Part for Gate {
    fn name(&self) -> String {
        self.node.clone()
    }

    fn kind(&self) -> &'static str {
        "gate"
    }

    fn waiting(&self) -> Vec<(Waiter, String)> {
        self.queue.waiting(self)
    }

    fn holders(&self) -> Vec<ProcessId> {
        self.holders.borrow().iter().copied().collect()
    }
}

/// The places in a node that blocks. Those who have them are its gate's holders, which is how a
/// cycle of blocked nodes comes to be reported as a deadlock.
pub(super) struct Room {
    gate: Rc<Gate>,
    line: &'static Location<'static>,
    places: Cell<usize>,
    /// Counts those promised to items that have been called, and have yet to run.
    taken: Cell<usize>,
}

impl Room {
    pub fn new(node: &str, line: &'static Location<'static>) -> Room {
        let gate = Gate::new(node, format!("room in {node}"));
        Room { gate, line, places: Cell::new(0), taken: Cell::new(0) }
    }

    pub fn is_full(&self) -> bool {
        self.taken.get() >= self.places.get()
    }

    pub async fn enter(&self) {
        if self.is_full() {
            let mut entering = Entering { room: self, wait: None };
            entering.wait.insert(Box::pin(self.gate.wait(self.line))).await;
            entering.wait = None;
        } else {
            self.taken.set(self.taken.get() + 1);
        }
        self.gate.holders.borrow_mut().insert(current());
    }

    pub fn leave(&self) {
        if self.gate.holders.borrow_mut().remove(&current()) {
            self.free_place();
        }
    }

    fn free_place(&self) {
        self.taken.set(self.taken.get() - 1);
        self.resize(self.places.get());
    }

    pub fn resize(&self, places: usize) {
        self.places.set(places);
        while !self.is_full() && self.gate.queue.wake_first() {
            self.taken.set(self.taken.get() + 1);
        }
    }
}

/// A wait for room. If it is cancelled after being woken, its place goes to the next in the queue.
struct Entering<'a, F> {
    room: &'a Room,
    wait: Option<Pin<Box<F>>>,
}

impl<F> Drop for Entering<'_, F> {
    fn drop(&mut self) {
        let Some(wait) = self.wait.take() else { return };
        let waiting = self.room.gate.waiting();
        drop(wait);
        // One that had been woken was out of the queue already.
        if self.room.gate.waiting() == waiting {
            self.room.free_place();
        }
    }
}

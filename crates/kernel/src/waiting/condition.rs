//! Waiting for any condition at all, by testing it whenever an instant is about to end.

use std::cell::{Cell, RefCell};

use holdup_support::future_around;

use crate::core::{Awaited, Core, Line, Owner, Request, Start, Ticket, Wait, Waiter};

#[derive(Default)]
pub(crate) struct Conditions {
    pub line: RefCell<Line<()>>,
    /// Whether one has come true in this round of tests.
    passed: Cell<bool>,
}

/// If no other event is due now, tests every condition, and again while any comes true.
fn test_conditions(core: &Core) {
    let conditions = core.extension::<Conditions>();
    while !core.is_event_due() {
        conditions.passed.set(false);
        let line = conditions.line.borrow();
        line.iter().for_each(|ticket| core.wake_to_test(line.waiter(ticket).wakeup));
        drop(line);
        core.run_ready();
        if !conditions.passed.get() {
            break;
        }
    }
}

/// Waits until `condition` is true. It is tested at once, and then at the end of every instant at
/// which something happened, before the clock moves on.
///
/// So every waiting condition costs a little at every instant. With many of them, wait on
/// something that knows when it changes, such as an inbox or a watched variable.
///
/// ```
/// # use holdup::prelude::*;
/// # use std::{cell::Cell, rc::Rc};
/// let filled_at = Sim::block_on(async {
///     let tank = Rc::new(Cell::new(0));
///     let filling = tank.clone();
///     schedule(4, move || filling.set(9));
///     wait_until(|| tank.get() > 5).await;
///     now()
/// })?;
/// assert_eq!(filled_at, 4);
/// # Ok::<(), holdup::SimError>(())
/// ```
#[track_caller]
pub fn wait_until<F: FnMut() -> bool>(condition: F) -> WaitUntil<F> {
    WaitUntil(Wait::new(Until { owner: Owner::current("wait_until"), condition }))
}

/// The future of [`wait_until`].
#[must_use = "this does nothing until you `.await` it"]
pub struct WaitUntil<F: FnMut() -> bool>(Wait<Until<F>>);

future_around!([F: FnMut() -> bool] WaitUntil<F> => ());

struct Until<F> {
    owner: Owner,
    condition: F,
}

fn with_line<T>(work: impl FnOnce(&mut Line<()>) -> T) -> T {
    let core = Core::current("wait_until");
    let mut line = core.extension::<Conditions>().line.borrow_mut();
    let result = work(&mut line);
    core.executor.after_event.set((!line.is_empty()).then_some(test_conditions));
    result
}

impl<F: FnMut() -> bool> Request for Until<F> {
    type Output = ();
    const HANDLE: &'static str = "a `wait_until`";

    fn owner(&self) -> Owner {
        self.owner
    }

    fn start(&mut self, waiter: Waiter) -> Start<()> {
        if (self.condition)() {
            return Start::Served(());
        }
        Start::Queued(with_line(|line| line.join(waiter, 0, ())))
    }

    fn collect(&mut self, ticket: Ticket) -> Option<()> {
        (self.condition)().then(|| {
            let core = Core::current("wait_until");
            core.extension::<Conditions>().passed.set(true);
            core.confirm_wake();
            self.withdraw(ticket);
        })
    }

    fn withdraw(&mut self, ticket: Ticket) {
        with_line(|line| line.leave(ticket));
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        with_line(|line| line.replace_waiter(ticket, waiter));
    }

    fn awaited(&self, _: Ticket) -> Awaited {
        Awaited::Condition
    }
}

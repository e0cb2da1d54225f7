//! Interrupts. Each one reaches exactly one `interruptible`: the innermost that its process is
//! inside, or else the next that it enters.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt;
use std::panic::Location;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use futures_core::FusedFuture;

use crate::core::{
    Awaited, Core, Happening, Line, Owner, ProcessExtras, ProcessId, Request, Start, Ticket, Time,
    Wait, Waiter, fail_at,
};

/// An [`interruptible`] wait was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interrupted {
    /// The process that interrupted, unless it was a scheduled action or the model function.
    pub by: Option<ProcessId>,
    /// When it did so.
    pub at: Time,
}

impl fmt::Display for Interrupted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "interrupted at {}", self.at)?;
        self.by.map_or(Ok(()), |by| write!(f, " by {by}"))
    }
}

impl std::error::Error for Interrupted {}

impl ProcessId {
    /// Cuts short the [`interruptible`] wait that the process is in, or else the next one that it
    /// begins. Returns false if it had ended already.
    #[track_caller]
    pub fn interrupt(self) -> bool {
        let core = self.owner.core("a process");
        if !core.is_alive(self) {
            return false;
        }
        core.announce(|| Happening::Interrupts { process: self });
        let interrupt = Interrupted { by: core.running_process(), at: core.now.get() };
        let extras = core.extras(self.slot);
        Interrupts::of(&extras).pending.borrow_mut().push_back(interrupt);
        Interrupts::of(&extras).hand_out();
        true
    }
}

/// One process's interrupts.
#[derive(Default)]
pub(crate) struct Interrupts {
    /// The `interruptible`s that it is inside, innermost first.
    pub listeners: RefCell<Line<Option<Interrupted>>>,
    /// Those that came while it was inside none.
    pending: RefCell<VecDeque<Interrupted>>,
}

impl Interrupts {
    pub fn of(extras: &ProcessExtras) -> &Interrupts {
        extras.extensions.get_or_insert_with(Interrupts::default)
    }

    fn hand_out(&self) {
        let mut listeners = self.listeners.borrow_mut();
        if let Some(innermost) = listeners.first() {
            listeners[innermost] = self.pending.borrow_mut().pop_front();
            listeners.call(innermost);
        }
    }
}

/// Waits for `future`, unless this process is interrupted first, in which case `future` is
/// cancelled. If both have happened by the time the process runs, the interrupt wins.
///
/// ```
/// # use holdup::prelude::*;
/// let woke_at = Sim::block_on(async {
///     let sleeper = spawn(async { interruptible(hold(9)).await.unwrap_err().at });
///     hold(4).await;
///     sleeper.interrupt();
///     sleeper.await
/// })?;
/// assert_eq!(woke_at, 4);
/// # Ok::<(), holdup::SimError>(())
/// ```
#[track_caller]
pub fn interruptible<F: IntoFuture>(future: F) -> Interruptible<F::IntoFuture> {
    let listen = Listen { owner: Owner::current("interruptible"), process: None };
    let interrupt = Wait::at(listen, Location::caller());
    Interruptible { future: Some(future.into_future()), interrupt: Some(interrupt) }
}

/// The future of [`interruptible`].
#[must_use = "this does nothing until you `.await` it"]
#[pin_project::pin_project]
pub struct Interruptible<F> {
    #[pin]
    future: Option<F>,
    interrupt: Option<Wait<Listen>>,
}

impl<F: Future> Future for Interruptible<F> {
    type Output = Result<F::Output, Interrupted>;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Self::Output> {
        let mut this = self.project();
        let (Some(future), Some(interrupt)) =
            (this.future.as_mut().as_pin_mut(), this.interrupt.as_mut())
        else {
            return Poll::Pending;
        };
        let Listen { owner, ref process } = *interrupt.request_mut();
        if process.as_ref().is_some_and(|it| ProcessId::running().is_some_and(|now| now != it.0)) {
            // It has moved to another process, so the first keeps its interrupts.
            *interrupt = Wait::at(Listen { owner, process: None }, interrupt.location());
        }
        let outcome = match Pin::new(interrupt).poll(context) {
            Poll::Ready(interrupt) => Err(interrupt),
            Poll::Pending => Ok(std::task::ready!(future.poll(context))),
        };
        this.future.set(None);
        *this.interrupt = None;
        Poll::Ready(outcome)
    }
}

impl<F: Future> FusedFuture for Interruptible<F> {
    fn is_terminated(&self) -> bool {
        self.future.is_none()
    }
}

struct Listen {
    owner: Owner,
    /// Whose interrupts it listens for, once it has begun.
    process: Option<(ProcessId, Rc<ProcessExtras>)>,
}

impl Listen {
    fn interrupts(&self) -> &Interrupts {
        Interrupts::of(&self.process.as_ref().expect("it has joined the queue").1)
    }
}

impl Request for Listen {
    type Output = Interrupted;
    const HANDLE: &str = "an `interruptible`";

    fn owner(&self) -> Owner {
        self.owner
    }

    fn start(&mut self, waiter: Waiter) -> Start<Interrupted> {
        let core = Core::current("interruptible");
        let Some(process) = core.running_process() else {
            fail_at(waiter.location(), "`interruptible` was awaited outside a process");
        };
        self.process = Some((process, core.extras(process.slot)));
        let Interrupts { listeners, pending } = self.interrupts();
        match pending.borrow_mut().pop_front() {
            Some(interrupt) => Start::Served(interrupt),
            None => Start::Queued(listeners.borrow_mut().join_ahead(waiter, 0, None)),
        }
    }

    fn collect(&mut self, ticket: Ticket) -> Option<Interrupted> {
        self.interrupts().listeners.borrow_mut().collect(ticket)?
    }

    fn withdraw(&mut self, ticket: Ticket) {
        let unseen = self.interrupts().listeners.borrow_mut().leave(ticket);
        if let Some(interrupt) = unseen {
            self.interrupts().pending.borrow_mut().push_front(interrupt);
            self.interrupts().hand_out();
        }
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        self.interrupts().listeners.borrow_mut().replace_waiter(ticket, waiter);
    }

    fn awaited(&self, _: Ticket) -> Awaited {
        Awaited::Interrupt
    }
}

impl<F> std::fmt::Debug for Interruptible<F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Interruptible").finish_non_exhaustive()
    }
}

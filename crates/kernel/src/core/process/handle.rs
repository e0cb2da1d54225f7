//! The handle to a spawned process, and waiting for a process to end.

use std::fmt;
use std::marker::PhantomData;
use std::panic::Location;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, ready};

use futures_core::FusedFuture;
use holdup_support::{fused, future_around};

use super::{ProcessExtras, ProcessId};
use crate::core::{Awaited, Flags, Line, Owner, Request, Start, Ticket, Wait, Waiter, fail_at};

/// A process that was spawned. Await it for its result; dropping it lets the process carry on
/// alone, and its result is then discarded. If that is the `Err` of a `Result<(), E>` whose `E` is
/// a `Box<dyn Error>`, an `io::Error` or text, the report has a warning.
///
/// Awaiting a process that is killed is an error. Use [`join`](Process::join) where that may
/// happen.
pub struct Process<T> {
    id: ProcessId,
    spawned_at: &'static Location<'static>,
    /// Boxed, since most handles are never awaited.
    end: Option<Box<Ended>>,
    result: PhantomData<fn() -> T>,
    not_send: PhantomData<Rc<()>>,
}

/// The process was killed before it had a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Killed;

impl fmt::Display for Killed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the process was killed")
    }
}

impl std::error::Error for Killed {}

impl<T: 'static> Process<T> {
    #[inline]
    pub(super) fn new(id: ProcessId, spawned_at: &'static Location<'static>) -> Process<T> {
        Process { id, spawned_at, end: None, result: PhantomData, not_send: PhantomData }
    }

    /// The process's identity, which can be copied and kept.
    #[inline]
    pub fn id(&self) -> ProcessId {
        self.id
    }

    /// Gives the process a name of its own in logs, reports and the debugger.
    #[track_caller]
    pub fn named(self, name: impl fmt::Display) -> Process<T> {
        let name = name.to_string().into();
        self.id.owner.core("a process").extras(self.id.slot).name.replace(Some(name));
        self
    }

    /// See [`ProcessId::is_alive`].
    pub fn is_alive(&self) -> bool {
        self.id.is_alive()
    }

    /// See [`ProcessId::kill`].
    #[track_caller]
    pub fn kill(&self) -> bool {
        self.id.kill()
    }

    /// See [`ProcessId::interrupt`].
    #[track_caller]
    pub fn interrupt(&self) -> bool {
        self.id.interrupt()
    }

    /// Waits for the result, allowing for the process being killed.
    #[track_caller]
    pub fn join(self) -> impl FusedFuture<Output = Result<T, Killed>> {
        let ended = self.id.ended();
        fused(async move {
            ended.await;
            self.take_result()
        })
    }

    pub(crate) fn take_result(&self) -> Result<T, Killed> {
        let result = self.id.owner.visit(|core| core.extras(self.id.slot).result.take());
        result.flatten().and_then(|result| result.downcast().ok()).map(|it| *it).ok_or(Killed)
    }
}

impl<T: 'static> Future for Process<T> {
    type Output = T;

    #[track_caller]
    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<T> {
        // The caller is the `.await` itself, unless a combinator in some library is polling.
        let caller = Some(Location::caller()).filter(|it| it.file() == self.spawned_at.file());
        let (id, location) = (self.id, caller.unwrap_or(self.spawned_at));
        let end = self.end.get_or_insert_with(|| Box::new(id.ended_at(location)));
        ready!(Pin::new(end).poll(context));
        Poll::Ready(self.take_result().unwrap_or_else(|Killed| {
            let advice = "await `.join()` to allow for that";
            fail_at(location, format_args!("awaited {id}, which was killed; {advice}"))
        }))
    }
}

impl<T: 'static> FusedFuture for Process<T> {
    fn is_terminated(&self) -> bool {
        self.end.as_ref().is_some_and(|end| end.is_terminated())
    }
}

impl<T> Drop for Process<T> {
    #[inline(always)]
    fn drop(&mut self) {
        let ProcessId { owner, slot, .. } = self.id;
        owner.if_unobserved(
            #[inline(always)]
            |sim| match sim.and_then(|it| it.core.processes.headers.get(slot)) {
                Some(header) if header.is(Flags::ALIVE) => header.clear(Flags::HANDLE),
                _ => detach(owner, slot),
            },
        );
    }
}

#[inline(never)]
fn detach(owner: Owner, slot: u32) {
    owner.visit(|core| {
        let header = &core.processes.headers[slot];
        core.processes.headers.release(slot, header, Flags::HANDLE);
        if !header.is(Flags::ALIVE) {
            core.drop_extras(slot);
        }
    });
}

impl<T> fmt::Debug for Process<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.id.fmt(f)
    }
}

impl ProcessId {
    /// Waits until the process has ended, by returning or by being killed. Any number of
    /// processes may wait.
    #[track_caller]
    pub fn ended(self) -> Ended {
        self.ended_at(Location::caller())
    }

    fn ended_at(self, location: &'static Location<'static>) -> Ended {
        Ended(Wait::at(End { process: self, extras: None }, location))
    }
}

/// The future of [`ProcessId::ended`].
#[must_use = "this does nothing until you `.await` it"]
pub struct Ended(Wait<End>);

future_around!([] Ended => ());

struct End {
    process: ProcessId,
    /// Kept from joining the queue, since the process's slot may be in other hands by the end.
    extras: Option<Rc<ProcessExtras>>,
}

impl End {
    fn joiners(&self) -> std::cell::RefMut<'_, Line<()>> {
        self.extras.as_ref().expect("it has joined the queue").joiners.borrow_mut()
    }
}

impl Request for End {
    type Output = ();
    const HANDLE: &str = "a process";

    fn owner(&self) -> Owner {
        self.process.owner
    }

    fn start(&mut self, waiter: Waiter) -> Start<()> {
        let core = self.owner().core(Self::HANDLE);
        if !core.is_alive(self.process) {
            return Start::Served(());
        }
        self.extras = Some(core.extras(self.process.slot));
        Start::Queued(self.joiners().join(waiter, 0, ()))
    }

    fn collect(&mut self, ticket: Ticket) -> Option<()> {
        self.joiners().collect(ticket)
    }

    fn withdraw(&mut self, ticket: Ticket) {
        self.joiners().leave(ticket);
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        self.joiners().replace_waiter(ticket, waiter);
    }

    fn awaited(&self, _: Ticket) -> Awaited {
        Awaited::End(self.process)
    }
}

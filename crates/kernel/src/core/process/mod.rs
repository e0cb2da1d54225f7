//! Processes: how they start, how they are known, and how they end.

mod handle;
mod id;
mod name;
mod result;

use std::any::{Any, TypeId, type_name};
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::panic::Location;
use std::pin::Pin;
use std::rc::Rc;

use super::body::Body;
use super::header::{Header, Headers};
use super::teardown::Deferred;
use super::{Core, Extensions, Flags, Happening, Line, NONE, boxed, fail};

pub use handle::{Ended, Killed, Process};
pub use id::ProcessId;

/// How deep `spawn_now` may nest, since each level is on the thread's stack.
const DEEPEST_NESTING: u32 = 128;

#[derive(Default)]
pub(crate) struct Processes {
    pub headers: Headers,
    /// By slot.
    pub extras: RefCell<BTreeMap<u32, Rc<ProcessExtras>>>,
    functions: RefCell<name::Functions>,
    /// What the running process has just returned, if it has the flag `RESULT`.
    result: Cell<Option<Box<dyn Any>>>,
    /// How many `spawn_now` calls are on the stack.
    nesting: Cell<u32>,
    pub(super) deferred: Deferred,
}

impl Processes {
    pub(super) fn reset_nesting(&self) {
        self.nesting.set(0);
        self.deferred.reset();
    }
}

/// What only some processes need, kept out of their headers.
#[derive(Default)]
pub(crate) struct ProcessExtras {
    name: RefCell<Option<Box<str>>>,
    /// What the body returned, until the handle takes it.
    pub(super) result: Cell<Option<Box<dyn Any>>>,
    pub joiners: RefCell<Line<()>>,
    /// What upper layers keep for this process.
    pub extensions: Extensions,
}

/// Starts a process. It first runs at this instant, after the caller and those already woken.
///
/// It belongs to the caller's entity, if there is one.
///
/// ```
/// # use holdup::prelude::*;
/// let answer = Sim::block_on(async {
///     let child = spawn(async { hold(2).await; 42 });
///     (child.await, now())
/// })?;
/// assert_eq!(answer, (42, Time::from(2)));
/// # Ok::<(), holdup::SimError>(())
/// ```
#[inline(always)]
#[track_caller]
pub fn spawn<F: Future<Output: 'static> + 'static>(body: F) -> Process<F::Output> {
    let (body, location) = (boxed(body), Location::caller());
    Core::with(
        "spawn",
        location,
        #[inline(always)]
        |core| core.spawn(None, body, location),
    )
}

/// Starts a process and runs it until it first blocks, before the caller goes on.
///
/// Calls may nest 128 deep.
#[track_caller]
pub fn spawn_now<F: Future<Output: 'static> + 'static>(body: F) -> Process<F::Output> {
    let core = Core::current("spawn_now");
    let depth = core.processes.nesting.get();
    if depth == DEEPEST_NESTING {
        fail(format_args!("`spawn_now` is nested more than {DEEPEST_NESTING} deep; use `spawn`"));
    }
    let process = core.spawn(None, boxed(body), Location::caller());
    let slot = process.id().slot;
    core.executor.ready.unpush();
    core.processes.nesting.set(depth + 1);
    core.as_process(slot, |_| core.resume(slot));
    core.processes.nesting.set(depth);
    process
}

/// The process that is running.
#[track_caller]
pub fn current() -> ProcessId {
    match Core::current("current").running_process() {
        Some(process) => process,
        None => fail("`current` was called outside a process; call it from a spawned body"),
    }
}

impl Core {
    /// With no `entity`, the process belongs to that of the caller.
    #[inline(always)]
    pub fn spawn<F: Future<Output: 'static> + 'static>(
        &self,
        entity: Option<u32>,
        body: Pin<Box<F>>,
        location: &'static Location<'static>,
    ) -> Process<F::Output> {
        let (function, number) =
            self.processes.functions.borrow_mut().next(TypeId::of::<F>(), type_name::<F>());
        let entity = entity.unwrap_or_else(|| self.running_entity());
        let (slot, header) =
            self.processes.headers.claim(Flags::ALIVE | Flags::READY | Flags::HANDLE);
        header.since.set(self.now.get());
        header.entity.set(entity);
        header.function.set(function);
        header.number.set(number);
        header.body.set(Some(body));
        self.executor.ready.push(slot);
        let process = ProcessId { owner: self.owner, slot, number, function };
        if self.is_observed() {
            self.announce_spawn(process, location);
        }
        Process::new(process, location)
    }

    /// Ends a live process now, or if it is running, when it next blocks.
    pub(super) fn kill(&self, slot: u32) {
        let header = &self.processes.headers[slot];
        header.set(Flags::KILL_PENDING);
        if let Some(body) = header.body.take() {
            self.nest(move |core| {
                core.as_process(slot, |header| core.finish(slot, header, body, true))
            });
        }
    }

    pub(super) fn keep_result(&self, result: Box<dyn Any>) {
        self.processes.headers.table.selected().set(Flags::RESULT);
        self.processes.result.set(Some(result));
    }

    /// Ends the running process. The gdb scripts break here.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn finish(
        &self,
        slot: u32,
        header: &Header,
        body: Pin<Box<dyn Body>>,
        killed: bool,
    ) {
        if killed || header.is(Flags::RESULT) {
            return self.finish_any(slot, header, body, killed);
        }
        let vacant = body.vacate();
        if header.is(Flags::HANDLE | Flags::EXTRAS) || self.is_observed() {
            self.conclude(slot, header, vacant, Some(Box::new(())));
        } else {
            self.release_process(slot, header, vacant);
        }
    }

    #[inline(never)]
    fn finish_any(&self, slot: u32, header: &Header, body: Pin<Box<dyn Body>>, killed: bool) {
        // First, since a destructor may run a process that has a result of its own.
        let result = if killed { None } else { self.processes.result.take() };
        self.conclude(slot, header, body.vacate(), result);
    }

    /// Hands the result to the handle, if there is one, and tells those who wait for the end.
    #[inline(never)]
    fn conclude(
        &self,
        slot: u32,
        header: &Header,
        vacant: Pin<Box<dyn Body>>,
        mut result: Option<Box<dyn Any>>,
    ) {
        let (killed, has_handle) = (result.is_none(), header.is(Flags::HANDLE));
        let extras = header.is(Flags::HANDLE | Flags::EXTRAS).then(|| self.extras(slot));
        extras.iter().for_each(|it| it.result.set(result.take_if(|_| has_handle)));
        self.discard_result(slot, result);
        if let Some(mut joiners) = extras.as_ref().map(|it| it.joiners.borrow_mut()) {
            while let Some(ticket) = joiners.first() {
                joiners.call(ticket);
            }
        }
        self.announce(move || Happening::Ends { killed });
        self.release_process(slot, header, vacant);
        if extras.is_some() && !has_handle {
            self.drop_extras(slot);
        }
    }

    #[inline(always)]
    fn release_process(&self, slot: u32, header: &Header, vacant: Pin<Box<dyn Body>>) {
        header.put_body(vacant);
        let flags = Flags::ALIVE | Flags::KILL_PENDING | Flags::TESTING | Flags::RESULT;
        self.processes.headers.release(slot, header, flags);
    }

    /// Runs `work` as if the process in this slot were running, for the sake of its destructors.
    pub(super) fn as_process(&self, slot: u32, work: impl FnOnce(&Header)) {
        let (table, caller) = (&self.processes.headers.table, self.executor.running.replace(slot));
        work(table.select(slot));
        self.executor.running.set(caller);
        if caller != NONE {
            table.select(caller);
        }
    }

    pub fn extras(&self, slot: u32) -> Rc<ProcessExtras> {
        self.processes.headers[slot].set(Flags::EXTRAS);
        self.processes.extras.borrow_mut().entry(slot).or_default().clone()
    }

    #[inline(never)]
    pub(super) fn drop_extras(&self, slot: u32) {
        let Some(extras) = self.processes.extras.borrow_mut().remove(&slot) else { return };
        self.processes.headers.release(slot, &self.processes.headers[slot], Flags::EXTRAS);
        self.discard_result(slot, extras.result.take());
    }

    #[inline(always)]
    fn id_in(&self, slot: u32, header: &Header) -> ProcessId {
        ProcessId {
            owner: self.owner,
            slot,
            number: header.number.get(),
            function: header.function.get(),
        }
    }

    #[inline]
    pub fn process_id(&self, slot: u32) -> ProcessId {
        self.id_in(slot, &self.processes.headers[slot])
    }

    /// The process in a slot, if there is one that has not ended.
    #[inline]
    pub fn live_process(&self, slot: u32) -> Option<ProcessId> {
        let header = self.processes.headers.get(slot)?;
        header.is(Flags::ALIVE).then(|| self.id_in(slot, header))
    }

    #[inline(always)]
    pub(super) fn running_header(&self) -> Option<&Header> {
        (self.executor.running.get() != NONE).then(|| self.processes.headers.table.selected())
    }

    #[inline(always)]
    pub fn running_process(&self) -> Option<ProcessId> {
        self.running_header().map(|header| self.id_in(self.executor.running.get(), header))
    }

    #[inline(always)]
    pub fn running_entity(&self) -> u32 {
        match self.executor.running.get() {
            NONE => self.executor.acting_for.get(),
            _ => self.processes.headers.table.selected().entity.get(),
        }
    }

    pub fn is_alive(&self, process: ProcessId) -> bool {
        self.live_process(process.slot) == Some(process)
    }
}

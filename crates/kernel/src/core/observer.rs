//! The seam through which everything above the core hears of a run. With no observer attached, each
//! place that would report costs one predictable branch.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::panic::Location;
use std::rc::Rc;

use super::{Awaited, Core, Happening, Owner, ProcessId, Record};

/// Something that hears everything that happens in a run.
///
/// An observer may print the names of the entities, processes and inboxes in a record. It must not
/// otherwise touch the simulation, which is in the middle of a change.
///
/// ```
/// use holdup::observe::{Observer, Record};
/// use std::{cell::RefCell, ops::ControlFlow, rc::Rc};
/// # use holdup::prelude::*;
///
/// #[derive(Default)]
/// struct Diary(Vec<String>);
///
/// impl Observer for Diary {
///     fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
///         self.0.push(format!("{}: {}", record.time, record.what));
///         ControlFlow::Continue(())
///     }
/// }
///
/// let diary = Rc::new(RefCell::new(Diary::default()));
/// Sim::builder().observer(diary.clone()).build(|| { spawn(hold(3)); }).run()?;
/// assert_eq!(diary.borrow().0.last().unwrap(), "3: ends");
/// # Ok::<(), holdup::SimError>(())
/// ```
pub trait Observer {
    /// Hears one record. `Break` pauses the run once the current event is over.
    fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()>;
}

/// So that whoever attached an observer can read it afterwards.
impl<T: Observer + ?Sized> Observer for Rc<RefCell<T>> {
    fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
        self.borrow_mut().observe(record)
    }
}

#[derive(Default)]
pub(crate) struct Observers {
    all: Rc<RefCell<Vec<Box<dyn Observer>>>>,
    /// While this is set the core counts as observed, so that parts take their slow paths, but nobody
    /// is told anything.
    is_finishing: Cell<bool>,
    /// A spawn is announced with the next record, by when the process has any name that it is given.
    spawn: Cell<Option<Spawn>>,
}

struct Spawn {
    parent: Option<ProcessId>,
    child: ProcessId,
    location: &'static Location<'static>,
}

impl Observers {
    pub fn attach(&self, observer: Box<dyn Observer>) {
        self.all.borrow_mut().push(observer);
    }

    pub(super) fn exist(&self) -> bool {
        !self.all.borrow().is_empty()
    }

    /// The same observers, for a region.
    pub fn shared(&self) -> Observers {
        Observers { all: self.all.clone(), ..Observers::default() }
    }
}

impl Core {
    /// Observers hear no more. If `is_finishing`, parts note who gives back what.
    pub fn detach_observers(&self, is_finishing: bool) {
        self.observers.is_finishing.set(is_finishing);
        self.set_observed(is_finishing);
    }

    /// Tells the observers, if there are any. The core must not be borrowed.
    #[inline]
    pub(crate) fn announce<'a>(&self, what: impl FnOnce() -> Happening<'a>) {
        if self.is_observed() {
            self.announce_now(what);
        }
    }

    #[cold]
    #[inline(never)]
    fn announce_now<'a>(&self, what: impl FnOnce() -> Happening<'a>) {
        self.flush_spawn();
        self.tell(self.running_process(), what());
    }

    /// Like `announce`, for what goes unsaid when regions run apart, and so must change no other record.
    pub(crate) fn mention(&self, what: Happening<'_>) {
        if self.is_observed() {
            self.tell(self.running_process(), what);
        }
    }

    #[cold]
    pub(super) fn announce_spawn(&self, child: ProcessId, location: &'static Location<'static>) {
        self.flush_spawn();
        self.observers.spawn.set(Some(Spawn { parent: self.running_process(), child, location }));
    }

    #[cold]
    pub(crate) fn flush_spawn(&self) {
        if let Some(Spawn { parent, child, location }) = self.observers.spawn.take() {
            self.tell(parent, Happening::Spawns { process: child, location });
        }
    }

    fn tell(&self, process: Option<ProcessId>, what: Happening<'_>) {
        if self.observers.is_finishing.get() {
            return;
        }
        let (time, event, region) = (self.now.get(), self.events.get(), self.region.number);
        let name;
        let what = match what {
            _ if region == 0 => what,
            Happening::Uses { part, text } => {
                name = self.qualified(part);
                Happening::Uses { part: &name, text }
            }
            Happening::Measures { part, quantity, value } => {
                name = self.qualified(part);
                Happening::Measures { part: &name, quantity, value }
            }
            Happening::Waits { on: Awaited::Part { name, what }, location } => Happening::Waits {
                on: Awaited::Part { name: self.qualified(&name), what },
                location,
            },
            _ => what,
        };
        let record = Record { time, event, region, process, what };
        // A message's `Debug` could in principle call back in; that goes unheard.
        let Ok(mut observers) = self.observers.all.try_borrow_mut() else { return };
        for observer in observers.iter_mut() {
            if observer.observe(&record).is_break() {
                self.executor.pause_at.set(0);
            }
        }
    }

    pub(crate) fn warn(&self, text: String) {
        self.announce(|| Happening::Warning { text: &text });
        self.diagnostics.warnings.borrow_mut().push(text);
    }
}

impl Owner {
    /// Whether [`Sim::finish`](crate::Sim::finish) is dropping the waiting bodies, to see what each
    /// gives back. [`is_observed`](Owner::is_observed) is true meanwhile, so test that first.
    pub fn is_finishing(self) -> bool {
        self.visit(|core| core.observers.is_finishing.get()) == Some(true)
    }

    /// Tells the observers what the running process does with a [`Part`](crate::extend::Part), as in
    /// "takes 2 of tellers". Guard the call with [`is_observed`](Owner::is_observed).
    pub fn announce_use(self, part: &str, text: std::fmt::Arguments<'_>) {
        self.visit(|core| core.announce(|| Happening::Uses { part, text }));
    }

    /// Tells the observers a new value of one of a part's quantities, such as a queue's length.
    pub fn announce_value(self, part: &str, quantity: &str, value: f64) {
        self.visit(|core| core.announce(|| Happening::Measures { part, quantity, value }));
    }
}

//! The identity of a process.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::core::{Core, Entity, Happening, Owner};

/// The identity of a process. It displays as the process's name, and stays valid, and harmless,
/// after the process has ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ProcessId {
    pub(crate) owner: Owner,
    pub(crate) slot: u32,
    pub(super) number: u32,
    pub(super) function: u16,
}

impl ProcessId {
    /// The process that is running, or `None` in a model function, a scheduled action, or outside
    /// a simulation.
    #[inline]
    pub fn running() -> Option<ProcessId> {
        Core::try_with(Core::running_process)?
    }

    /// Whether the process has yet to end.
    pub fn is_alive(self) -> bool {
        self.owner.visit(|core| core.is_alive(self)).unwrap_or(false)
    }

    /// The entity that the process belongs to, as long as it is alive.
    pub fn entity(self) -> Option<Entity> {
        let entity = |core: &Core| {
            let index = core.processes.headers[self.slot].entity.get();
            core.entity(index).filter(|_| core.is_alive(self))
        };
        self.owner.visit(entity)?
    }

    /// Ends the process by dropping its body, which releases all that it holds. Returns false if
    /// it had ended already.
    ///
    /// A process that kills itself carries on until it next blocks, and ends there.
    #[track_caller]
    pub fn kill(self) -> bool {
        let core = self.owner.core("a process");
        if !core.is_alive(self) {
            return false;
        }
        core.announce(|| Happening::Kills { process: self });
        core.kill(self.slot);
        true
    }

    /// The part of the identity that is the same in every run.
    fn key(self) -> (u16, u32) {
        (self.function, self.number)
    }
}

impl Hash for ProcessId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl Ord for ProcessId {
    fn cmp(&self, other: &ProcessId) -> std::cmp::Ordering {
        self.owner.by_region(other.owner).then(self.key().cmp(&other.key()))
    }
}

impl PartialOrd for ProcessId {
    fn partial_cmp(&self, other: &ProcessId) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for ProcessId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Traces name a process on every line, so the usual case does not allocate.
        if f.width().is_none()
            && f.precision().is_none()
            && let Some(written) = self.owner.visit(|core| core.write_name(*self, f))
        {
            return written;
        }
        let name = self.owner.visit(|core| core.name_of(*self));
        f.pad(&name.unwrap_or_else(|| format!("process#{}", self.number)))
    }
}

impl fmt::Debug for ProcessId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

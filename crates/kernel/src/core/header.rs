//! The table of processes and timers. A header is plain cells at a fixed address, so it stays in hand
//! while model code runs. Its number in the table is its *slot*.
//!
//! A header serves a process, a timer, or a process and its first timer, so that the commonest event
//! touches just one. It is free exactly when it has no flags: as long as anything refers to it by slot
//! alone (the ready queue, the event queue, a `Hold`, a `Process`), a flag keeps it.

use std::cell::Cell;
use std::ops::{BitOr, Index};
use std::panic::Location;
use std::pin::Pin;

use super::body::Body;
use super::raw::Table;
use super::{Time, Wakeup};

/// No slot, entity or node.
pub(crate) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Flags(u16);

impl Flags {
    /// The process has not ended.
    pub const ALIVE: Flags = Flags(1);
    /// It is in the ready queue.
    pub const READY: Flags = Flags(1 << 1);
    /// It was woken only to test a predicate, which observers need not hear of unless it passes.
    pub const TESTING: Flags = Flags(1 << 2);
    /// Its `Process` handle exists.
    pub const HANDLE: Flags = Flags(1 << 3);
    /// It was killed while running, and ends when it next blocks.
    pub const KILL_PENDING: Flags = Flags(1 << 4);
    /// It has `ProcessExtras`.
    pub const EXTRAS: Flags = Flags(1 << 5);
    /// It has returned something other than `()`.
    pub const RESULT: Flags = Flags(1 << 6);

    /// The timer is in the event queue.
    pub const PENDING: Flags = Flags(1 << 7);
    /// The timer is for ever, and so not in the queue.
    pub const ENDLESS: Flags = Flags(1 << 8);
    /// The timer has fired, and its `Hold` has yet to see that.
    pub const FIRED: Flags = Flags(1 << 9);
    /// The timer was cancelled, and its entry is still in the queue.
    pub const CANCELLED: Flags = Flags(1 << 10);
    /// The timer wakes `timer_wakes`, rather than the process in this header.
    pub const REDIRECTED: Flags = Flags(1 << 11);
    /// Any flag of the timer.
    pub const TIMER: Flags = Flags(0b11111 << 7);
}

impl BitOr for Flags {
    type Output = Flags;

    #[inline(always)]
    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

pub(crate) struct Header {
    /// Absent while the process runs, and an empty box once it has ended.
    pub(super) body: Cell<Option<Pin<Box<dyn Body>>>>,
    /// When the process last ran.
    pub since: Cell<Time>,
    /// In a free header, the next free slot.
    pub entity: Cell<u32>,
    /// With `function`, the process's name and identity: `customer#17`.
    pub(super) number: Cell<u32>,
    pub(super) function: Cell<u16>,
    flags: Cell<Flags>,
    timer_wakes: Cell<Wakeup>,
    pub timer_location: Cell<&'static Location<'static>>,
}

impl Default for Header {
    fn default() -> Header {
        let (body, since, entity, number, function) = Default::default();
        let (flags, timer_wakes) = (Flags(0).into(), Wakeup::process(0).into());
        let timer_location = Location::caller().into();
        Header { body, since, entity, number, function, flags, timer_wakes, timer_location }
    }
}

impl Header {
    /// The body of a process that has not ended and is not running.
    #[inline(always)]
    pub(super) fn take_body(&self) -> Option<Pin<Box<dyn Body>>> {
        if self.is(Flags::ALIVE) { self.body.take() } else { None }
    }

    /// Fills the gap that taking the body left.
    #[inline(always)]
    pub(super) fn put_body(&self, body: Pin<Box<dyn Body>>) {
        // Forgetting what is known to be `None` saves a test.
        std::mem::forget(self.body.replace(Some(body)));
    }

    /// Whether any of `flags` is set.
    #[inline(always)]
    pub fn is(&self, flags: Flags) -> bool {
        self.flags.get().0 & flags.0 != 0
    }

    /// Whether `wanted` is set, and none of `unwanted`.
    #[inline(always)]
    pub(super) fn is_only(&self, wanted: Flags, unwanted: Flags) -> bool {
        self.flags.get().0 & (wanted | unwanted).0 == wanted.0
    }

    #[inline(always)]
    pub(super) fn set(&self, flags: Flags) {
        self.flags.set(self.flags.get() | flags);
    }

    /// Clears flags of a header that another flag keeps; otherwise use [`Headers::release`].
    #[inline(always)]
    pub(super) fn clear(&self, flags: Flags) {
        self.flags.set(Flags(self.flags.get().0 & !flags.0));
    }

    /// Clears `flag` if it is set and none of `unwanted` is, and says whether it did.
    #[inline(always)]
    pub(super) fn take_flag(&self, flag: Flags, unwanted: Flags) -> bool {
        let rest = self.flags.get().0 ^ flag.0;
        (rest & (flag | unwanted).0 == 0).then(|| self.flags.set(Flags(rest))).is_some()
    }

    /// Moves the timer on from one state, which it must be in, to another.
    #[inline(always)]
    pub(super) fn change_timer(&self, from: Flags, to: Flags) {
        debug_assert!(self.is_only(from, to));
        self.flags.set(Flags(self.flags.get().0 ^ (from | to).0));
    }

    /// Whom the timer wakes. `slot` is this header's.
    #[inline]
    pub fn timer_wakeup(&self, slot: u32) -> Wakeup {
        if self.is(Flags::REDIRECTED) { self.timer_wakes.get() } else { Wakeup::process(slot) }
    }

    pub(super) fn set_timer_wakeup(&self, slot: u32, wakeup: Wakeup) {
        self.timer_wakes.set(wakeup);
        match wakeup == Wakeup::process(slot) {
            true => self.clear(Flags::REDIRECTED),
            false => self.set(Flags::REDIRECTED),
        }
    }
}

pub(crate) struct Headers {
    pub(super) table: Table<Header>,
    len: Cell<u32>,
    /// The first free slot.
    free: Cell<u32>,
}

impl Default for Headers {
    fn default() -> Headers {
        Headers { table: Table::default(), len: Cell::new(0), free: Cell::new(NONE) }
    }
}

impl Headers {
    /// A header with just these flags, and its slot. Its other fields are stale.
    #[inline(always)]
    pub(super) fn claim(&self, flags: Flags) -> (u32, &Header) {
        let mut slot = self.free.get();
        let header = self.next_free().unwrap_or_else(|| {
            slot = self.len.get();
            self.grow()
        });
        self.free.set(header.entity.get());
        header.flags.set(flags);
        (slot, header)
    }

    #[inline(always)]
    pub(super) fn next_free(&self) -> Option<&Header> {
        self.get(self.free.get())
    }

    #[inline(never)]
    fn grow(&self) -> &Header {
        let slot = self.len.get();
        assert!(slot < Wakeup::FOREIGN, "more than 2³¹ processes and timers at once");
        self.len.set(slot + 1);
        self.table.reserve(slot);
        self[slot].entity.set(NONE);
        &self[slot]
    }

    /// Clears flags, of which at least one is set, and frees the header if none is left.
    #[inline(always)]
    pub(super) fn release(&self, slot: u32, header: &Header, flags: Flags) {
        debug_assert!(header.is(flags));
        header.clear(flags);
        if header.flags.get() == Flags(0) {
            header.entity.set(self.free.replace(slot));
        }
    }

    #[inline(always)]
    pub fn get(&self, slot: u32) -> Option<&Header> {
        self.table.get(slot)
    }

    /// The number of slots, free ones too.
    pub fn len(&self) -> u32 {
        self.len.get()
    }

    pub fn iter(&self) -> impl Iterator<Item = (u32, &Header)> {
        (0..self.len()).map(|slot| (slot, &self[slot]))
    }
}

impl Index<u32> for Headers {
    type Output = Header;

    #[inline(always)]
    fn index(&self, slot: u32) -> &Header {
        self.get(slot).expect("the slot exists")
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_header_takes_forty_eight_bytes() {
    assert_eq!(size_of::<Header>(), 48);
}

//! All of the kernel's `unsafe`, behind a safe API. It rests on these invariants:
//!
//! 1. `CURRENT` is null, or points to a core that an unfinished [`Core::enter`] on this thread has
//!    borrowed. The calls end in the reverse of the order that they began, and no core is dropped
//!    during one. A stackful coroutine could break either rule, so the process aborts if one does.
//! 2. An [`AppendOnly`] never drops or moves an item until it is dropped itself, and never lends out
//!    its `Vec`.
//! 3. A [`Table`]'s `selected` points into one of its own chunks.
//! 4. The waker's data is never read.
//! 5. A body is dropped once, where it was pinned, before its box is used again.

use std::alloc::Layout;
use std::cell::{Cell, UnsafeCell};
use std::mem::{ManuallyDrop, MaybeUninit};
use std::pin::Pin;
use std::ptr::{self, NonNull};
use std::rc::Rc;
use std::task::{RawWaker, RawWakerVTable, Waker};

use super::body::{Body, Vacant};
use super::{Core, wakeup};

thread_local! {
    static CURRENT: Cell<*const Core> = const { Cell::new(ptr::null()) };
}

/// How many calls of [`Core::enter`] have borrowed a core and not yet returned.
#[derive(Default)]
pub(super) struct Entries(Cell<usize>);

impl Drop for Entries {
    fn drop(&mut self) {
        if self.0.get() > 0 {
            unbalanced();
        }
    }
}

impl Core {
    /// Makes this the running simulation while `work` runs.
    #[inline]
    pub(crate) fn enter<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Exit<'a> {
            core: &'a Core,
            depth: usize,
            outer: *const Core,
        }
        impl Drop for Exit<'_> {
            fn drop(&mut self) {
                let entries = self.core.ambient.entries.0.replace(self.depth);
                if !ptr::eq(CURRENT.replace(self.outer), self.core) || entries != self.depth + 1 {
                    unbalanced();
                }
            }
        }
        let depth = self.ambient.entries.0.get();
        self.ambient.entries.0.set(depth + 1);
        let _exit = Exit { core: self, depth, outer: CURRENT.replace(self) };
        work()
    }
}

#[cold]
fn unbalanced() -> ! {
    eprintln!("error: a stackful coroutine was suspended inside a Holdup simulation");
    std::process::abort()
}

/// Lends the running simulation, if there is one.
#[inline(always)]
pub(super) fn with_current<T>(work: impl FnOnce(Option<&Core>) -> T) -> T {
    // SAFETY: invariant 1. The reference cannot escape `work`.
    work(unsafe { CURRENT.get().as_ref() })
}

/// A list that grows through a shared reference, and whose items stay where they are.
pub(super) struct AppendOnly<T: ?Sized>(UnsafeCell<Vec<Rc<T>>>);

impl<T: ?Sized> Default for AppendOnly<T> {
    fn default() -> AppendOnly<T> {
        AppendOnly(UnsafeCell::default())
    }
}

impl<T: ?Sized> AppendOnly<T> {
    pub fn push(&self, item: Rc<T>) {
        // SAFETY: invariant 2. The type is not `Sync`, and pushing runs no code of an item's.
        unsafe { (*self.0.get()).push(item) }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<&T> {
        // SAFETY: invariant 2. The result points into an `Rc`'s allocation, and not into the `Vec`.
        unsafe { (&*self.0.get()).get(index).map(|item| &**item) }
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        (0..).map_while(|index| self.get(index))
    }
}

const CHUNK: usize = 64;

/// Items at fixed addresses, by number. One is selected, and can be had with no look-up.
pub(super) struct Table<T> {
    chunks: AppendOnly<[T; CHUNK]>,
    selected: Cell<NonNull<T>>,
}

impl<T: Default> Default for Table<T> {
    fn default() -> Table<T> {
        let table = Table { chunks: AppendOnly::default(), selected: NonNull::dangling().into() };
        table.reserve(0);
        table.select(0);
        table
    }
}

impl<T: Default> Table<T> {
    /// Makes sure that there is an item of this number, given that there is one before it.
    pub fn reserve(&self, index: u32) {
        if self.get(index).is_none() {
            self.chunks.push(Rc::new(std::array::from_fn(|_| T::default())));
        }
    }

    #[inline(always)]
    pub fn get(&self, index: u32) -> Option<&T> {
        Some(&self.chunks.get(index as usize / CHUNK)?[index as usize % CHUNK])
    }

    #[inline(always)]
    pub fn select(&self, index: u32) -> &T {
        let item = self.get(index).expect("the item exists");
        self.selected.set(item.into());
        item
    }

    #[inline(always)]
    pub fn selected(&self) -> &T {
        // SAFETY: invariants 2 and 3. Items are only ever shared.
        unsafe { self.selected.get().as_ref() }
    }
}

static VTABLE: RawWakerVTable = RawWakerVTable::new(clone_waker, wake, wake, |_| ());

fn clone_waker(_: *const ()) -> RawWaker {
    wakeup::lasting_waker().into()
}

fn wake(_: *const ()) {
    wakeup::wake_running();
}

/// The waker that every process is polled with. It means "the running process", and has no data, so
/// that a future that is inlined into a body recognises it at compile time.
#[inline(always)]
pub(super) fn own_waker() -> ManuallyDrop<Waker> {
    // SAFETY: invariant 4. The functions touch only the calling thread's own thread-locals, so they
    // are safe on any thread.
    ManuallyDrop::new(unsafe { Waker::new(ptr::null(), &VTABLE) })
}

#[inline(always)]
pub(super) fn is_own_waker(waker: &Waker) -> bool {
    ptr::eq(waker.vtable(), &VTABLE)
}

/// Starts to bring `value` into the cache, or as much of it as is likely to be worth it.
#[inline(always)]
pub(crate) fn prefetch<T: ?Sized>(value: &T) {
    const LINE: usize = 64;
    let (start, size) = (ptr::from_ref(value).cast::<i8>(), size_of_val(value).min(8 * LINE));
    for offset in (0..size).step_by(LINE).chain([size.saturating_sub(1)]) {
        let _byte = start.wrapping_add(offset);
        // SAFETY: a prefetch reads nothing and cannot fault, and every x86-64 has the instruction.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            std::arch::x86_64::_mm_prefetch(_byte, std::arch::x86_64::_MM_HINT_T0);
        }
    }
}

/// Drops a value and keeps its box.
#[inline(always)]
pub(super) fn vacate<F>(full: Pin<Box<F>>) -> Box<Vacant<F>> {
    // SAFETY: invariant 5. The value is dropped where it was pinned, and only once, since a `Vacant<F>` drops
    // nothing. That has the layout of an `F`, and frees the memory should the destructor panic.
    unsafe {
        let value = Box::into_raw(Pin::into_inner_unchecked(full));
        let mut room = Box::from_raw(value.cast::<Vacant<F>>());
        ptr::from_mut(&mut *room).cast::<F>().drop_in_place();
        room
    }
}

/// Room for an `F`: the old box, if that is of the right size.
#[inline(always)]
pub(super) fn reuse<F>(old: Option<Pin<Box<dyn Body>>>) -> Box<MaybeUninit<F>> {
    let Some(old) = old.filter(|old| Layout::for_value(&**old) == Layout::new::<F>()) else {
        return Box::new_uninit();
    };
    // SAFETY: invariant 5. Whatever the box held is dropped where it was pinned, after which it is
    // plain memory that was allocated with the layout of an `F`.
    unsafe {
        let old = Box::into_raw(Pin::into_inner_unchecked(old));
        old.drop_in_place();
        Box::from_raw(old.cast::<MaybeUninit<F>>())
    }
}

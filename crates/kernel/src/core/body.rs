//! A process's future on the heap.
//!
//! When the process ends, its header keeps the empty box for the next. That spares a short-lived
//! process its allocation, and lets a crowd's memory go back in order rather than at random.

use std::any::TypeId;
use std::mem::MaybeUninit;
use std::pin::Pin;
use std::task::{Context, Poll};

use super::{Core, raw};

/// A future whose type is erased, or the empty box that one has left.
pub(super) trait Body {
    /// A result other than `()` is left with the core. The gdb scripts expect this method to come
    /// first, and know it by its path.
    fn resume(self: Pin<&mut Self>) -> Poll<()>;

    /// Drops the future and keeps its box.
    fn vacate(self: Pin<Box<Self>>) -> Pin<Box<dyn Body>>;
}

impl<F: Future<Output: 'static> + 'static> Body for F {
    fn resume(self: Pin<&mut Self>) -> Poll<()> {
        self.poll(&mut Context::from_waker(&raw::own_waker())).map(|result| {
            if TypeId::of::<F::Output>() != TypeId::of::<()>() {
                Core::try_with(|core| core.keep_result(Box::new(result)));
            }
        })
    }

    fn vacate(self: Pin<Box<Self>>) -> Pin<Box<dyn Body>> {
        Box::<dyn Body>::into_pin(raw::vacate(self))
    }
}

/// Puts a body in the box that the next process's header has kept, if it fits. A body can be large,
/// so this is done first, and only the box is passed on.
#[inline(always)]
pub(crate) fn boxed<F>(body: F) -> Pin<Box<F>> {
    let spare = Core::try_with(|core| core.processes.headers.next_free()?.body.take());
    Box::into_pin(Box::write(raw::reuse(spare.flatten()), body))
}

/// Room for an `F`.
#[repr(transparent)]
pub(super) struct Vacant<F>(MaybeUninit<F>);

impl<F: 'static> Body for Vacant<F> {
    fn resume(self: Pin<&mut Self>) -> Poll<()> {
        unreachable!("a process that has ended is not resumed")
    }

    fn vacate(self: Pin<Box<Self>>) -> Pin<Box<dyn Body>> {
        self
    }
}

//! The two things, beside the waker, that are worth an `unsafe`: a plain pointer to the running
//! kernel, and asking for memory ahead of need. Each gains over 10% in the benchmarks.

use std::cell::Cell;
use std::ptr;

use super::Kernel;

thread_local! {
    /// Null, or the kernel that an `enter` further up this thread's stack has borrowed.
    static CURRENT: Cell<*const Kernel> = const { Cell::new(ptr::null()) };
}

impl Kernel {
    /// Makes this the running simulation while `work` runs.
    #[inline]
    pub(crate) fn enter<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(*const Kernel);

        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0);
            }
        }

        let _restore = Restore(CURRENT.replace(self));
        work()
    }
}

/// Lends the running simulation, if there is one.
#[inline(always)]
pub(super) fn with_current<T>(work: impl FnOnce(Option<&Kernel>) -> T) -> T {
    // SAFETY: the `enter` that set the pointer holds a shared borrow of the kernel until it
    // returns, which is after `work` does, and the reference cannot escape `work`.
    work(unsafe { CURRENT.get().as_ref() })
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

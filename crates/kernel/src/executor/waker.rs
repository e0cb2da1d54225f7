//! A process's `Waker`: its slot and a tag, packed into the data word.
//!
//! It owns nothing and points at nothing, so it needs no allocation and no atomics. The tag mixes
//! the identities of the process and of its simulation: a waker that is used on another thread, or
//! that has outlived either, matches nothing and does nothing.

use std::ptr;
use std::task::{RawWaker, RawWakerVTable, Waker};

use super::slots::Slot;
use super::{Flags, Kernel, Wakeup};

#[cfg(not(target_pointer_width = "64"))]
compile_error!("Holdup packs two 32-bit numbers into a waker, and so needs a 64-bit target");

static VTABLE: RawWakerVTable =
    RawWakerVTable::new(|word| RawWaker::new(word, &VTABLE), wake, wake, |_| ());

impl Kernel {
    #[inline]
    pub(super) fn waker_word(&self, index: u32, slot: &Slot) -> usize {
        // An odd multiplier spreads the small numbers of functions over all 32 bits.
        let tag = (slot.number)
            .wrapping_add(u32::from(slot.function).wrapping_mul(0x85EB_CA6B))
            .wrapping_add(self.owner.0);
        (tag as usize) << 32 | index as usize
    }

    fn knows(&self, word: usize) -> bool {
        let index = word as u32;
        let core = self.core.borrow();
        let slot = core.slots.get(index);
        slot.is_some_and(|slot| slot.is(Flags::ALIVE) && self.waker_word(index, slot) == word)
    }
}

#[inline]
pub(super) fn from_word(word: usize) -> Waker {
    // SAFETY: no function of the vtable dereferences the word or owns anything through it, and
    // `wake` touches only the calling thread's own thread-locals, so all are safe on any thread.
    unsafe { Waker::new(ptr::without_provenance(word), &VTABLE) }
}

/// The word of one of our own wakers.
#[inline]
pub(super) fn word(waker: &Waker) -> Option<usize> {
    ptr::eq(waker.vtable(), &VTABLE).then(|| waker.data().addr())
}

fn wake(word: *const ()) {
    let word = word.addr();
    let process = Wakeup::process(word as u32);
    let woke = Kernel::try_with(|kernel| kernel.knows(word).then(|| kernel.wake(process)));
    // Between runs, say when a test sends on a channel, the simulation is not current.
    if woke.flatten().is_none()
        && let Some(kernel) = Kernel::find(|kernel| kernel.knows(word))
    {
        kernel.enter(|| kernel.wake(process));
    }
}

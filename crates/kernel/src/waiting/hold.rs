//! Waiting for time to pass, and the checks that every delay goes through.

use std::marker::PhantomData;
use std::panic::Location;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use futures_core::FusedFuture;

use crate::error::{fail, fail_at};
use crate::executor::{Flags, Kernel, Owner, TIMER};
use crate::observe::{Awaited, Happening};
use crate::queue::{Entry, Rank};
use crate::{Time, ToTime};

/// Waits for `delay`, counted from when it is first awaited.
///
/// `hold(0)` is an event too, and queues behind the others of this instant.
///
/// ```
/// # use holdup::prelude::*;
/// let end = Sim::block_on(async { hold(2.5).await; hold(1).priority(-1).await; now() })?;
/// assert_eq!(end, 3.5);
/// # Ok::<(), holdup::SimError>(())
/// ```
#[inline]
#[track_caller]
pub fn hold(delay: impl ToTime) -> Hold {
    Hold::new(Kernel::current("hold").delay(delay), false)
}

/// Waits until the clock reads `time`, which must not be past.
#[track_caller]
pub fn hold_until(time: impl ToTime) -> Hold {
    let now = Kernel::current("hold_until").now.get();
    match time.to_time() {
        Ok(time) if time >= now => Hold::new(time, true),
        Ok(time) => fail(format_args!("cannot hold until {time}, which is in the past")),
        Err(error) => fail(format_args!("cannot hold until {time:?}: {error}")),
    }
}

/// Waits until everything else that is due at this instant has happened.
#[track_caller]
pub fn yield_last() -> Hold {
    Kernel::current("yield_last");
    Hold::new(Time::ZERO, false).ranked(|rank| rank.last = true)
}

/// The future of [`hold`], [`hold_until`] and [`yield_last`]. Dropping it cancels its event.
#[must_use = "this does nothing until you `.await` it"]
pub struct Hold {
    state: State,
    location: &'static Location<'static>,
    not_send: PhantomData<Rc<()>>,
}

#[derive(Clone, Copy)]
enum State {
    // The rank is spread out so that the whole fits in two words.
    Unstarted { time: Time, absolute: bool, priority: i32, lifo: bool, last: bool },
    Waiting { slot: u32, owner: Owner },
    Over,
}

impl Hold {
    #[inline]
    #[track_caller]
    pub(super) fn new(time: Time, absolute: bool) -> Hold {
        let state = State::Unstarted { time, absolute, priority: 0, lifo: false, last: false };
        Hold { state, location: Location::caller(), not_send: PhantomData }
    }

    /// Among events at one time, lower priorities go first. The default is 0.
    #[track_caller]
    pub fn priority(self, priority: i32) -> Hold {
        self.ranked(|rank| rank.priority = priority)
    }

    /// Goes ahead of the events already scheduled with the same time and priority.
    #[track_caller]
    pub fn lifo(self) -> Hold {
        self.ranked(|rank| rank.lifo = true)
    }

    #[track_caller]
    fn ranked(mut self, change: impl FnOnce(&mut Rank)) -> Hold {
        let State::Unstarted { priority, lifo, last, .. } = &mut self.state else {
            fail("a hold's place must be set before it is awaited");
        };
        let mut rank = Rank { priority: *priority, lifo: *lifo, last: *last };
        change(&mut rank);
        (*priority, *lifo, *last) = (rank.priority, rank.lifo, rank.last);
        self
    }

    #[inline]
    fn start(&mut self, time: Time, absolute: bool, rank: Rank, context: &Context<'_>) {
        let location = self.location;
        let kernel = Kernel::current_at("hold", location);
        let due = if absolute { time.max(kernel.now.get()) } else { kernel.due(time, location) };
        let wakeup = kernel.wakeup(context.waker());
        let state = if due == Time::FOREVER { Flags::ENDLESS } else { Flags::PENDING };

        let mut core = kernel.core.borrow_mut();
        let index = match wakeup.own() {
            Some(own) if !core.slots[own].is(Flags::TIMER) => own,
            _ => core.slots.claim(state),
        };
        let slot = &mut core.slots[index];
        slot.set(state);
        (slot.timer_wakes, slot.timer_location) = (wakeup, location);
        if due != Time::FOREVER {
            core.queue.push(Entry { time: due, source: TIMER, key: index }, rank);
        }
        drop(core);

        self.state = State::Waiting { slot: index, owner: kernel.owner };
        kernel.announce(|| Happening::Waits { on: Awaited::Time(due), location });
    }

    #[inline]
    fn check(&mut self, index: u32, owner: Owner, context: &Context<'_>) -> Poll<()> {
        let kernel = owner.kernel_at("a hold", self.location);
        let mut core = kernel.core.borrow_mut();
        let wakeup = core.slots[index].timer_wakes;
        let outcome = if core.slots[index].is(Flags::FIRED) {
            core.slots.release(index, Flags::FIRED);
            drop(core);
            self.state = State::Over;
            Poll::Ready(())
        } else {
            drop(core);
            let latest = kernel.wakeup(context.waker());
            kernel.core.borrow_mut().slots[index].timer_wakes = latest;
            Poll::Pending
        };
        kernel.release_wakeup(wakeup);
        outcome
    }
}

impl Future for Hold {
    type Output = ();

    #[inline]
    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        match self.state {
            State::Unstarted { time, absolute, priority, lifo, last } => {
                self.start(time, absolute, Rank { priority, lifo, last }, context);
                Poll::Pending
            }
            State::Waiting { slot, owner } => self.check(slot, owner, context),
            State::Over => Poll::Pending,
        }
    }
}

impl FusedFuture for Hold {
    fn is_terminated(&self) -> bool {
        matches!(self.state, State::Over)
    }
}

impl Drop for Hold {
    #[inline]
    fn drop(&mut self) {
        if let State::Waiting { slot, owner } = self.state {
            cancel_timer(owner, slot);
        }
    }
}

#[inline(never)]
fn cancel_timer(owner: Owner, index: u32) {
    owner.visit(|kernel| {
        let mut core = kernel.core.borrow_mut();
        let slot = &mut core.slots[index];
        let wakeup = slot.timer_wakes;
        if slot.is(Flags::PENDING) {
            slot.clear(Flags::PENDING);
            slot.set(Flags::CANCELLED);
            core.cancel_event();
        } else {
            core.slots.release(index, Flags::TIMER);
        }
        drop(core);
        kernel.release_wakeup(wakeup);
    });
}

impl Kernel {
    /// A delay from the model, checked.
    #[inline]
    #[track_caller]
    pub(crate) fn delay(&self, delay: impl ToTime) -> Time {
        match delay.to_time() {
            Ok(time) if time > Time::ZERO => time,
            _ => self.doubtful_delay(delay),
        }
    }

    #[cold]
    #[track_caller]
    fn doubtful_delay(&self, delay: impl ToTime) -> Time {
        if delay.units() < 0.0 {
            fail(format_args!(
                "the delay {delay:?} is negative\n\
                 if it was drawn from a distribution, truncate that at zero"
            ));
        }
        if let Err(error) = delay.to_time() {
            fail(format_args!("cannot use {delay:?} as a delay: {error}"));
        }
        if delay.units() > 0.0 && !self.warned_of_rounding.replace(true) {
            let place = crate::report::Place::from(Location::caller());
            self.warn(format!(
                "the delay {delay:?} at {place} rounds to zero, since a tick is 1e-9; \
                 if such delays matter, measure time in a smaller unit"
            ));
        }
        Time::ZERO
    }

    /// The time that is a checked delay from now.
    #[inline]
    pub(crate) fn due(&self, delay: Time, location: &Location<'_>) -> Time {
        // Neither is negative, so the sum fits in 64 unsigned bits.
        let sum = self.now.get().ticks() as u64 + delay.ticks() as u64;
        if sum < Time::FOREVER.ticks() as u64 {
            Time::from_ticks(sum as i64)
        } else {
            never(delay, location)
        }
    }
}

#[cold]
fn never(delay: Time, location: &Location<'_>) -> Time {
    if delay != Time::FOREVER {
        let error = crate::TimeError::OutOfRange;
        fail_at(location, format_args!("cannot use {delay} as a delay: {error}"));
    }
    Time::FOREVER
}

#[test]
fn a_hold_takes_three_words() {
    assert_eq!(size_of::<Hold>(), 24);
}

//! Waiting for time to pass.

use std::marker::PhantomData;
use std::panic::Location;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use futures_core::FusedFuture;

use super::{Awaited, Core, Entry, Flags, Happening, Owner, Rank, TIMER, Time, ToTime, fail};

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
#[inline(always)]
#[track_caller]
pub fn hold(delay: impl ToTime) -> Hold {
    Hold::after("hold", delay)
}

/// Waits until the clock reads `time`, which must not be past.
#[track_caller]
pub fn hold_until(time: impl ToTime) -> Hold {
    let now = Core::current("hold_until").now.get();
    match time.to_time() {
        Ok(time) if time >= now => Hold::new(State::special(time, true)),
        Ok(time) => fail(format_args!("cannot hold until {time}, which is in the past")),
        Err(error) => fail(format_args!("cannot hold until {time:?}: {error}")),
    }
}

/// Waits until everything else that is due at this instant has happened.
#[track_caller]
pub fn yield_last() -> Hold {
    Core::current("yield_last");
    Hold::new(State::Plain(Time::ZERO)).ranked(|rank| rank.last = true)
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
    /// Not yet awaited: just a delay.
    Plain(Time),
    /// Not yet awaited. The rank is spread out so that the whole fits in two words.
    Special {
        time: Time,
        absolute: bool,
        priority: i32,
        lifo: bool,
        last: bool,
    },
    Waiting {
        slot: u32,
        owner: Owner,
    },
    Over,
}

impl State {
    fn special(time: Time, absolute: bool) -> State {
        State::Special { time, absolute, priority: 0, lifo: false, last: false }
    }
}

impl Hold {
    #[inline]
    #[track_caller]
    fn new(state: State) -> Hold {
        Hold { state, location: Location::caller(), not_send: PhantomData }
    }

    #[inline(always)]
    #[track_caller]
    pub(crate) fn after(function: &str, delay: impl ToTime) -> Hold {
        let location = Location::caller();
        Hold::new(State::Plain(Core::with(
            function,
            location,
            #[inline(always)]
            |it| it.delay(delay, location),
        )))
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

    /// Shows this wait at another line, for a library that waits on a model's behalf.
    pub fn on_behalf_of(mut self, location: &'static Location<'static>) -> Hold {
        self.location = location;
        self
    }

    #[track_caller]
    fn ranked(mut self, change: impl FnOnce(&mut Rank)) -> Hold {
        if let State::Plain(delay) = self.state {
            self.state = State::special(delay, false);
        }
        let State::Special { priority, lifo, last, .. } = &mut self.state else {
            fail("a hold's place must be set before it is awaited");
        };
        let mut rank = Rank { priority: *priority, lifo: *lifo, last: *last };
        change(&mut rank);
        (*priority, *lifo, *last) = (rank.priority, rank.lifo, rank.last);
        self
    }

    /// The commonest start: a process's first timer, with an end, and nobody observing.
    #[inline(always)]
    fn start_plain(&mut self, core: &Core, delay: Time, waker: &Waker) -> Option<()> {
        let (slot, header) = core.running_behind(waker)?;
        let due = core.now.get().after(delay)?;
        if core.is_observed() || header.is(Flags::TIMER) {
            return None;
        }
        self.state = State::Waiting { slot, owner: core.owner };
        header.set(Flags::PENDING);
        header.timer_location.set(self.location);
        core.queue.borrow_mut().push(Entry::new(due, TIMER, slot));
        Some(())
    }

    /// The commonest end: that timer has fired, and its process is running.
    #[inline(always)]
    fn end_plain(&mut self, core: &Core, slot: u32, owner: Owner) -> Option<()> {
        let header = core.processes.headers.table.selected();
        let is_running = core.owner == owner && core.executor.running.get() == slot;
        (is_running && header.take_flag(Flags::FIRED, Flags::REDIRECTED))
            .then(|| self.state = State::Over)
    }

    #[inline(never)]
    fn poll_any(&mut self, waker: &Waker) -> Poll<()> {
        let (time, absolute, rank) = match self.state {
            State::Plain(delay) => (delay, false, Rank::default()),
            State::Special { time, absolute, priority, lifo, last } => {
                (time, absolute, Rank { priority, lifo, last })
            }
            State::Waiting { slot, owner } => {
                return owner.with("a hold", self.location, |core| self.check(core, slot, waker));
            }
            State::Over => return Poll::Pending,
        };
        Core::with("hold", self.location, |core| {
            let due =
                if absolute { time.max(core.now.get()) } else { core.due(time, self.location) };
            self.start(core, due, rank, waker);
        });
        Poll::Pending
    }

    #[inline(always)]
    fn start(&mut self, core: &Core, due: Time, rank: Rank, waker: &Waker) {
        let (location, wakeup) = (self.location, core.wakeup(waker));
        let state = if due == Time::FOREVER { Flags::ENDLESS } else { Flags::PENDING };
        let own = core.running_behind(waker).filter(|it| !it.1.is(Flags::TIMER));
        let (slot, header) = own.unwrap_or_else(|| core.processes.headers.claim(state));
        header.set(state);
        header.set_timer_wakeup(slot, wakeup);
        header.timer_location.set(location);
        if due != Time::FOREVER {
            core.queue.borrow_mut().push_ranked(Entry::new(due, TIMER, slot), rank);
        }
        self.state = State::Waiting { slot, owner: core.owner };
        core.announce(move || Happening::Waits { on: Awaited::Time(due), location });
    }

    #[inline(always)]
    fn check(&mut self, core: &Core, slot: u32, waker: &Waker) -> Poll<()> {
        let header = &core.processes.headers[slot];
        let (former, has_fired) = (header.timer_wakeup(slot), header.is(Flags::FIRED));
        if has_fired {
            core.processes.headers.release(slot, header, Flags::TIMER);
            self.state = State::Over;
        } else {
            // It may have moved to another process or combinator.
            header.set_timer_wakeup(slot, core.wakeup(waker));
        }
        core.release_wakeup(former);
        if has_fired { Poll::Ready(()) } else { Poll::Pending }
    }
}

impl Future for Hold {
    type Output = ();

    #[inline(always)]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<()> {
        let (this, waker) = (self.get_mut(), context.waker());
        let poll = Core::try_with(
            #[inline(always)]
            |core| match this.state {
                State::Plain(delay) => this.start_plain(core, delay, waker).map(|()| Poll::Pending),
                State::Waiting { slot, owner } => {
                    this.end_plain(core, slot, owner).map(Poll::Ready)
                }
                _ => None,
            },
        );
        poll.flatten().unwrap_or_else(|| this.poll_any(waker))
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
fn cancel_timer(owner: Owner, slot: u32) {
    owner.visit(|core| {
        let header = &core.processes.headers[slot];
        let wakeup = header.timer_wakeup(slot);
        if header.is(Flags::PENDING) {
            header.change_timer(Flags::PENDING, Flags::CANCELLED);
            core.cancel_event();
        } else {
            core.processes.headers.release(slot, header, Flags::TIMER);
        }
        core.release_wakeup(wakeup);
    });
}

impl std::fmt::Debug for Hold {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Hold({})", self.location)
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_hold_takes_three_words() {
    assert_eq!(size_of::<Hold>(), 24);
}

//! One process's visit to a desk, from asking to being served or giving up.

use std::cell::RefMut;
use std::fmt;
use std::panic::Location;

use holdup_kernel::Time;
use holdup_kernel::extend::{Owner, Request, Start, Ticket, Waiter, fail_at};
use holdup_kernel::observe::Awaited;

use super::{Answer, Desk, Entry, State, Stock};

/// The line was full.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TurnedAway;

impl fmt::Display for TurnedAway {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the line was full")
    }
}

impl std::error::Error for TurnedAway {}

pub(crate) struct Visit<'a, S: Stock> {
    pub desk: &'a std::rc::Rc<Desk<S>>,
    /// Until it goes into the line.
    pub want: Option<S::Want>,
    pub priority: i32,
    line: u8,
    ticket: Option<Ticket>,
}

impl<'a, S: Stock> Visit<'a, S> {
    #[inline]
    pub fn new(desk: &'a std::rc::Rc<Desk<S>>, want: S::Want) -> Visit<'a, S> {
        Visit { desk, line: S::line_of(&want) as u8, want: Some(want), priority: 0, ticket: None }
    }

    #[inline(always)]
    fn line(&self) -> usize {
        usize::from(self.line) % S::LINES.len()
    }
}

impl<S: Stock> State<S> {
    /// Sets aside what a newcomer wants, if that passes nobody in line.
    #[inline(always)]
    fn receive(&mut self, want: &mut S::Want, priority: i32, now: Time) -> bool {
        let line = &self.lines[S::line_of(want)].line;
        let goes_first =
            |first| i64::from(priority) < i64::from(line.priority(first)) + i64::from(self.lifo);
        (S::OVERTAKING || line.first().is_none_or(goes_first))
            && self.stock.set_aside(want, now) == Answer::Yes
    }

    #[inline(always)]
    fn hand_over(&mut self, want: &mut S::Want, since: Time, now: Time) -> S::Grant {
        let wait = Time::from_ticks(now.ticks() - since.ticks());
        self.lines[S::line_of(want)].record.served_after(wait);
        let grant = self.stock.hand_over(want, now);
        if self.stock.hand_over_helps() {
            self.serve(now);
        }
        grant
    }
}

impl<S: Stock> Desk<S> {
    /// Serves a request now if that passes nobody in line. Otherwise the want is as it was.
    #[inline(always)]
    pub fn serve_now(
        &self,
        want: &mut S::Want,
        priority: i32,
        location: &Location<'_>,
    ) -> Option<S::Grant> {
        let now = self.owner.check(S::HANDLE);
        let mut state = self.state.borrow_mut();
        if let Err(message) = state.stock.admit(want, &self.name) {
            drop(state);
            fail_at(location, message);
        }
        state.receive(want, priority, now).then(
            #[inline(always)]
            || self.hand_over(state, want, now, now),
        )
    }

    #[inline(always)]
    fn hand_over(
        &self,
        mut state: RefMut<'_, State<S>>,
        want: &mut S::Want,
        since: Time,
        now: Time,
    ) -> S::Grant {
        let observed = self.owner.is_observed();
        if observed {
            self.announce_now(|| state.stock.deed(want, &self.name));
        }
        let grant = state.hand_over(want, since, now);
        drop(state);
        if observed {
            self.publish_changes();
        }
        grant
    }
}

impl<S: Stock> Request for Visit<'_, S> {
    type Output = Result<S::Grant, TurnedAway>;
    const HANDLE: &'static str = S::HANDLE;

    #[inline]
    fn owner(&self) -> Owner {
        self.desk.owner
    }

    #[inline(always)]
    fn start(&mut self, waiter: Waiter) -> Start<Self::Output> {
        let (desk, mut want) = (self.desk, self.want.take().expect("a visit starts once"));
        if let Some(grant) = desk.serve_now(&mut want, self.priority, waiter.location()) {
            return Start::Served(Ok(grant));
        }
        let since = desk.owner.check(S::HANDLE);
        let mut state = desk.state.borrow_mut();
        let (lifo, limit) = (state.lifo, state.limit);
        let waiting = &mut state.lines[self.line()];
        if waiting.line.len() >= limit {
            waiting.record.turned_away += 1;
            drop(state);
            desk.announce(|| format!("is turned away from {}", desk.name));
            return Start::Served(Err(TurnedAway));
        }
        let ticket = match lifo {
            false => waiting.line.join(waiter, self.priority, Entry { want, since }),
            true => waiting.line.join_ahead(waiter, self.priority, Entry { want, since }),
        };
        waiting.note_length(since);
        drop(state);
        desk.publish();
        self.ticket = Some(ticket);
        Start::Queued(ticket)
    }

    #[inline(always)]
    fn collect(&mut self, ticket: Ticket) -> Option<Self::Output> {
        let (now, mut state) = (self.desk.owner.check(S::HANDLE), self.desk.state.borrow_mut());
        let Entry { mut want, since } = state.lines[self.line()].line.collect(ticket)?;
        Some(Ok(self.desk.hand_over(state, &mut want, since, now)))
    }

    fn withdraw(&mut self, ticket: Ticket) {
        let now = self.desk.owner.check(S::HANDLE);
        let mut guard = self.desk.state.borrow_mut();
        let state = &mut *guard;
        let waiting = &mut state.lines[self.line()];
        let was_called = waiting.line.is_called(ticket);
        let mut want = waiting.line.leave(ticket).want;
        waiting.record.gave_up += 1;
        waiting.note_length(now);
        if was_called {
            state.stock.put_back(&mut want, now);
        }
        state.serve(now);
        drop(guard);
        self.desk.announce(|| format!("gives up on {}", self.desk.name));
        self.desk.publish();
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        self.desk.state.borrow_mut().lines[self.line()].line.replace_waiter(ticket, waiter);
    }

    fn awaited(&self) -> Awaited {
        let (state, name) = (self.desk.state.borrow(), self.desk.name.clone());
        let line = &state.lines[self.line()].line;
        let want = &line[self.ticket.expect("it is in line")].want;
        Awaited::Part { what: state.stock.wanted(want, &name), name }
    }
}

/// Makes a named wrapper around a `Wait<Visit>` a fused future, given how to turn what the desk
/// answers into its output.
macro_rules! future_of_visit {
    ([$($generics:tt)*] $wrapper:ty => $output:ty, |$wait:ident, $answer:pat_param| $finish:expr) => {
        impl<$($generics)*> Future for $wrapper {
            type Output = $output;

            #[inline]
            fn poll(
                self: std::pin::Pin<&mut Self>,
                context: &mut std::task::Context<'_>,
            ) -> std::task::Poll<$output> {
                let $wait = &mut self.get_mut().0;
                let $answer = std::task::ready!(std::pin::Pin::new(&mut *$wait).poll(context));
                std::task::Poll::Ready($finish)
            }
        }

        impl<$($generics)*> futures_core::FusedFuture for $wrapper {
            fn is_terminated(&self) -> bool {
                futures_core::FusedFuture::is_terminated(&self.0)
            }
        }
    };
}

pub(crate) use future_of_visit;

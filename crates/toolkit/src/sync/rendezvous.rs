//! A channel with no buffer, on which both sides may be in a `race!`.
//!
//! `ResourceCore` does not fit: it serves each side by itself, so a process that waits on two channels
//! could be matched on both before it ran. Here each meeting is an event of its own, at which no
//! other process is ready. The sender runs and gives up its value, and the receiver runs next; each
//! has left its other queues before another meeting is arranged.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt::Display;
use std::rc::Rc;

use futures_core::FusedFuture;
use holdup_kernel::extend::{Line, Owner, Part, Request, Start, Ticket, Wait, Waiter};
use holdup_kernel::observe::Awaited;
use holdup_kernel::report::Statistics;
use holdup_kernel::{Time, schedule};

use super::handle;
use crate::resource_core::QueueStatistics;

const HANDLE: &str = "a rendezvous";

/// A channel in the style of CSP: a sender and a receiver each wait until the other is there.
/// Clones are the same channel.
///
/// Each side is first come, first served, and a process never meets itself. A meeting is an event
/// of the best priority, at the instant that the second party comes. Either side may be an arm of a
/// `race!`, and a race completes at most one meeting.
///
/// A send that is cancelled has sent nothing, and drops its value. A send that completes has given
/// its value to a receiver, which runs next. If the sender cancels that receiver before then, the
/// value is kept for the next `recv`, ahead of all senders. So no value is lost or received twice.
///
/// ```
/// # use holdup::prelude::*;
/// let handed_over_at = Sim::block_on(async {
///     let baton = Rendezvous::new("baton");
///     let next = baton.clone();
///     spawn(async move {
///         hold(4).await;
///         assert_eq!(next.recv().await, "go");
///     });
///     baton.send("go").await;
///     now()
/// })?;
/// assert_eq!(handed_over_at, 4);
/// # Ok::<(), SimError>(())
/// ```
pub struct Rendezvous<T: 'static = ()>(Rc<Channel<T>>);

handle!(Rendezvous<T>);

impl<T: 'static> Rendezvous<T> {
    /// A channel at which nobody waits.
    #[track_caller]
    pub fn new(name: impl Display) -> Rendezvous<T> {
        let owner = Owner::current("Rendezvous::new");
        let now = owner.check(HANDLE);
        let side = || Side { line: Line::default(), statistics: QueueStatistics::new(0.0, now) };
        let state = State { sides: [side(), side()], unclaimed: VecDeque::new(), arranged: false };
        let channel =
            Rc::new(Channel { owner, name: name.to_string(), state: RefCell::new(state) });
        owner.register(&channel);
        owner.keep(channel.clone());
        Rendezvous(channel)
    }

    /// Waits for a receiver, and gives it the value.
    #[track_caller]
    pub fn send(&self, value: T) -> impl FusedFuture<Output = ()> + Unpin {
        Wait::new(Endpoint { channel: &self.0, side: SEND, value: Some(value), finish: drop })
    }

    /// Waits for a sender, and takes its value.
    #[track_caller]
    pub fn recv(&self) -> impl FusedFuture<Output = T> + Unpin {
        let finish = |value: Option<T>| value.expect("a receiver is called with a value");
        Wait::new(Endpoint { channel: &self.0, side: RECEIVE, value: None, finish })
    }

    /// How many wait to send.
    pub fn waiting_to_send(&self) -> usize {
        self.0.state.borrow().sides[SEND].line.len()
    }

    /// How many wait to receive.
    pub fn waiting_to_receive(&self) -> usize {
        self.0.state.borrow().sides[RECEIVE].line.len()
    }

    /// How many values are kept because their receivers were cancelled after the meeting.
    pub fn unclaimed(&self) -> usize {
        self.0.state.borrow().unclaimed.len()
    }
}

const SEND: usize = 0;
const RECEIVE: usize = 1;
/// For each side: what goes before its figures, whom it waits for, and what it does.
const WORDS: [(&str, &str, &str); 2] =
    [("send_", "a receiver", "sends on"), ("recv_", "a sender", "receives from")];

struct Channel<T> {
    owner: Owner,
    name: String,
    state: RefCell<State<T>>,
}

struct State<T> {
    sides: [Side<T>; 2],
    unclaimed: VecDeque<T>,
    /// Whether a meeting is scheduled.
    arranged: bool,
}

struct Side<T> {
    /// When each came, and the value that it has to give or has been given.
    line: Line<(Time, Option<T>)>,
    statistics: QueueStatistics,
}

impl<T> State<T> {
    fn partner(&self, sender: Waiter) -> Option<Ticket> {
        let (line, sender) = (&self.sides[RECEIVE].line, sender.process());
        line.iter().find(|&ticket| sender.is_none() || line.waiter(ticket).process() != sender)
    }

    fn next_sender(&self) -> Option<Ticket> {
        let line = &self.sides[SEND].line;
        self.sides[RECEIVE].line.first()?;
        line.iter().find(|&ticket| self.partner(line.waiter(ticket)).is_some())
    }

    fn give(&mut self, receiver: Option<Ticket>, value: T) {
        let Some(ticket) = receiver else { return self.unclaimed.push_back(value) };
        let line = &mut self.sides[RECEIVE].line;
        line[ticket].1 = Some(value);
        line.call(ticket);
    }
}

impl<T: 'static> Channel<T> {
    /// Changes the queues, and then arranges a meeting if there can be one.
    fn change<R>(self: &Rc<Self>, change: impl FnOnce(&mut State<T>, Time) -> R) -> R {
        let (now, mut state) = (self.owner.check(HANDLE), self.state.borrow_mut());
        let result = change(&mut state, now);
        for Side { line, statistics } in &mut state.sides {
            statistics.length.set(line.len() as f64, now);
        }
        if !state.arranged && state.next_sender().is_some() {
            state.arranged = true;
            drop(state);
            let channel = self.clone();
            schedule(0, move || channel.meet()).priority(i32::MIN);
        }
        result
    }

    fn meet(&self) {
        let mut state = self.state.borrow_mut();
        state.arranged = false;
        if let Some(sender) = state.next_sender() {
            state.sides[SEND].line.call(sender);
        }
    }

    fn describe_wait(&self, side: usize) -> String {
        format!("{} on {}", WORDS[side].1, self.name)
    }
}

/// A send or a receive.
struct Endpoint<'a, T, R> {
    channel: &'a Rc<Channel<T>>,
    side: usize,
    value: Option<T>,
    finish: fn(Option<T>) -> R,
}

impl<T: 'static, R> Endpoint<'_, T, R> {
    fn complete(&self, since: Time, value: Option<T>) -> R {
        let Channel { owner, name, .. } = &**self.channel;
        owner.announce_use(name, format_args!("{} {name}", WORDS[self.side].2));
        self.channel.change(|state, now| {
            let statistics = &mut state.sides[self.side].statistics;
            statistics.served += 1;
            statistics.waited(now - since);
        });
        (self.finish)(value)
    }
}

impl<T: 'static, R> Request for Endpoint<'_, T, R> {
    type Output = R;
    const HANDLE: &'static str = HANDLE;

    fn owner(&self) -> Owner {
        self.channel.owner
    }

    fn start(&mut self, waiter: Waiter) -> Start<R> {
        if self.side == RECEIVE && !self.channel.state.borrow().unclaimed.is_empty() {
            let (now, value) = self.channel.change(|state, now| (now, state.unclaimed.pop_front()));
            return Start::Served(self.complete(now, value));
        }
        let (side, value) = (self.side, self.value.take());
        let join = |state: &mut State<T>, now| state.sides[side].line.join(waiter, 0, (now, value));
        Start::Queued(self.channel.change(join))
    }

    fn collect(&mut self, ticket: Ticket) -> Option<R> {
        let mut state = self.channel.state.borrow_mut();
        let line = &mut state.sides[self.side].line;
        let (waiter, (since, mut value)) = (line.waiter(ticket), line.collect(ticket)?);
        if let Some(value) = value.take_if(|_| self.side == SEND) {
            let receiver = state.partner(waiter);
            state.give(receiver, value);
        }
        drop(state);
        Some(self.complete(since, value))
    }

    fn withdraw(&mut self, ticket: Ticket) {
        let Channel { owner, name, .. } = &**self.channel;
        owner.announce_use(name, format_args!("gives up on {name}"));
        // An unsent value is dropped with the request, when the channel is no longer borrowed.
        self.value = self.channel.change(|state, _| {
            let Side { line, statistics } = &mut state.sides[self.side];
            let (mut value, next) = (line.leave(ticket).1, line.first());
            statistics.gave_up += 1;
            if let Some(value) = value.take_if(|_| self.side == RECEIVE) {
                state.give(next, value);
            }
            value
        });
    }

    fn replace_waiter(&mut self, ticket: Ticket, waiter: Waiter) {
        self.channel.change(|state, _| state.sides[self.side].line.replace_waiter(ticket, waiter));
    }

    fn awaited(&self, _: Ticket) -> Awaited {
        Awaited::Part {
            name: self.channel.name.clone(),
            what: self.channel.describe_wait(self.side),
        }
    }
}

impl<T: 'static> Part for Channel<T> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn kind(&self) -> &'static str {
        "rendezvous"
    }

    fn waiting(&self) -> Vec<(Waiter, String)> {
        let sides = &self.state.borrow().sides;
        let waiters = |side: usize| {
            let line = &sides[side].line;
            line.iter().map(move |ticket| (line.waiter(ticket), self.describe_wait(side)))
        };
        waiters(SEND).chain(waiters(RECEIVE)).collect()
    }

    fn details(&self) -> Vec<(String, String)> {
        vec![("unclaimed".into(), self.state.borrow().unclaimed.len().to_string())]
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        let state = self.state.borrow();
        let add = |row, side: usize| state.sides[side].statistics.report(row, WORDS[side].0, now);
        let row = [SEND, RECEIVE].into_iter().fold(Statistics::new(&self.name, self.kind()), add);
        Some(row.with_amount("unclaimed", state.unclaimed.len() as f64))
    }

    fn reset(&self, now: Time) {
        self.state.borrow_mut().sides.iter_mut().for_each(|side| side.statistics.reset(now));
    }

    fn clear(&self) -> bool {
        let values = std::mem::take(&mut self.state.borrow_mut().unclaimed);
        !values.is_empty()
    }
}

//! Counting semaphores.

use std::fmt::{self, Debug, Display};
use std::panic::Location;
use std::rc::Rc;

use futures_core::FusedFuture;
use holdup_kernel::extend::{Running, fail};
use holdup_kernel::report::Statistics;
use holdup_kernel::{ProcessId, Time};
use slab::Slab;

use super::{handle, request};
use crate::resource_core::{
    Demand, Gauge, NoDemand, Queues, Reservation, ResourceCore, Stock, WaitQueue,
};

/// A count of tokens, with a queue of processes that wait for one. First come, first served. Clones
/// are the same semaphore.
///
/// [`wait`](Semaphore::wait) and [`signal`](Semaphore::signal) are Dijkstra's P and V: tokens are
/// used up and made, and nobody holds them. [`acquire`](Semaphore::acquire) borrows one instead, so
/// it comes back if the process is killed, and deadlocks are traced through it.
pub struct Semaphore(Rc<ResourceCore<Tokens>>);

handle!(Semaphore);

impl Semaphore {
    /// A semaphore with this many tokens, which may be none.
    #[track_caller]
    pub fn new(name: impl Display, tokens: usize) -> Semaphore {
        let (count, loans) = (tokens, Slab::new());
        let tokens = |now| Tokens { count, loans, level: Gauge::new(count as f64, now) };
        Semaphore(ResourceCore::new("Semaphore::new", name.to_string(), tokens))
    }

    /// Waits for a token, and uses it up.
    #[doc(alias = "P", alias = "down")]
    #[track_caller]
    pub fn wait(&self) -> impl FusedFuture<Output = ()> + Unpin {
        request(&self.0, Token, Location::caller(), |_, ()| ())
    }

    /// Uses up a token if there is one now, and says whether there was.
    #[track_caller]
    #[must_use = "no token was taken if this is false"]
    pub fn try_wait(&self) -> bool {
        self.0.serve_now(&mut Token).is_some()
    }

    /// Adds a token.
    #[doc(alias = "V", alias = "up")]
    #[track_caller]
    pub fn signal(&self) {
        self.signal_many(1);
    }

    /// Adds several tokens.
    #[track_caller]
    pub fn signal_many(&self, more: usize) {
        let Some(count) = self.available().checked_add(more) else {
            fail(format_args!("{} cannot count {more} more tokens", self.name()));
        };
        self.0.announce(|| format!("signals {}", self.name()));
        self.0.change(|tokens, now| tokens.set(count, now));
    }

    /// Waits for a token, and borrows it until the permit is dropped.
    #[track_caller]
    pub fn acquire(&self) -> impl FusedFuture<Output = SemaphorePermit> + Unpin {
        request(&self.0, Token, Location::caller(), |core, ()| SemaphorePermit::new(core))
    }

    /// Borrows a token if there is one now.
    #[track_caller]
    #[must_use = "the token goes back as soon as this is dropped; keep it with `if let Some(_permit) = …`"]
    pub fn try_acquire(&self) -> Option<SemaphorePermit> {
        self.try_wait().then(|| SemaphorePermit::new(&self.0))
    }

    /// How many tokens could be had now.
    pub fn available(&self) -> usize {
        self.0.stock().count
    }

    /// How many wait for a token.
    pub fn waiting(&self) -> usize {
        self.0.waiting()
    }
}

/// A token borrowed from a [`Semaphore`]. Dropping the permit gives it back.
#[must_use = "the token goes back as soon as this is dropped; keep it with `let _permit = …`"]
pub struct SemaphorePermit {
    core: Rc<ResourceCore<Tokens>>,
    loan: usize,
}

impl SemaphorePermit {
    fn new(core: &Rc<ResourceCore<Tokens>>) -> SemaphorePermit {
        let loan = core.change(|tokens, _| tokens.loans.insert(ProcessId::running()));
        SemaphorePermit { core: core.clone(), loan }
    }
}

impl Drop for SemaphorePermit {
    fn drop(&mut self) {
        self.core.owner.enter(|| {
            self.core.announce_release(|| true, || format!("releases {}", self.core.name));
            self.core.change(|tokens, now| {
                tokens.loans.remove(self.loan);
                tokens.take_back(now);
            });
        });
    }
}

impl Debug for SemaphorePermit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SemaphorePermit({})", self.core.name)
    }
}

struct Tokens {
    count: usize,
    loans: Slab<Option<ProcessId>>,
    level: Gauge,
}

impl Tokens {
    fn set(&mut self, count: usize, now: Time) {
        self.count = count;
        self.level.set(count as f64, now);
    }

    fn take_back(&mut self, now: Time) {
        self.set(self.count.saturating_add(1), now);
    }
}

#[derive(Default)]
struct Token;

impl Demand for Token {
    type Stock = Tokens;
    type Grant = ();

    fn queue(queues: &mut Queues<Tokens>) -> &mut WaitQueue<Token> {
        &mut queues.first
    }

    fn reserve(&mut self, tokens: &mut Tokens, now: Time) -> Reservation {
        let Some(left) = tokens.count.checked_sub(1) else { return Reservation::Blocked };
        tokens.set(left, now);
        Reservation::Made
    }

    fn grant(&mut self, _: &mut Tokens, _: Running<'_>) {}

    fn unreserve(&mut self, tokens: &mut Tokens, now: Time) {
        tokens.take_back(now);
    }

    fn describe_wait(&self, name: &str) -> String {
        name.to_owned()
    }

    fn describe_grant(&self, name: &str) -> String {
        format!("takes a token from {name}")
    }
}

impl Stock for Tokens {
    type First = Token;
    type Second = NoDemand<Tokens>;

    const KIND: &'static str = "semaphore";
    const HANDLE: &'static str = "a semaphore";
    const LENDS_GUARDS: bool = true;

    fn level(&self) -> Option<(&'static str, f64)> {
        Some(("tokens", self.count as f64))
    }

    fn report(&self, statistics: Statistics, now: Time) -> Option<Statistics> {
        Some(statistics.with("tokens", self.count as f64).with("mean_tokens", self.level.mean(now)))
    }

    fn reset(&mut self, now: Time) {
        self.level.reset(now);
    }

    fn holders(&self) -> Vec<ProcessId> {
        self.loans.iter().filter_map(|(_, &process)| process).collect()
    }

    fn details(&self) -> Vec<(String, String)> {
        vec![("tokens".into(), self.count.to_string())]
    }
}

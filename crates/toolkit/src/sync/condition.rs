//! Condition variables, which make a mutex a monitor.

use std::fmt::{self, Debug, Display};
use std::panic::Location;
use std::rc::Rc;

use futures_core::FusedFuture;
use holdup_kernel::Time;
use holdup_kernel::extend::{Running, fail_at};
use holdup_kernel::report::Statistics;
use holdup_support::fused;

use super::{Mutex, MutexGuard, request};
use crate::resource_core::{Demand, NoDemand, Queues, Reservation, ResourceCore, Stock, WaitQueue};

/// Where the holder of a [`Mutex`] lets go of it until another process has news. Clones are the
/// same condition.
///
/// The notifier keeps the lock, and the waiter joins the queue for it, so the value may change again
/// first: prefer [`wait_until`](Condition::wait_until), which looks again.
#[doc(alias = "Condvar")]
pub struct Condition<T: 'static> {
    core: Rc<ResourceCore<PendingNotify>>,
    mutex: Mutex<T>,
}

impl<T: 'static> Mutex<T> {
    /// A new condition variable, called `mutex.name` in reports.
    #[track_caller]
    pub fn condition(&self, name: impl Display) -> Condition<T> {
        let name = format!("{}.{name}", self.name());
        Condition {
            core: ResourceCore::new("Mutex::condition", name, |_| PendingNotify(None)),
            mutex: self.clone(),
        }
    }
}

impl<T: 'static> Condition<T> {
    /// Unlocks, waits to be notified, and locks again.
    ///
    /// If it is cancelled the mutex is left unlocked, and a [`notify_one`](Condition::notify_one)
    /// that it had been given goes to the next waiter.
    #[track_caller]
    pub fn wait(&self, guard: MutexGuard<T>) -> impl FusedFuture<Output = MutexGuard<T>> {
        let location = Location::caller();
        self.check(&guard, location);
        fused(self.sleep(guard, location))
    }

    /// [`wait`](Condition::wait)s for as long as the value fails `test`.
    #[track_caller]
    pub fn wait_until(
        &self,
        mut guard: MutexGuard<T>,
        mut test: impl FnMut(&T) -> bool,
    ) -> impl FusedFuture<Output = MutexGuard<T>> {
        let location = Location::caller();
        self.check(&guard, location);
        fused(async move {
            while !test(&guard) {
                guard = self.sleep(guard, location).await;
            }
            guard
        })
    }

    /// Wakes the longest waiter, and says whether there was one.
    #[track_caller]
    pub fn notify_one(&self) -> bool {
        self.notify(Notify::One) > 0
    }

    /// Wakes every waiter, and says how many there were.
    #[track_caller]
    pub fn notify_all(&self) -> usize {
        self.notify(Notify::All)
    }

    /// Its name, after its mutex's.
    pub fn name(&self) -> &str {
        &self.core.name
    }

    /// How many wait to be notified.
    pub fn waiting(&self) -> usize {
        self.core.waiting()
    }

    #[track_caller]
    fn notify(&self, notify: Notify) -> usize {
        let waiting = self.waiting();
        self.core.announce(|| format!("notifies {}", self.name()));
        self.core.change(|pending, _| pending.0 = Some(notify));
        waiting
    }

    fn check(&self, guard: &MutexGuard<T>, location: &Location<'_>) {
        if !Rc::ptr_eq(&guard.mutex.0, &self.mutex.0) {
            let (name, own, other) = (self.name(), self.mutex.name(), guard.mutex.name());
            fail_at(location, format_args!("{name} needs the guard of {own}, not of {other}"));
        }
    }

    async fn sleep(
        &self,
        guard: MutexGuard<T>,
        location: &'static Location<'static>,
    ) -> MutexGuard<T> {
        drop(guard);
        let notify = request(&self.core, ConditionWait(None), location, |_, notify| notify).await;
        let mut unused = UnusedNotify((notify == Some(Notify::One)).then_some(&self.core));
        let guard = self.mutex.lock_at(location).await;
        unused.0.take();
        guard
    }
}

impl<T: 'static> Clone for Condition<T> {
    fn clone(&self) -> Condition<T> {
        Condition { core: self.core.clone(), mutex: self.mutex.clone() }
    }
}

impl<T: 'static> Debug for Condition<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Condition({})", self.name())
    }
}

/// Passes a notification on if its waiter is cancelled while in the queue for the lock.
struct UnusedNotify<'a>(Option<&'a Rc<ResourceCore<PendingNotify>>>);

impl Drop for UnusedNotify<'_> {
    fn drop(&mut self) {
        if let Some(core) = self.0 {
            core.owner.enter(|| core.change(|pending, _| pending.0 = Some(Notify::One)));
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Notify {
    One,
    All,
}

/// The latest notification. It is left over only if the queue is empty, and a newcomer forgets it.
struct PendingNotify(Option<Notify>);

#[derive(Default)]
struct ConditionWait(Option<Notify>);

impl Demand for ConditionWait {
    type Stock = PendingNotify;
    type Grant = Option<Notify>;

    fn queue(queues: &mut Queues<PendingNotify>) -> &mut WaitQueue<Self> {
        &mut queues.first
    }

    fn validate(
        &mut self,
        pending: &mut PendingNotify,
        _priority: i32,
        _: &str,
    ) -> Result<(), String> {
        pending.0 = None;
        Ok(())
    }

    fn reserve(&mut self, pending: &mut PendingNotify, _: Time) -> Reservation {
        self.0 = pending.0;
        pending.0.take_if(|notify| *notify == Notify::One);
        if self.0.is_some() { Reservation::Made } else { Reservation::Blocked }
    }

    fn grant(&mut self, _: &mut PendingNotify, _: Running<'_>) -> Option<Notify> {
        self.0
    }

    fn unreserve(&mut self, pending: &mut PendingNotify, _: Time) {
        pending.0 = self.0.filter(|&notify| notify == Notify::One);
    }

    fn describe_wait(&self, name: &str) -> String {
        name.to_owned()
    }

    fn describe_grant(&self, name: &str) -> String {
        format!("is notified of {name}")
    }
}

impl Stock for PendingNotify {
    type First = ConditionWait;
    type Second = NoDemand<PendingNotify>;

    const KIND: &'static str = "condition";
    const HANDLE: &'static str = "a condition";

    fn report(&self, statistics: Statistics, _: Time) -> Option<Statistics> {
        Some(statistics)
    }

    fn details(&self) -> Vec<(String, String)> {
        Vec::new()
    }
}

//! A value that one process at a time may use. The value travels with the guard.

use std::any::Any;
use std::fmt::{self, Debug, Display};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};
use std::panic::Location;
use std::rc::Rc;

use futures_core::FusedFuture;
use holdup_kernel::extend::Running;
use holdup_kernel::report::Statistics;
use holdup_kernel::{ProcessId, Time};

use super::{handle, request};
use crate::resource_core::{
    Demand, Gauge, NoDemand, Queues, Reservation, ResourceCore, Stock, WaitQueue,
};

/// A value that one process at a time may use, for as much simulated time as it likes. First come,
/// first served. Clones are the same mutex. With its [`condition`](Mutex::condition)s it is a
/// monitor.
///
/// It is not re-entrant: a process that locks it twice is reported as a deadlock. It is never
/// poisoned: a holder that is killed unlocks it, and leaves the value as it then was.
///
/// ```
/// # use holdup::prelude::*;
/// async fn deposit(account: Mutex<u32>) {
///     let mut balance = account.lock().await;
///     hold(2).await;
///     *balance += 10;
/// }
///
/// let balance = Sim::block_on(async {
///     let account = Mutex::new("account", 0);
///     spawn(deposit(account.clone()));
///     spawn(deposit(account.clone())).await;
///     *account.lock().await
/// })?;
/// assert_eq!(balance, 20);
/// # Ok::<(), SimError>(())
/// ```
#[doc(alias = "Monitor")]
pub struct Mutex<T: 'static = ()>(pub(super) Rc<ResourceCore<Lock<T>>>);

handle!(Mutex<T>);

impl<T: 'static> Mutex<T> {
    /// An unlocked mutex.
    #[track_caller]
    pub fn new(name: impl Display, value: T) -> Mutex<T> {
        let value = Some(Box::new(value));
        let lock = |now| Lock { value, holder: None, locked: Gauge::new(0.0, now) };
        Mutex(ResourceCore::new("Mutex::new", name.to_string(), lock))
    }

    /// Waits for the value.
    #[track_caller]
    pub fn lock(&self) -> impl FusedFuture<Output = MutexGuard<T>> + Unpin {
        self.lock_at(Location::caller())
    }

    pub(super) fn lock_at(
        &self,
        location: &'static Location<'static>,
    ) -> impl FusedFuture<Output = MutexGuard<T>> + Unpin {
        request(&self.0, Locking(PhantomData), location, MutexGuard::new)
    }

    /// Takes the value if [`lock`](Mutex::lock) would not have to wait.
    #[track_caller]
    #[must_use = "the mutex is unlocked as soon as this is dropped; keep it with `if let Some(_guard) = …`"]
    pub fn try_lock(&self) -> Option<MutexGuard<T>> {
        let value = self.0.serve_now(&mut Locking(PhantomData))?;
        Some(MutexGuard::new(&self.0, value))
    }

    /// Whether a process has it, or has been woken to take it.
    pub fn is_locked(&self) -> bool {
        self.0.stock().is_locked()
    }

    /// How many wait for it.
    pub fn waiting(&self) -> usize {
        self.0.waiting()
    }
}

/// The value of a locked [`Mutex`]. Dropping the guard unlocks it.
#[must_use = "the mutex is unlocked as soon as this is dropped; keep it with `let _guard = …`"]
pub struct MutexGuard<T: 'static> {
    pub(super) mutex: Mutex<T>,
    /// `None` only while the guard is being dropped.
    value: Option<Box<T>>,
}

impl<T: 'static> MutexGuard<T> {
    fn new(core: &Rc<ResourceCore<Lock<T>>>, value: Box<T>) -> MutexGuard<T> {
        MutexGuard { mutex: Mutex(core.clone()), value: Some(value) }
    }
}

impl<T: 'static> Deref for MutexGuard<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value.as_ref().expect("a guard has the value")
    }
}

impl<T: 'static> DerefMut for MutexGuard<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.value.as_mut().expect("a guard has the value")
    }
}

impl<T: 'static> Drop for MutexGuard<T> {
    fn drop(&mut self) {
        let core = &self.mutex.0;
        core.owner.enter(|| {
            core.announce_release(|| true, || format!("unlocks {}", core.name));
            core.change(|lock, now| {
                (lock.value, lock.holder) = (self.value.take(), None);
                lock.locked.set(0.0, now);
            });
        });
    }
}

impl<T: Debug + 'static> Debug for MutexGuard<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, f)
    }
}

pub(super) struct Lock<T> {
    value: Option<Box<T>>,
    holder: Option<ProcessId>,
    locked: Gauge,
}

impl<T> Lock<T> {
    fn is_locked(&self) -> bool {
        self.locked.value() > 0.0
    }
}

pub(super) struct Locking<T>(PhantomData<T>);

impl<T> Default for Locking<T> {
    fn default() -> Locking<T> {
        Locking(PhantomData)
    }
}

impl<T: 'static> Demand for Locking<T> {
    type Stock = Lock<T>;
    type Grant = Box<T>;

    fn queue(queues: &mut Queues<Lock<T>>) -> &mut WaitQueue<Self> {
        &mut queues.first
    }

    fn reserve(&mut self, lock: &mut Lock<T>, now: Time) -> Reservation {
        if lock.is_locked() || lock.value.is_none() {
            return Reservation::Blocked;
        }
        lock.locked.set(1.0, now);
        Reservation::Made
    }

    fn grant(&mut self, lock: &mut Lock<T>, sim: Running<'_>) -> Box<T> {
        lock.holder = sim.process();
        lock.value.take().expect("it was reserved")
    }

    fn unreserve(&mut self, lock: &mut Lock<T>, now: Time) {
        lock.locked.set(0.0, now);
    }

    fn describe_wait(&self, name: &str) -> String {
        name.to_owned()
    }

    fn describe_grant(&self, name: &str) -> String {
        format!("locks {name}")
    }
}

impl<T: 'static> Stock for Lock<T> {
    type First = Locking<T>;
    type Second = NoDemand<Self>;

    const KIND: &'static str = "mutex";
    const HANDLE: &'static str = "a mutex";
    const LENDS_GUARDS: bool = true;

    fn level(&self) -> Option<(&'static str, f64)> {
        Some(("locked", self.locked.value()))
    }

    fn report(&self, statistics: Statistics, now: Time) -> Option<Statistics> {
        Some(statistics.with_amount("utilisation", self.locked.mean(now)))
    }

    fn reset(&mut self, now: Time) {
        self.locked.reset(now);
    }

    fn holders(&self) -> Vec<ProcessId> {
        self.holder.into_iter().collect()
    }

    fn details(&self) -> Vec<(String, String)> {
        vec![("locked".into(), if self.is_locked() { "yes" } else { "no" }.into())]
    }

    fn clear(&mut self) -> Option<Box<dyn Any>> {
        self.value.take().map(|value| value as _)
    }
}

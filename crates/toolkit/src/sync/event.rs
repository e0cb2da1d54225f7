//! News that wakes everyone who waits for it: once, repeatedly, or whenever a value changes.

use std::fmt::Display;
use std::panic::Location;
use std::rc::Rc;

use futures_core::FusedFuture;
use holdup_kernel::extend::{fail, fail_at};
use holdup_support::fused;

use super::handle;
use super::notification::Notification;
use crate::resource_core::ResourceCore;

/// Something that happens once, with a value. Clones are the same event.
///
/// It stays fired, so a late waiter does not wait. It has no row in the report and is freed with
/// its last handle, so every job can have its own.
///
/// ```
/// # use holdup::prelude::*;
/// let heard = Sim::block_on(async {
///     let verdict = Event::new("verdict");
///     let jury = verdict.clone();
///     schedule(3, move || jury.fire("guilty"));
///     (verdict.wait().await, now().as_f64())
/// })?;
/// assert_eq!(heard, ("guilty", 3.0));
/// # Ok::<(), SimError>(())
/// ```
pub struct Event<T: 'static = ()>(Rc<ResourceCore<Notification<T>>>);

handle!(Event<T>);

impl<T: Clone + 'static> Event<T> {
    /// An event that has not fired.
    #[track_caller]
    pub fn new(name: impl Display) -> Event<T> {
        Event(ResourceCore::notification("Event::new", name.to_string(), "", None))
    }

    /// Wakes every waiter, in the order that they came. To fire twice is an error.
    #[track_caller]
    pub fn fire(&self, value: T) {
        if self.try_fire(value).is_err() {
            let advice = "use `try_fire`, or a `Signal` for something that repeats";
            fail(format_args!("{} has already fired; {advice}", self.name()));
        }
    }

    /// Fires, or gives the value back if the event has fired already.
    #[track_caller]
    pub fn try_fire(&self, value: T) -> Result<(), T> {
        if self.has_fired() {
            return Err(value);
        }
        self.0.announce(|| format!("fires {}", self.name()));
        self.0.post(&Rc::new(value), true);
        Ok(())
    }

    /// Waits until it has fired, and gives a copy of the value.
    #[track_caller]
    pub fn wait(&self) -> impl FusedFuture<Output = T> + Unpin {
        self.0.listen(Location::caller(), |_, value| Rc::unwrap_or_clone(value))
    }

    /// Whether it has fired.
    pub fn has_fired(&self) -> bool {
        self.0.stock().firings > 0
    }

    /// A copy of the value, if it has fired.
    pub fn value(&self) -> Option<T> {
        let value = self.0.stock().posted.clone();
        value.map(Rc::unwrap_or_clone)
    }
}

/// An event that repeats. Each firing wakes, once, those who wait at that moment, and is then
/// forgotten. Clones are the same signal.
///
/// A process that has been woken but has not yet run is not waiting, so it misses a second firing.
/// Where every one counts, use a [`Broadcast`](super::Broadcast).
pub struct Signal<T: 'static = ()>(Rc<ResourceCore<Notification<T>>>);

handle!(Signal<T>);

impl<T: Clone + 'static> Signal<T> {
    /// A signal that nobody waits for yet.
    #[track_caller]
    pub fn new(name: impl Display) -> Signal<T> {
        Signal(ResourceCore::notification("Signal::new", name.to_string(), "", None))
    }

    /// Wakes every waiter, in the order that they came, and says how many there were.
    #[track_caller]
    pub fn fire(&self, value: T) -> usize {
        self.0.announce(|| format!("fires {}", self.name()));
        self.0.post(&Rc::new(value), false)
    }

    /// Waits for the next firing, and gives a copy of its value.
    #[track_caller]
    pub fn wait(&self) -> impl FusedFuture<Output = T> + Unpin {
        self.0.listen(Location::caller(), |_, value| Rc::unwrap_or_clone(value))
    }

    /// Waits until `condition` is true, testing it at once and after each firing. It is true when
    /// the process goes on.
    #[track_caller]
    pub fn until(&self, condition: impl FnMut() -> bool) -> impl FusedFuture<Output = ()> {
        fused(self.0.listen_until(Location::caller(), condition))
    }

    /// How many times it has fired.
    pub fn firings(&self) -> u64 {
        self.0.stock().firings
    }

    /// How many wait for it.
    pub fn waiting(&self) -> usize {
        self.0.waiting()
    }
}

/// A variable that processes can wait on. They cost nothing until it is written. Clones are the
/// same variable.
///
/// ```
/// # use holdup::prelude::*;
/// let hot_at = Sim::block_on(async {
///     let temperature = Watched::new("temperature", 20);
///     let heater = temperature.clone();
///     every(1).run(move || heater.update(|degrees| *degrees += 30));
///     temperature.until(|&degrees| degrees > 100).await;
///     now()
/// })?;
/// assert_eq!(hot_at, 3);
/// # Ok::<(), SimError>(())
/// ```
pub struct Watched<T: 'static>(Rc<ResourceCore<Notification<T>>>);

handle!(Watched<T>);

impl<T: Clone + 'static> Watched<T> {
    /// A variable with its first value.
    #[track_caller]
    pub fn new(name: impl Display, value: T) -> Watched<T> {
        Watched(ResourceCore::notification(
            "Watched::new",
            name.to_string(),
            "a change in ",
            Some(value),
        ))
    }

    /// A copy of the value.
    #[track_caller]
    pub fn get(&self) -> T {
        self.with(T::clone)
    }

    /// Looks at the value without copying it.
    #[track_caller]
    pub fn with<R>(&self, look: impl FnOnce(&T) -> R) -> R {
        look(&self.value(Location::caller()))
    }

    /// Replaces the value. Every write counts as a change, even of an equal value.
    #[track_caller]
    pub fn set(&self, value: T) {
        let _former = self.take();
        self.store(Rc::new(value));
    }

    /// Changes the value in place. `change` must not use the variable itself.
    #[track_caller]
    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let mut value = self.take();
        let result = change(Rc::make_mut(&mut value));
        self.store(value);
        result
    }

    /// Waits for the next write, and gives the value written.
    #[track_caller]
    pub fn changed(&self) -> impl FusedFuture<Output = T> + Unpin {
        self.0.listen(Location::caller(), |_, value| Rc::unwrap_or_clone(value))
    }

    /// Waits until the value passes `test`, as it still does when the process goes on. So a value
    /// that is overwritten before the process runs is not seen.
    #[track_caller]
    pub fn until(&self, mut test: impl FnMut(&T) -> bool) -> impl FusedFuture<Output = ()> {
        let location = Location::caller();
        fused(self.0.listen_until(location, move || test(&self.value(location))))
    }

    fn value(&self, location: &Location<'_>) -> Rc<T> {
        let value = self.0.stock().kept.clone();
        value.unwrap_or_else(|| {
            let when = "inside its own `update`, or after its simulation has been dropped";
            fail_at(location, format_args!("{} cannot be used {when}", self.name()))
        })
    }

    #[track_caller]
    fn take(&self) -> Rc<T> {
        let value = self.value(Location::caller());
        self.0.change(|notification, _| notification.kept = None);
        value
    }

    #[track_caller]
    fn store(&self, value: Rc<T>) {
        self.0.announce(|| format!("changes {}", self.name()));
        self.0.post(&value, false);
        self.0.change(|notification, _| notification.kept = Some(value));
    }
}

//! Calls between entities in simulated time. Each call is a process of the callee's entity, which
//! waits its turn for the object.

mod callee;

use std::cell::Cell;
use std::fmt;
use std::panic::Location;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use futures_core::FusedFuture;
use holdup_kernel::extend::fail_at;
use holdup_kernel::{Entity, Killed, Process, ProcessId, Time, Timer, ToTime, hold, schedule};
use holdup_support::fused;

use crate::resource_core::ResourceCore;
use callee::{Callee, Loan};

/// A plain value that lives on an entity and is called in simulated time. Clones call the same
/// value.
///
/// A call is an event. Calls run one at a time, in the order that they arrive, and each keeps the
/// value until it returns, even while it holds. So a call that awaits a call to its own proxy,
/// directly or through others, is a deadlock, and the report shows the cycle.
///
/// ```
/// # use holdup::prelude::*;
/// let answer = Sim::block_on(async {
///     let counter = Proxy::new(Entity::new("counter"), 0);
///     counter.send(async |count| { hold(5).await; *count += 1 });
///     (counter.after(2).call(async |count| *count).await, now())
/// })?;
/// assert_eq!(answer, (1, Time::from(5)));
/// # Ok::<(), SimError>(())
/// ```
pub struct Proxy<T: 'static> {
    entity: Entity,
    core: Rc<ResourceCore<Callee<T>>>,
    delay: Time,
}

impl<T: 'static> Proxy<T> {
    /// Puts `object` on an entity. Its figures are in the report under `ENTITY.calls`.
    #[track_caller]
    pub fn new(entity: Entity, object: T) -> Proxy<T> {
        let name = format!("{entity}.calls");
        let core = ResourceCore::new("Proxy::new", name, |now| Callee::new(object, now));
        Proxy { entity, core, delay: Time::ZERO }
    }

    /// A proxy for the same value, whose calls take `delay` longer to arrive. Results come back
    /// at once.
    #[must_use = "call through the proxy that this returns"]
    #[track_caller]
    pub fn after(&self, delay: impl ToTime) -> Proxy<T> {
        let location = Location::caller();
        let Some(delay) = self.delay.checked_add(checked_delay(delay, location)) else {
            fail_at(location, format_args!("a further delay of {delay:?} passes the end of time"))
        };
        Proxy { delay, ..self.clone() }
    }

    /// Makes a one-way call, and carries on. The timer can cancel it until it arrives, or give it
    /// a priority among the events of its instant.
    #[track_caller]
    pub fn send(&self, method: impl AsyncFnOnce(&mut T) + 'static) -> Timer {
        let (entity, core, location) = (self.entity, self.checked_core(), Location::caller());
        let body = one_way_call(core, method, location);
        schedule(self.delay, move || drop(entity.spawn(body)))
    }

    /// Makes a call, which sets out when the caller next blocks. Await it for the result.
    ///
    /// If the future is dropped before the method has begun, the call is withdrawn. A method that
    /// has begun runs to its end, so that the value is never left half changed, and its result is
    /// discarded.
    #[track_caller]
    pub fn call<R: 'static>(&self, method: impl AsyncFnOnce(&mut T) -> R + 'static) -> Call<R> {
        let (core, begun) = (self.checked_core(), Rc::<Cell<bool>>::default());
        let body = call(hold(self.delay), core, method, begun.clone(), Location::caller());
        let process = self.entity.spawn(body);
        Call { withdrawal: Withdrawal { process: process.id(), begun }, process }
    }

    /// The entity that the value lives on.
    pub fn entity(&self) -> Entity {
        self.entity
    }

    #[track_caller]
    fn checked_core(&self) -> Rc<ResourceCore<Callee<T>>> {
        self.core.owner.check("a proxy");
        self.core.clone()
    }
}

// These two give their names to the processes: `call#3`.

async fn call<T: 'static, R>(
    delay: impl Future,
    core: Rc<ResourceCore<Callee<T>>>,
    method: impl AsyncFnOnce(&mut T) -> R,
    begun: Rc<Cell<bool>>,
    location: &'static Location<'static>,
) -> R {
    delay.await;
    let mut loan = Loan::take(&core, location).await;
    begun.set(true);
    method(loan.object()).await
}

async fn one_way_call<T: 'static>(
    core: Rc<ResourceCore<Callee<T>>>,
    method: impl AsyncFnOnce(&mut T),
    location: &'static Location<'static>,
) {
    method(Loan::take(&core, location).await.object()).await;
}

/// A delay that is waited for later, but must be refused at the model's own line. One that passes
/// the end of time never ends.
pub(crate) fn checked_delay(delay: impl ToTime, location: &Location<'_>) -> Time {
    let reason = match delay.to_time() {
        Ok(time) if delay.units() >= 0.0 => return time,
        Ok(_) => "it is negative".to_owned(),
        Err(_) if (0.0..f64::INFINITY).contains(&delay.units()) => return Time::FOREVER,
        Err(error) => error.to_string(),
    };
    fail_at(location, format_args!("cannot use {delay:?} as a delay: {reason}"))
}

impl<T: 'static> Clone for Proxy<T> {
    fn clone(&self) -> Proxy<T> {
        Proxy { entity: self.entity, core: self.core.clone(), delay: self.delay }
    }
}

impl<T: 'static> fmt::Debug for Proxy<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Proxy({})", self.entity)
    }
}

/// The future of [`Proxy::call`].
#[must_use = "dropping this withdraws the call; `.await` it, or use `send` for a one-way call"]
pub struct Call<R: 'static> {
    withdrawal: Withdrawal,
    process: Process<R>,
}

impl<R: 'static> Call<R> {
    /// Waits for the result, allowing for the method being killed.
    #[track_caller]
    pub fn join(self) -> impl FusedFuture<Output = Result<R, Killed>> {
        let (withdrawal, result) = (self.withdrawal, self.process.join());
        fused(async move {
            let _withdrawal = withdrawal;
            result.await
        })
    }
}

/// Dropping it withdraws a call that has not begun.
struct Withdrawal {
    process: ProcessId,
    begun: Rc<Cell<bool>>,
}

impl<R: 'static> Future for Call<R> {
    type Output = R;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<R> {
        Pin::new(&mut self.get_mut().process).poll(context)
    }
}

impl<R: 'static> FusedFuture for Call<R> {
    fn is_terminated(&self) -> bool {
        self.process.is_terminated()
    }
}

impl Drop for Withdrawal {
    fn drop(&mut self) {
        if !self.begun.get() && self.process.is_alive() {
            self.process.kill();
        }
    }
}

impl<R: 'static> std::fmt::Debug for Call<R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Call({:?})", self.process)
    }
}

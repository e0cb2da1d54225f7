//! Synchronisation: the ways in which processes wait for one another.

mod barrier;
mod broadcast;
mod condition;
mod event;
mod mutex;
mod notification;
mod rendezvous;
mod semaphore;
mod ticker;

use std::panic::Location;
use std::rc::Rc;

use futures_core::FusedFuture;
use holdup_kernel::extend::Wait;
use holdup_support::future_around;

use crate::resource_core::{Demand, PendingRequest, ResourceCore};
pub use barrier::Barrier;
pub use broadcast::Broadcast;
pub use condition::Condition;
pub use event::{Event, Signal, Watched};
pub use mutex::{Mutex, MutexGuard};
pub use rendezvous::Rendezvous;
pub use semaphore::{Semaphore, SemaphorePermit};
pub use ticker::{Ticker, every};

/// Waits in a queue that has no limit, and makes the output from what is granted.
fn request<D: Demand + Default, T>(
    core: &Rc<ResourceCore<D::Stock>>,
    demand: D,
    location: &'static Location<'static>,
    finish: Finish<D, T>,
) -> impl FusedFuture<Output = T> + Unpin {
    Finishing(Wait::at(PendingRequest::new(core, demand), location), finish)
}

type Finish<D, T> = fn(&Rc<ResourceCore<<D as Demand>::Stock>>, <D as Demand>::Grant) -> T;

struct Finishing<'a, D: Demand + Default, T>(Wait<PendingRequest<'a, D>>, Finish<D, T>);

future_around!([D: Demand + Default, T] Finishing<'_, D, T> => T, |this, answer| {
    this.1(this.0.request_mut().core, answer.expect("the line has no limit"))
});

/// Gives a wrapper around an `Rc` of something named its `name`, `Clone` and `Debug`.
macro_rules! handle {
    ($handle:ident $(<$parameter:ident>)?) => {
        impl$(<$parameter: 'static>)? $handle$(<$parameter>)? {
            /// Its name.
            pub fn name(&self) -> &str {
                &self.0.name
            }
        }

        impl$(<$parameter: 'static>)? Clone for $handle$(<$parameter>)? {
            fn clone(&self) -> Self {
                $handle(self.0.clone())
            }
        }

        impl$(<$parameter: 'static>)? std::fmt::Debug for $handle$(<$parameter>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({})", stringify!($handle), self.0.name)
            }
        }
    };
}

use handle;

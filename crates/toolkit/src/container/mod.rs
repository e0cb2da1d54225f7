//! Containers: a continuous amount that processes wait to fill and to drain.

mod contents;

use std::fmt::{self, Debug, Display};
use std::rc::Rc;

use holdup_kernel::extend::{Wait, fail};
use holdup_support::future_around;

use crate::resource_core::{PendingRequest, ResourceCore};
use contents::{Contents, Draining, Filling, Transfer};

/// An amount of something, such as fuel or grain. Clones are the same container.
///
/// Fillers and drainers each have a queue, which is strictly first come, first served. A request
/// moves its whole amount at once, or nothing. Amounts run from 0 to 10¹⁸, in steps of about 10⁻¹⁸,
/// and a difference that is only the rounding of `f64` keeps nobody waiting.
///
/// ```
/// # use holdup::prelude::*;
/// let left = Sim::block_on(async {
///     let tank = Container::new("tank").capacity(1);
///     for _ in 0..10 {
///         tank.fill(0.1).await;
///     }
///     tank.drain(1).await;
///     tank.level()
/// })?;
/// assert_eq!(left, 0.0);
/// # Ok::<(), SimError>(())
/// ```
#[derive(Clone)]
pub struct Container(Rc<ResourceCore<Contents>>);

impl Container {
    /// An empty container with no limit but the largest amount.
    #[track_caller]
    pub fn new(name: impl Display) -> Container {
        Container(ResourceCore::new("Container::new", name.to_string(), Contents::new))
    }

    /// Limits the container to this amount.
    #[must_use = "keep the container that this returns"]
    #[track_caller]
    pub fn capacity(self, capacity: impl Into<f64>) -> Container {
        let (capacity, name) = (capacity.into(), self.name());
        if capacity.is_nan() || capacity <= 0.0 {
            fail(format_args!("the capacity of {name} must be positive, not {capacity}"));
        }
        if !self.0.change(|contents, _| contents.limit(capacity)) {
            fail(format_args!("{name} holds more than a capacity of {capacity} already"));
        }
        self
    }

    /// Starts the container with this amount in it.
    #[must_use = "keep the container that this returns"]
    #[track_caller]
    pub fn initial(self, amount: impl Into<f64>) -> Container {
        let (amount, name) = (amount.into(), self.name());
        let checked = self.0.stock().check("fill", amount, name);
        if let Err(message) = checked {
            fail(message);
        }
        if !self.0.change(|contents, now| contents.preload(amount, now)) {
            fail(format_args!("{name} has no room for an initial {amount}"));
        }
        self
    }

    /// Waits for room for the whole amount, and adds it.
    #[track_caller]
    pub fn fill(&self, amount: impl Into<f64>) -> Fill<'_> {
        Fill(Wait::new(PendingRequest::new(&self.0, Transfer::new(amount.into()))))
    }

    /// Waits for the whole amount, and takes it.
    #[track_caller]
    pub fn drain(&self, amount: impl Into<f64>) -> Drain<'_> {
        Drain(Wait::new(PendingRequest::new(&self.0, Transfer::new(amount.into()))))
    }

    /// Adds the amount if [`fill`](Container::fill) would not have to wait, and says whether it did.
    #[must_use = "nothing was added if this is false"]
    #[track_caller]
    pub fn try_fill(&self, amount: impl Into<f64>) -> bool {
        self.0.serve_now(&mut Filling::new(amount.into())).is_some()
    }

    /// Takes the amount if [`drain`](Container::drain) would not have to wait, and says whether it
    /// did.
    #[must_use = "nothing was taken if this is false"]
    #[track_caller]
    pub fn try_drain(&self, amount: impl Into<f64>) -> bool {
        self.0.serve_now(&mut Draining::new(amount.into())).is_some()
    }

    /// The container's name.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The amount in it that is not promised to a drainer.
    pub fn level(&self) -> f64 {
        self.0.stock().available()
    }

    /// The room in it that is not promised to a filler.
    pub fn room(&self) -> f64 {
        self.0.stock().room()
    }

    /// How many wait to fill.
    pub fn waiting_to_fill(&self) -> usize {
        self.0.waiting()
    }

    /// How many wait to drain.
    pub fn waiting_to_drain(&self) -> usize {
        self.0.waiting_in_second()
    }
}

impl Debug for Container {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Container({})", self.0.name)
    }
}

/// The future of [`Container::fill`].
#[must_use = "this does nothing until you `.await` it"]
pub struct Fill<'a>(Wait<PendingRequest<'a, Filling>>);

future_around!([] Fill<'_> => (), |_this, _| ());

/// The future of [`Container::drain`].
#[must_use = "this does nothing until you `.await` it"]
pub struct Drain<'a>(Wait<PendingRequest<'a, Draining>>);

future_around!([] Drain<'_> => (), |_this, _| ());

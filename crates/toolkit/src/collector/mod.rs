//! Collectors: named handles that a model measures with, and that the report shows unasked.
//!
//! Each is a [`Collector`] of some [`Figures`]. It is written only inside its own simulation, and
//! can be read anywhere, even once that has been dropped.

mod batch_means;
mod counter;
mod histogram;
mod level;
mod number;
mod tally;

use std::cell::{Cell, RefCell};
use std::fmt;
use std::rc::Rc;

use holdup_kernel::Time;
use holdup_kernel::extend::{Owner, Part, fail};
use holdup_kernel::report::Statistics;

pub use batch_means::BatchMeans;
pub use counter::Counter;
pub use histogram::Histogram;
pub use level::Level;
pub use number::Number;
pub use tally::Tally;

/// What one kind of collector keeps.
trait Figures: 'static {
    /// What this is in the report: "tally".
    const KIND: &'static str;
    /// What this is in an error: "a tally".
    const HANDLE: &'static str;
    /// What observers are told a new value of.
    const QUANTITY: &'static str = "observation";

    fn report(&self, statistics: Statistics, now: Time) -> Statistics;

    /// See [`Part::reset`].
    fn reset(&mut self, now: Time);
}

struct Collector<F> {
    owner: Owner,
    name: String,
    /// The last time on the clock, once the simulation has been dropped.
    end: Cell<Time>,
    figures: RefCell<F>,
}

impl<F: Figures> Collector<F> {
    /// `function` names the constructor in an error.
    #[track_caller]
    fn new(function: &str, name: impl fmt::Display, figures: impl FnOnce(Time) -> F) -> Rc<Self> {
        let owner = Owner::current(function);
        let now = owner.check(F::HANDLE);
        let (name, figures) = (name.to_string(), RefCell::new(figures(now)));
        let collector = Rc::new(Collector { owner, name, end: Cell::new(now), figures });
        owner.register(&collector);
        owner.keep(collector.clone());
        collector
    }

    /// Checks a value, lets `take` add it to the figures, and tells the observers.
    #[inline(always)]
    #[track_caller]
    fn record(&self, value: f64, take: impl FnOnce(&mut F, f64, Time)) {
        let now = self.owner.check(F::HANDLE);
        let observed = self.owner.is_observed();
        if !value.is_finite() {
            self.refuse(value);
        }
        take(&mut self.figures.borrow_mut(), value, now);
        if observed {
            self.announce(value);
        }
    }

    #[cold]
    #[track_caller]
    fn refuse(&self, value: f64) -> ! {
        fail(format_args!("{} `{}` takes only finite numbers, not {value}", F::KIND, self.name))
    }

    #[cold]
    #[inline(never)]
    fn announce(&self, value: f64) {
        self.owner.announce_value(&self.name, F::QUANTITY, value);
    }

    fn now(&self) -> Time {
        self.owner.now().unwrap_or(self.end.get())
    }

    fn row(&self, now: Time) -> Statistics {
        self.figures.borrow().report(Statistics::new(&self.name, F::KIND), now)
    }
}

impl<F: Figures> Part for Collector<F> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn kind(&self) -> &'static str {
        F::KIND
    }

    fn details(&self) -> Vec<(String, String)> {
        let text = |value: Option<f64>| value.map_or("no data".into(), |it| it.to_string());
        self.row(self.now()).figures().map(|(name, value)| (name.into(), text(value))).collect()
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        Some(self.row(now))
    }

    fn reset(&self, now: Time) {
        self.figures.borrow_mut().reset(now);
    }

    fn clear(&self) -> bool {
        self.end.set(self.now());
        false
    }
}

impl<F> fmt::Debug for Collector<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}

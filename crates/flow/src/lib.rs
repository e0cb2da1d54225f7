//! Flow networks for Holdup: ready-made nodes, and model files that describe them.
//!
//! ```
//! use holdup_flow::prelude::*;
//!
//! fn model() {
//!     let network = Network::new();
//!     let door = network.add("door", Source::new().every(2).limit(10));
//!     let teller = network.add("teller", Facility::new().service(3));
//!     let exit = network.add("exit", Sink::new());
//!     door.to(&teller);
//!     teller.to(&exit);
//! }
//!
//! assert_eq!(Sim::new(model).run()?.figure("teller.max_wait"), Some(9.0));
//! # Ok::<(), SimError>(())
//! ```
//!
//! A [`Network`] and the nodes for queues are here at the top. [`bulk`], [`vehicles`], [`world`] and
//! [`chain`] add what an industrial model needs, and the [`prelude`] has them all. The default
//! feature `files` adds `ModelFile`, expressions, and series from CSV files.

pub mod bulk;
#[cfg(feature = "files")]
mod catalogue;
pub mod chain;
#[cfg(feature = "files")]
mod design;
#[cfg(feature = "files")]
mod file;
#[cfg(feature = "files")]
mod generate;
mod network;
mod nodes;
#[cfg(feature = "files")]
mod script;
pub mod vehicles;
pub mod world;

#[cfg(feature = "files")]
pub use file::{Mistake, Mistakes, ModelFile};
#[doc(inline)]
pub use holdup_notation::parameter::fixed_param;
pub use network::{
    Amount, Departure, Formula, Here, Item, Link, Network, Node, Place, Route, Value, When,
};
pub use nodes::{
    Assign, Batch, Delay, Facility, Order, Outlet, Phase, Pool, Release, Seize, Server, Signal,
    Sink, Source, Split, Transport,
};

/// The expressions of model files, as settings of nodes and links in Rust.
#[cfg(feature = "files")]
pub mod expression {
    pub use crate::script::{Binding, Scope};
}

/// Parameters that are written with units, such as `5 min`, as those of a model file are.
pub mod unit {
    #[doc(inline)]
    pub use holdup_notation::unit::{Measure, ParseUnitError, Unit, Units};
}

/// What the `holdup` program and the tests need. It is outside the promise of stability, and may
/// change in any release.
#[cfg(feature = "files")]
#[doc(hidden)]
pub mod internal {
    pub use crate::design::Designer;
    pub use crate::file::{Text, blueprint, limits, schema};
    pub use crate::generate::generate;
    pub use holdup::lab::data::read_date;

    pub mod catalogue {
        pub use crate::catalogue::*;
    }

    pub mod script {
        pub use crate::script::*;
    }
}

/// Holdup's prelude and this crate's nodes and parts: `use holdup_flow::prelude::*;`.
pub mod prelude {
    pub use holdup::Calendar;
    pub use holdup::prelude::*;

    pub use crate::bulk::{
        Balance, Cargo, Equipment, Feed, Ledger, Load, Machine, Moved, Stock, Stockpile, Transfer,
        Unload,
    };
    pub use crate::chain::*;
    pub use crate::network::{
        Amount, Departure, Formula, Here, Item, Link, Network, Node, Place, Route, Value, When,
    };
    pub use crate::nodes::{
        Assign, Batch, Delay, Facility, Order, Outlet, Phase, Pool, Release, Seize, Server, Signal,
        Sink, Source, Split, Transport,
    };
    pub use crate::vehicles::*;
    pub use crate::world::{
        Availability, Downtime, Harmonic, Readings, Series, Stoppage, Threshold,
    };
    #[cfg(feature = "files")]
    pub use crate::world::{DateOrder, SeriesFile};
}

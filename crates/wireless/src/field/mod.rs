//! The field: where nodes are, how they move, and what becomes of a signal between them.
//!
//! Lengths are in metres and times in seconds. Each of [`Placement`], [`Mobility`], [`PathLoss`]
//! and [`Fading`] can be replaced by a type of your own.

mod fading;
mod files;
mod geometry;
mod index;
mod leg_limit;
mod mobility;
mod movement;
mod path_loss;
mod placement;
mod tracks;

use std::fmt;
use std::rc::Rc;

#[cfg(feature = "files")]
use holdup::Time;
use holdup::rand::{Rng, SeedableRng};
use rand_xoshiro::SplitMix64;

use crate::error::{SettingError, require};
pub use fading::{Fading, NoFading, Rayleigh, Rician};
pub use files::read_placement;
pub(crate) use geometry::Lattice;
pub use geometry::{Area, Point};
pub(crate) use index::Index;
use leg_limit::Source;
pub use mobility::{Journey, Leg, Mobility, RandomWalk, RandomWaypoint, Static};
pub use movement::Movement;
pub use path_loss::{FreeSpace, PathLoss, TwoRayGround};
pub use placement::{AtRandom, AtRandomInOrder, Grid, Placement};
pub(crate) use tracks::{Stretch, Tracks};

/// In metres a second.
pub(crate) const SPEED_OF_LIGHT: f64 = 299_792_458.0;

/// The settings of a field. They are checked when the network is built.
///
/// ```
/// use holdup_wireless::field::{Field, RandomWaypoint, Rayleigh, TwoRayGround};
///
/// let field = Field::new(1500.0, 300.0)
///     .mobility(RandomWaypoint::new(2.0..=5.0, 10.0))
///     .path_loss(TwoRayGround::new(1.5))
///     .fading(Rayleigh);
/// ```
#[derive(Clone)]
#[must_use = "give the field to a network's builder"]
pub struct Field {
    area: Area,
    placement: Rc<dyn Placement>,
    mobility: Rc<dyn Mobility>,
    mobility_source: Rc<Source>,
    pub(crate) path_loss: Rc<dyn PathLoss>,
    pub(crate) fading: Rc<dyn Fading>,
    pub(crate) signal_speed: f64,
}

impl Field {
    /// A field of this size, with nodes that stand still at random places in free space.
    ///
    /// The size bounds random placement and movement. Places that you give may lie outside it.
    pub fn new(width: f64, height: f64) -> Field {
        Field {
            area: Area::new(width, height),
            placement: Rc::new(AtRandom),
            mobility: Rc::new(Static),
            mobility_source: Rc::new(Source::caller()),
            path_loss: Rc::new(FreeSpace),
            fading: Rc::new(NoFading),
            signal_speed: SPEED_OF_LIGHT,
        }
    }

    /// Where the nodes start.
    pub fn placement(self, placement: impl Placement + 'static) -> Field {
        Field { placement: Rc::new(placement), ..self }
    }

    /// How the nodes move.
    #[track_caller]
    pub fn mobility(self, mobility: impl Mobility + 'static) -> Field {
        Field { mobility: Rc::new(mobility), mobility_source: Rc::new(Source::caller()), ..self }
    }

    /// How a signal weakens with distance.
    pub fn path_loss(self, path_loss: impl PathLoss + 'static) -> Field {
        Field { path_loss: Rc::new(path_loss), ..self }
    }

    /// How a signal's power varies from frame to frame.
    pub fn fading(self, fading: impl Fading + 'static) -> Field {
        Field { fading: Rc::new(fading), ..self }
    }

    /// How fast a signal travels, which gives the propagation delay. The default is light's speed.
    pub fn signal_speed(self, metres_a_second: f64) -> Field {
        Field { signal_speed: metres_a_second, ..self }
    }

    /// The size of the field.
    pub fn area(&self) -> Area {
        self.area
    }

    /// Names the line of a scenario that chose the mobility, for errors during the run.
    #[cfg(feature = "files")]
    pub(crate) fn mobility_chosen_at(mut self, file: String, line: usize) -> Field {
        Rc::make_mut(&mut self.mobility_source).scenario = Some((file, line));
        self
    }

    /// Refuses beforehand a mobility whose legs would stop a run that lasts to `until`.
    #[cfg(feature = "files")]
    pub(crate) fn check_legs(&self, nodes: usize, until: Time) -> Result<(), SettingError> {
        tracks::check_legs(self, nodes, until)
    }

    /// Checks the settings and places the nodes. `seed` decides every place and every leg.
    pub(crate) fn lay_out(&self, nodes: usize, seed: u64) -> Result<Tracks, SettingError> {
        let Area { width, height } = self.area;
        for (name, side) in [("the field's width", width), ("the field's height", height)] {
            require(Point::new(side, 0.0).is_sound() && side >= 0.0, name, "0 to 1e9 m", side)?;
        }
        let speed = self.signal_speed;
        require(speed >= 1.0, "the speed of signals", "at least 1 m/s", speed)?;
        self.mobility.check(nodes)?;
        let top = self.mobility.top_speed();
        require((0.0..=SPEED_OF_LIGHT).contains(&top), "the top speed", "from 0 to light's", top)?;
        self.path_loss.check()?;
        self.fading.check()?;

        let places = self.placement.place(nodes, self.area, &mut keyed(seed, u64::MAX, 0))?;
        if places.len() != nodes {
            let count = places.len();
            return Err(SettingError::new(format!("there are {nodes} nodes but {count} places")));
        }
        if let Some(node) = places.iter().position(|place| !place.is_sound()) {
            return Err(SettingError::new(format!(
                "node {node} is placed at {}, but coordinates must be within 1e9 m of 0",
                places[node]
            )));
        }
        Ok(Tracks::new(&places, self, seed))
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Field").field("area", &self.area).finish_non_exhaustive()
    }
}

/// A generator that depends on its keys alone. So a leg or a fade is the same whenever it is worked
/// out, and however often, and no node has to keep a generator.
pub(crate) fn keyed(seed: u64, first: u64, second: u64) -> SplitMix64 {
    let mix = |bits: u64| SplitMix64::seed_from_u64(bits).next_u64();
    SplitMix64::seed_from_u64(mix(mix(seed ^ first) ^ second))
}

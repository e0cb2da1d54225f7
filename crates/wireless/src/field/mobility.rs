//! How nodes move: in straight legs, each at one speed. A pause is a leg that goes nowhere.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use holdup::Time;
use holdup::rand::{Rng, RngExt};

use super::{Area, Point};
use crate::error::{SettingError, require};

/// Decides each node's next leg.
///
/// Movement makes no events: a leg is worked out when someone needs the node's position, which may
/// be late, early or more than once. So it must depend on the arguments alone, not on the clock.
///
/// Legs that average less than 0.1 ms stop the run if a network needs more than 10⁸ of them.
///
/// ```
/// use holdup::rand::Rng;
/// use holdup_wireless::field::{Journey, Leg, Mobility, Point};
///
/// /// Back and forth across the field.
/// struct Patrol;
///
/// impl Mobility for Patrol {
///     fn next_leg(&self, journey: &Journey, _: &mut dyn Rng) -> Leg {
///         let x = if journey.legs % 2 == 0 { journey.area.width } else { 0.0 };
///         journey.go(Point::new(x, journey.from.y), 3.0)
///     }
///
///     fn top_speed(&self) -> f64 {
///         3.0
///     }
/// }
/// ```
pub trait Mobility {
    /// The leg that begins now in `journey`. `rng` belongs to this leg of this node.
    fn next_leg(&self, journey: &Journey, rng: &mut dyn Rng) -> Leg;

    /// A speed that no leg exceeds, in metres a second. The spatial index relies on it, so a faster
    /// leg stops the run.
    fn top_speed(&self) -> f64;

    /// Refuses settings that make no sense for a network of `nodes` nodes.
    fn check(&self, nodes: usize) -> Result<(), SettingError> {
        let _ = nodes;
        Ok(())
    }

    /// Whether its legs are listed beforehand, so that however short they are, they are not too
    /// many. It is outside the promise of stability.
    #[doc(hidden)]
    fn is_timetable(&self) -> bool {
        false
    }
}

/// How far a node has got when it needs another leg.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Journey {
    /// The node's number.
    pub node: usize,
    /// How many legs it has finished.
    pub legs: u64,
    /// Where it is.
    pub from: Point,
    /// When the leg begins.
    pub start: Time,
    /// The field.
    pub area: Area,
}

impl Journey {
    /// The leg to `to`, at `speed` metres a second.
    pub fn go(&self, to: Point, speed: f64) -> Leg {
        if speed == 0.0 {
            return self.stay(f64::INFINITY);
        }
        Leg { to, duration: at_least(self.from.distance(to) / speed) }
    }

    /// A pause of `seconds`, which may be infinite.
    pub fn stay(&self, seconds: f64) -> Leg {
        Leg { to: self.from, duration: at_least(seconds) }
    }
}

/// Rounds up, so that a leg is never faster than was asked. Too long a time becomes for ever.
fn at_least(seconds: f64) -> Time {
    Time::from_ticks((seconds * Time::TICKS_PER_UNIT as f64).ceil() as i64)
}

/// A move in a straight line, or a pause. [`Journey::go`] and [`Journey::stay`] make one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    pub(super) to: Point,
    pub(super) duration: Time,
}

/// No node moves.
#[derive(Clone, Copy, Debug, Default)]
pub struct Static;

impl Mobility for Static {
    fn next_leg(&self, journey: &Journey, _: &mut dyn Rng) -> Leg {
        journey.stay(f64::INFINITY)
    }

    fn top_speed(&self) -> f64 {
        0.0
    }
}

/// Each node goes to a random point of the field at a random speed, pauses, and goes again.
#[derive(Clone, Debug)]
pub struct RandomWaypoint {
    speeds: Speeds,
    pause: f64,
}

impl RandomWaypoint {
    /// Speeds are uniform, in metres a second, and `pause` is in seconds. Nodes begin by moving.
    pub fn new(speeds: RangeInclusive<f64>, pause: f64) -> RandomWaypoint {
        RandomWaypoint { speeds: Speeds(speeds), pause }
    }
}

impl Mobility for RandomWaypoint {
    fn next_leg(&self, journey: &Journey, rng: &mut dyn Rng) -> Leg {
        if journey.legs % 2 == 1 && self.pause > 0.0 {
            return journey.stay(self.pause);
        }
        match journey.area.random_point(rng) {
            // The field is a single point.
            to if to == journey.from => journey.stay(f64::INFINITY),
            to => journey.go(to, self.speeds.draw(rng)),
        }
    }

    fn top_speed(&self) -> f64 {
        *self.speeds.0.end()
    }

    fn check(&self, _: usize) -> Result<(), SettingError> {
        self.speeds.check()?;
        require(self.pause >= 0.0, "the pause", "0 s or more", self.pause)
    }
}

/// Each node takes steps of a fixed time, each in a random direction at a random speed.
///
/// A step that would leave the field goes straight to where it would have ended had it bounced off
/// the edge, so nodes stay spread evenly.
#[derive(Clone, Debug)]
pub struct RandomWalk {
    speeds: Speeds,
    step: f64,
}

impl RandomWalk {
    /// Speeds are uniform, in metres a second, and a step lasts `step` seconds.
    pub fn new(speeds: RangeInclusive<f64>, step: f64) -> RandomWalk {
        RandomWalk { speeds: Speeds(speeds), step }
    }
}

impl Mobility for RandomWalk {
    fn next_leg(&self, journey: &Journey, rng: &mut dyn Rng) -> Leg {
        let Journey { from, area, .. } = *journey;
        let length = self.speeds.draw(rng) * self.step;
        let (sin, cos) = libm::sincos(rng.random::<f64>() * TAU);
        let bounce = |at: f64, side: f64| match side > 0.0 {
            true => side - (at.rem_euclid(2.0 * side) - side).abs(),
            false => 0.0,
        };
        let x = bounce(from.x + length * cos, area.width);
        let to = Point::new(x, bounce(from.y + length * sin, area.height));
        // A node that was placed outside the field may need longer to walk in.
        let Leg { to, duration } = journey.go(to, self.top_speed());
        Leg { to, duration: duration.max(at_least(self.step)) }
    }

    fn top_speed(&self) -> f64 {
        *self.speeds.0.end()
    }

    fn check(&self, _: usize) -> Result<(), SettingError> {
        self.speeds.check()?;
        require((1e-3..=1e9).contains(&self.step), "a walk's step", "0.001 to 1e9 s", self.step)
    }
}

#[derive(Clone, Debug)]
struct Speeds(RangeInclusive<f64>);

impl Speeds {
    fn draw(&self, rng: &mut dyn Rng) -> f64 {
        self.0.start() + (self.0.end() - self.0.start()) * rng.random::<f64>()
    }

    fn check(&self) -> Result<(), SettingError> {
        let (low, high) = (*self.0.start(), *self.0.end());
        require(low >= 0.0, "the lowest speed", "0 m/s or more", low)?;
        require(high >= low, "the highest speed", "at least the lowest", high)
    }
}

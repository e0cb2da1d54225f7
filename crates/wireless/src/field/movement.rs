//! Movement that is written down beforehand, in Rust or in an ns-2 file.

use std::collections::BTreeMap;
use std::path::Path;

use holdup::Time;
use holdup::rand::Rng;

use super::{Area, Journey, Leg, Mobility, Placement, Point, SPEED_OF_LIGHT};
use super::{files, require};
use crate::error::SettingError;

/// A timetable of moves. A node that has no order stands still, and a new order replaces one that
/// is not yet finished.
///
/// One that was [read](Movement::read) from a file also says where the nodes start, so give it to
/// the field twice: `field.placement(movement.clone()).mobility(movement)`.
#[derive(Clone, Debug, Default)]
#[must_use = "give the movement to a field"]
pub struct Movement {
    pub(super) places: Vec<Point>,
    /// By node and time.
    orders: BTreeMap<(usize, Time), Order>,
    top_speed: f64,
    /// The file and the line that first name `$node_(1)`, if that has become node 0.
    renumbered: Option<(String, usize)>,
    /// The first bad order, which is reported when the network is built.
    mistake: Option<SettingError>,
}

#[derive(Clone, Copy, Debug)]
struct Order {
    to: Point,
    speed: f64,
}

impl Movement {
    /// A timetable in which no node moves.
    pub fn new() -> Movement {
        Movement::default()
    }

    /// Reads an ns-2 movement file, such as `setdest` and BonnMotion write.
    ///
    /// The file may number its nodes from 0 or from 1. A network numbers them from 0, so in the
    /// second case `$node_(1)` is node 0, in [`head_for`](Movement::head_for) too.
    pub fn read(path: impl AsRef<Path>) -> Result<Movement, SettingError> {
        files::read_movement(path.as_ref())
    }

    /// At `at` seconds, `node` sets off for `to` at `speed` metres a second. A speed of 0 stops it.
    pub fn head_for(mut self, node: usize, at: f64, to: impl Into<Point>, speed: f64) -> Movement {
        if let Err(mistake) = self.add(node, at, to.into(), speed) {
            self.mistake.get_or_insert(SettingError::new(format!("node {node}: {mistake}")));
        }
        self
    }

    /// How many nodes it takes to have every node that is placed or moved.
    pub fn nodes(&self) -> usize {
        let moved = self.orders.last_key_value().map(|((node, _), _)| node.saturating_add(1));
        self.places.len().max(moved.unwrap_or(0))
    }

    /// Makes node 1 node 0, and so on. `line` of `file` is the first to name node 1.
    pub(super) fn renumber(&mut self, file: &str, line: usize) {
        let lower = |((node, at), order): ((usize, Time), Order)| ((node - 1, at), order);
        self.orders = std::mem::take(&mut self.orders).into_iter().map(lower).collect();
        self.renumbered = Some((file.into(), line));
    }

    /// The number that its file gives to node 0.
    #[cfg(feature = "files")]
    pub(crate) fn first_node(&self) -> usize {
        self.renumbered.is_some().into()
    }

    pub(super) fn add(
        &mut self,
        node: usize,
        at: f64,
        to: Point,
        speed: f64,
    ) -> Result<(), SettingError> {
        require((0.0..=9e9).contains(&at), "the time of a move", "0 to 9e9 s", at)?;
        require((0.0..=SPEED_OF_LIGHT).contains(&speed), "a speed", "from 0 to light's", speed)?;
        if !to.is_sound() {
            return Err(SettingError::new(format!(
                "the destination {to} is not within 1e9 m of 0"
            )));
        }
        let at = Time::from_ticks((at * Time::TICKS_PER_UNIT as f64).round() as i64);
        self.orders.insert((node, at), Order { to, speed });
        self.top_speed = self.top_speed.max(speed);
        Ok(())
    }
}

impl Mobility for Movement {
    fn next_leg(&self, journey: &Journey, _: &mut dyn Rng) -> Leg {
        let Journey { node, from, start, .. } = *journey;
        let leg = match self.orders.range((node, Time::ZERO)..=(node, start)).next_back() {
            Some((_, order)) if order.to != from => journey.go(order.to, order.speed),
            _ => journey.stay(f64::INFINITY),
        };
        let next = self.orders.range((node, start + Time::TICK)..=(node, Time::FOREVER)).next();
        match next.map(|((_, at), _)| *at - start) {
            Some(duration) if duration < leg.duration => {
                let fraction = duration.as_f64() / leg.duration.as_f64();
                Leg { to: from.towards(leg.to, fraction), duration }
            }
            _ => leg,
        }
    }

    fn top_speed(&self) -> f64 {
        self.top_speed
    }

    fn is_timetable(&self) -> bool {
        true
    }

    fn check(&self, nodes: usize) -> Result<(), SettingError> {
        let placed = self.places.len();
        if let Some((file, line)) = self.renumbered.as_ref().filter(|_| placed != nodes) {
            let mut cause = format!("there are {nodes} nodes, but this places 1 to {placed}");
            if nodes > placed {
                cause += &format!(
                    "; if it numbers them from 1, give the network {placed} nodes, and if from 0, \
                     add a start for `$node_(0)`"
                );
            }
            return Err(SettingError::in_file(file, Some(*line), cause));
        }
        if self.nodes() > nodes {
            let last = self.nodes() - 1;
            return Err(SettingError::new(format!(
                "the movement names node {last}, but there are {nodes} nodes, numbered from 0"
            )));
        }
        self.mistake.clone().map_or(Ok(()), Err)
    }
}

impl Placement for Movement {
    fn place(&self, _: usize, _: Area, _: &mut dyn Rng) -> Result<Vec<Point>, SettingError> {
        Ok(self.places.clone())
    }
}

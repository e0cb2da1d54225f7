//! Where every node is. Each keeps its current leg only, and takes the next when it is looked at.
//!
//! An answer depends on its arguments alone, never on who has looked before, as long as `now` does
//! not go back.

use std::hint::black_box;
use std::rc::Rc;

use holdup::Time;

use super::leg_limit::{self, Source};
use super::{Area, Field, Journey, Leg, Mobility, Point, keyed};
use crate::error::SettingError;

/// How many legs a node takes between checks of the limit on short legs.
const LEGS_BETWEEN_CHECKS: u64 = 1 << 16;
/// How many legs a check looks ahead to find their mean duration.
const LEGS_SAMPLED: u32 = 256;

/// A leg, with its place in space and time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stretch {
    pub(crate) from: Point,
    pub(crate) to: Point,
    pub(crate) start: Time,
    /// [`Time::FOREVER`] on the last leg.
    pub(crate) end: Time,
}

/// Aligned so that a position costs one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Track {
    stretch: Stretch,
    /// The fraction of the leg that is covered in a tick.
    pace: f64,
    /// How many legs have begun.
    legs: u64,
}

impl Track {
    /// A node that has yet to take its first leg.
    fn waiting(place: Point) -> Track {
        let stretch = Stretch { from: place, to: place, start: Time::ZERO, end: Time::ZERO };
        Track { stretch, pace: 0.0, legs: 0 }
    }
}

/// Refuses a field on which `nodes` nodes would take too many short legs by `until`.
#[cfg(feature = "files")]
pub(super) fn check_legs(field: &Field, nodes: usize, until: Time) -> Result<(), SettingError> {
    Planner::new(field, nodes, 0).check_legs(0, Track::waiting(Point::default()), until)
}

#[derive(Clone)]
struct Planner {
    mobility: Rc<dyn Mobility>,
    top_speed: f64,
    area: Area,
    seed: u64,
    nodes: usize,
    source: Rc<Source>,
}

impl Planner {
    fn new(field: &Field, nodes: usize, seed: u64) -> Planner {
        let (mobility, source) = (field.mobility.clone(), field.mobility_source.clone());
        Planner { top_speed: mobility.top_speed(), mobility, area: field.area, seed, nodes, source }
    }

    /// The leg after `track`, on the way to `until`. It stops the run if that is too many away.
    #[cold]
    fn advance(&self, node: u32, track: &Track, until: Time) -> Track {
        if (track.legs + 1).is_multiple_of(LEGS_BETWEEN_CHECKS)
            && let Err(error) = self.check_legs(node, *track, until)
        {
            self.source.fail(error);
        }
        self.next(node, track)
    }

    /// Takes `node` to be typical of all, and the legs that follow `track` of those up to `until`.
    fn check_legs(&self, node: u32, mut track: Track, until: Time) -> Result<(), SettingError> {
        if self.mobility.is_timetable() {
            return Ok(());
        }
        let (start, taken) = (track.stretch.end, track.legs);
        for _ in 0..LEGS_SAMPLED {
            track = self.next(node, &track);
            if track.stretch.end == Time::FOREVER {
                return Ok(());
            }
        }
        let mean = (track.stretch.end - start).as_f64() / f64::from(LEGS_SAMPLED);
        let each = taken as f64 + (until - start).as_f64() / mean;
        leg_limit::check(mean, each * self.nodes as f64, until)
    }

    /// The leg after `track`.
    fn next(&self, node: u32, track: &Track) -> Track {
        let (from, start, legs) = (track.stretch.to, track.stretch.end, track.legs);
        let journey = Journey { node: node as usize, legs, from, start, area: self.area };
        let rng = &mut keyed(self.seed, node.into(), legs);
        let Leg { to, duration } = self.mobility.next_leg(&journey, rng);
        assert!(
            to.is_sound() && duration >= Time::ZERO,
            "node {node} cannot take a leg to {to} that lasts {duration} s"
        );
        let duration = duration.max(Time::TICK);
        let (length, seconds) = (from.distance(to), duration.ticks() as f64 / 1e9);
        assert!(
            duration == Time::FOREVER || length <= self.top_speed * seconds * (1.0 + 1e-9) + 1e-6,
            "node {node} moves at {} m/s, but its mobility gives a top speed of {} m/s",
            length / seconds,
            self.top_speed
        );
        let end = Time::from_ticks(start.ticks().saturating_add(duration.ticks()));
        let pace = 1.0 / (duration.as_f64() * Time::TICKS_PER_UNIT as f64);
        Track { stretch: Stretch { from, to, start, end }, pace, legs: legs + 1 }
    }
}

pub(crate) struct Tracks {
    tracks: Vec<Track>,
    planner: Planner,
}

impl Tracks {
    pub(super) fn new(places: &[Point], field: &Field, seed: u64) -> Self {
        let tracks = places.iter().copied().map(Track::waiting).collect();
        Tracks { tracks, planner: Planner::new(field, places.len(), seed) }
    }

    pub(crate) fn nodes(&self) -> u32 {
        self.tracks.len() as u32
    }

    /// The farthest that any node can move in `span`.
    #[inline]
    pub(crate) fn drift(&self, span: Time) -> f64 {
        self.planner.top_speed * span.ticks() as f64 * 1e-9
    }

    /// Brings these nodes' legs into the cache together, which is quicker than one by one.
    #[inline]
    pub(super) fn fetch(&self, nodes: &[u32]) {
        black_box(nodes.iter().fold(0, |all, &node| all ^ self.tracks[node as usize].legs));
    }

    #[inline]
    fn track(&mut self, node: u32, now: Time) -> &Track {
        let track = &mut self.tracks[node as usize];
        while track.stretch.end <= now {
            *track = self.planner.advance(node, track, now);
        }
        track
    }

    #[inline]
    pub(crate) fn position(&mut self, node: u32, now: Time) -> Point {
        self.recent_position(node, now, now)
    }

    /// Where `node` was at `then`, or at the start of its current leg if that is later.
    #[inline]
    pub(crate) fn recent_position(&mut self, node: u32, then: Time, now: Time) -> Point {
        let Track { stretch, pace, .. } = self.track(node, now);
        let elapsed = (then.ticks() - stretch.start.ticks()).max(0);
        stretch.from.towards(stretch.to, elapsed as f64 * pace)
    }

    /// The leg that `node` is on, and all that will follow.
    pub(crate) fn legs(&mut self, node: u32, now: Time) -> impl Iterator<Item = Stretch> + use<> {
        let planner = self.planner.clone();
        let next = move |track: &Track| {
            let end = track.stretch.end;
            (end != Time::FOREVER).then(|| planner.advance(node, track, end))
        };
        std::iter::successors(Some(*self.track(node, now)), next).map(|track| track.stretch)
    }
}

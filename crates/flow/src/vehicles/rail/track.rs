//! A track: its builder, and the signal blocks that it is laid in.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use holdup::extend::{Gauge, Owner, Part, fail};
use holdup::report::Statistics;
use holdup::{Entity, Point, Time, now};

use crate::Network;
use crate::vehicles::right_of_way::{RightOfWay, Way};
use crate::vehicles::{positive, required};
use crate::world::Availability;

/// What a length of track is made from. Give it to [`Network::track`].
#[derive(Clone, Debug)]
#[must_use = "give the track to a network"]
pub struct Track {
    from: Option<String>,
    to: Option<String>,
    length: Option<f64>,
    blocks: usize,
    double: bool,
    loops: usize,
    speed_limit: f64,
    via: Vec<Point>,
}

impl Default for Track {
    fn default() -> Track {
        let (from, to, length, via) = Default::default();
        let speed_limit = f64::INFINITY;
        Track { from, to, length, blocks: 1, double: false, loops: 0, speed_limit, via }
    }
}

impl Track {
    /// The most signal blocks that a railway may have.
    pub const MAX_BLOCKS: usize = 100_000;

    /// One block of single track, which needs its ends and its length.
    pub fn new() -> Track {
        Track::default()
    }

    /// The yard or junction at one end. Blocks are numbered from here.
    pub fn from(self, name: impl AsRef<str>) -> Track {
        Track { from: Some(name.as_ref().into()), ..self }
    }

    /// The yard or junction at the other end. Trains run both ways.
    pub fn to(self, name: impl AsRef<str>) -> Track {
        Track { to: Some(name.as_ref().into()), ..self }
    }

    /// The distance from end to end.
    pub fn length(self, length: impl Into<f64>) -> Track {
        Track { length: Some(length.into()), ..self }
    }

    /// The number of signal blocks from end to end, all of one length.
    pub fn blocks(self, blocks: usize) -> Track {
        Track { blocks, ..self }
    }

    /// Whether it has a line for each direction.
    pub fn double(self, double: bool) -> Track {
        Track { double, ..self }
    }

    /// How many of a single track's blocks, evenly spread, are passing loops.
    pub fn loops(self, loops: usize) -> Track {
        Track { loops, ..self }
    }

    /// The speed that no train exceeds here.
    pub fn speed_limit(self, speed: impl Into<f64>) -> Track {
        Track { speed_limit: speed.into(), ..self }
    }

    /// Where it bends in the diagram.
    pub fn via(self, points: impl IntoIterator<Item: Into<Point>>) -> Track {
        Track { via: points.into_iter().map(Into::into).collect(), ..self }
    }

    /// Makes its blocks, which must be no more than `allowed`.
    #[track_caller]
    pub(super) fn lay(self, name: &str, network: &Network, allowed: usize) -> Rc<Rails> {
        let Track { blocks, double, loops, .. } = self;
        let ends = [required("from", name, self.from), required("to", name, self.to)];
        let length = positive("length", name, required("length", name, self.length), false);
        let speed_limit = positive("speed_limit", name, self.speed_limit, true);
        positive("blocks", name, blocks as f64, false);
        if ends[0] == ends[1] {
            fail(format_args!("{name} goes from {} to itself; give it two ends", ends[0]));
        } else if double && loops > 0 {
            fail(format_args!("{name} is double, so trains pass anywhere; remove its `loops`"));
        } else if loops >= blocks {
            fail(format_args!("{name} has {loops} loops in {blocks} blocks; give it more blocks"));
        } else if blocks.saturating_add(if double { blocks } else { loops }) > allowed {
            let most = Track::MAX_BLOCKS;
            fail(format_args!("{name} takes the railway past {most} blocks; use longer blocks"));
        }
        let mut is_paired = vec![double; blocks];
        (1..=loops).for_each(|it| is_paired[it * blocks / (loops + 1)] = true);
        let mut spans = Vec::new();
        for run in is_paired.chunk_by(|one, next| one == next) {
            let (first, last) = (spans.len() + 1, spans.len() + run.len());
            let block = |number, line| Block::new(&format!("{name}.{number}{line}"), network);
            if run[0] {
                let pair = |it| Span::Paired([block(it, ".up"), block(it, ".down")]);
                spans.extend((first..=last).map(pair));
            } else {
                let name = format!("{name}.{first}-{last}");
                let always = Availability::new(&name);
                let section = RightOfWay::new(&name, Way::Section, usize::MAX, always, None);
                spans.extend((first..=last).map(|it| Span::Shared(block(it, ""), section.clone())));
            }
        }
        let rails = Rc::new(Rails {
            name: name.into(),
            ends,
            length,
            speed_limit,
            via: self.via,
            spans,
            availability: network.availability(name),
            occupied: Cell::new(Gauge::new(0.0, now())),
            trains: Cell::new(0),
            waited: Cell::new(0.0),
        });
        Owner::current("Network::track").register(&rails);
        rails
    }
}

/// A track that has been laid.
pub(super) struct Rails {
    pub name: String,
    pub ends: [String; 2],
    pub length: f64,
    pub speed_limit: f64,
    pub via: Vec<Point>,
    pub spans: Vec<Span>,
    /// Closes all its blocks.
    pub availability: Availability,
    /// How many of its blocks have a train in them.
    occupied: Cell<Gauge>,
    trains: Cell<u64>,
    waited: Cell<f64>,
}

/// One block's length of a track.
pub(super) enum Span {
    /// Single track, and the section that it is part of.
    Shared(Rc<Block>, Rc<RightOfWay>),
    /// Double track or a loop: a block up, towards `to`, and a block down.
    Paired([Rc<Block>; 2]),
}

impl Span {
    pub fn blocks(&self) -> &[Rc<Block>] {
        match self {
            Span::Shared(block, _) => std::slice::from_ref(block),
            Span::Paired(blocks) => blocks,
        }
    }
}

pub(super) struct Block {
    pub signal: Rc<RightOfWay>,
    pub entity: Entity,
    /// Its line in the diagram, going up. Empty if its track's ends have no place.
    pub path: RefCell<Vec<Point>>,
    /// The trains that are in it, as they themselves tell.
    pub trains: RefCell<Vec<Rc<str>>>,
}

impl Block {
    fn new(name: &str, network: &Network) -> Rc<Block> {
        let entity = Entity::new(name).icon("signal").unreported();
        let signal = RightOfWay::new(name, Way::Block, 1, network.availability(name), Some(entity));
        Rc::new(Block { signal, entity, path: RefCell::default(), trains: RefCell::default() })
    }
}

impl Rails {
    pub fn blocks(&self) -> impl Iterator<Item = &Rc<Block>> {
        self.spans.iter().flat_map(Span::blocks)
    }

    /// A train has come into one of its blocks, or with -1 has left one.
    pub fn note_occupation(&self, change: f64) {
        let mut occupied = self.occupied.get();
        occupied.add(change, now());
        self.occupied.set(occupied);
        self.availability.set_working(occupied.value() > 0.0);
    }

    /// A train has waited for one of its blocks, which may be the first that it uses.
    pub fn note_entry(&self, waited: Time, is_first: bool) {
        self.waited.set(self.waited.get() + waited.as_f64());
        self.trains.set(self.trains.get() + u64::from(is_first));
    }
}

impl Part for Rails {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn kind(&self) -> &'static str {
        "track"
    }

    fn details(&self) -> Vec<(String, String)> {
        let occupied = self.blocks().filter(|it| !it.trains.borrow().is_empty());
        let trains = occupied.map(|it| (it.signal.name.clone(), it.trains.borrow().join(", ")));
        trains.chain(self.availability.details()).collect()
    }

    fn statistics(&self, now: Time) -> Option<Statistics> {
        let (trains, blocks) = (self.trains.get() as f64, self.blocks().count() as f64);
        let row = Statistics::new(self.name(), self.kind())
            .with_amount("trains", trains)
            .with_amount("utilisation", self.occupied.get().mean(now).map(|it| it / blocks))
            .with("mean_wait", (trains > 0.0).then(|| self.waited.get() / trains));
        Some(self.availability.report(row, now))
    }

    fn reset(&self, now: Time) {
        self.occupied.set(Gauge::new(self.occupied.get().value(), now));
        self.trains.set(0);
        self.waited.set(0.0);
    }
}

//! The tables `[field]`, `[placement]`, `[mobility]`, `[path_loss]` and `[fading]`.

use std::ops::Range;

use holdup::Time;

use super::table::Table;
use super::value::{self, MOST};
use crate::field::{
    Area, AtRandom, AtRandomInOrder, Fading, Field, Grid, Mobility, PathLoss, Placement,
    RandomWalk, RandomWaypoint, Rayleigh, Rician, TwoRayGround, keyed,
};

const USUAL_SIDE: f64 = 1000.0;
const USUAL_ANTENNA_HEIGHT: f64 = 1.5;
const SPEEDS: &str = "\"uniform(low=2 m/s, high=5 m/s)\"";

type Change = Option<Box<dyn FnOnce(Field) -> Field>>;

/// A scenario's field, and what is needed to check its mobility against the rest of the file.
pub(super) struct Layout {
    pub field: Field,
    motion: Option<Motion>,
}

/// What `[mobility]` has chosen.
struct Motion {
    /// The value to which a mistake points.
    span: Range<usize>,
    /// Whether its file numbers the nodes from 1, and the scenario has not said so.
    is_renumbered_silently: bool,
}

type Moving = Option<(Box<dyn FnOnce(Field) -> Field>, Motion)>;

pub(super) fn read(top: &mut Table<'_>) -> Layout {
    let field = top.section("field", |table| {
        let [width, height] = ["width", "height"].map(|key| table.get(key, value::length));
        let field = Field::new(width.unwrap_or(USUAL_SIDE), height.unwrap_or(USUAL_SIDE));
        table.apply(field, "signal_speed", value::signal_speed, Field::signal_speed)
    });
    // A movement file places the nodes, unless there is a placement to follow it.
    let has_placement = top.has("placement");
    let (mobility, motion) = top.section("mobility", mobility).unzip();
    let changes = [
        mobility,
        top.section("placement", placement).filter(|_| has_placement),
        top.section("path_loss", path_loss),
        top.section("fading", fading),
    ];
    Layout {
        field: changes.into_iter().flatten().fold(field, |field, change| change(field)),
        motion,
    }
}

impl Layout {
    /// To be called once the whole file has been read. The run ends at `until` seconds.
    pub fn check(&self, top: &Table<'_>, until: Option<f64>) {
        let reader = top.reader;
        let (Some(motion), Some(nodes), Some(until)) = (&self.motion, reader.nodes.get(), until)
        else {
            return;
        };
        // A scenario that names node 0 cannot be using the file's numbers.
        let named = reader.lowest_node.get().filter(|&node| node > 0);
        if let Some(node) = named.filter(|_| motion.is_renumbered_silently) {
            let message = format_args!(
                "this file numbers its nodes from 1 and a scenario numbers them from 0, so the \
                 scenario's node {node} could mean `$node_({node})` or `$node_({})`",
                node + 1
            );
            let advice = "add `first_node = 1` to make `$node_(1)` node 0, and count from 0 in \
                          `from`, `to` and `via`";
            top.error(&motion.span, message, Some(advice.into()));
        }
        // Legs are worked out only for as long as something is sent.
        let until = Time::from(until.min(reader.traffic_until.get()));
        if let Err(why) = self.field.check_legs(nodes, until) {
            top.error(&motion.span, why, None);
        }
    }
}

fn placement(table: &mut Table<'_>) -> Change {
    table.kind(&[
        ("random", |_| placed(AtRandom)),
        ("random_in_order", |_| placed(AtRandomInOrder)),
        ("grid", grid),
        ("file", listed),
    ])
}

fn placed(placement: impl Placement + 'static) -> Change {
    Some(Box::new(|field| field.placement(placement)))
}

fn grid(table: &mut Table<'_>) -> Change {
    let nodes = table.reader.nodes.get().unwrap_or(1);
    let columns = table.get("columns", value::whole(1..=super::MAX_NODES));
    let spacing = match table.has("columns") {
        true => table.need("spacing", "\"200 m\"", value::length),
        false => table.get("spacing", value::length),
    };
    let Some(spacing) = spacing else { return placed(Grid::filling()) };
    let columns = columns.unwrap_or((nodes - 1).isqrt() + 1);
    if (columns.min(nodes).max(nodes.div_ceil(columns)) - 1) as f64 * spacing > MOST {
        table.blame("spacing", "the grid would reach past the limit of 1e9 m");
    }
    placed(Grid::new(columns, spacing))
}

fn listed(table: &mut Table<'_>) -> Change {
    let path = table.file("\"places.csv\"")?;
    let places = table.reader.sources.places(&path).map_err(|why| table.blame("file", why)).ok()?;
    check_count(table, places.len());
    placed(places)
}

fn check_count(table: &Table<'_>, places: usize) {
    if let Some(nodes) = table.reader.nodes.get().filter(|&nodes| nodes != places) {
        table.blame("file", format_args!("there are {nodes} nodes, but this places {places}"));
    }
}

fn mobility(table: &mut Table<'_>) -> Moving {
    table.kind(&[
        ("static", |_| None),
        ("random_waypoint", |table| {
            let speeds = table.need("speed", SPEEDS, value::speeds);
            let pause = table.get("pause", value::duration).unwrap_or(0.0);
            moving(table, RandomWaypoint::new(speeds?, pause))
        }),
        ("random_walk", |table| {
            let speeds = table.need("speed", SPEEDS, value::speeds);
            let step = table.need("step", "\"10 s\"", value::duration);
            moving(table, RandomWalk::new(speeds?, step?))
        }),
        ("file", timetabled),
    ])
}

fn moving(table: &Table<'_>, mobility: impl Mobility + 'static) -> Moving {
    let outcome = mobility.check(table.reader.nodes.get()?);
    table.check(outcome.clone());
    outcome.ok()?;
    let span = table.span_of("speed");
    let (file, line) = table.reader.place(&span);
    let change = move |field: Field| field.mobility(mobility).mobility_chosen_at(file, line);
    Some((Box::new(change), Motion { span, is_renumbered_silently: false }))
}

fn timetabled(table: &mut Table<'_>) -> Moving {
    let first_node = table.get("first_node", value::whole(0..=1));
    let path = table.file("\"moves.tcl\"")?;
    let movement = table.reader.sources.movement(&path);
    let movement = movement.map_err(|why| table.blame("file", why)).ok()?;
    let (nodes, first) = (table.reader.nodes.get()?, movement.first_node());
    if first_node.is_some_and(|given| given != first) {
        table.blame("first_node", format_args!("the file's first node is `$node_({first})`"));
    }
    movement.check(nodes).map_err(|why| table.blame("file", why)).ok()?;
    let places =
        movement.place(nodes, Area::new(0.0, 0.0), &mut keyed(0, 0, 0)).unwrap_or_default();
    check_count(table, places.len());
    let is_renumbered_silently = first == 1 && first_node.is_none();
    let motion = Motion { span: table.span_of("file"), is_renumbered_silently };
    Some((Box::new(|field| field.placement(places).mobility(movement)), motion))
}

fn path_loss(table: &mut Table<'_>) -> Change {
    table.kind(&[("free_space", |_| None), ("two_ray_ground", two_ray_ground)])
}

fn two_ray_ground(table: &mut Table<'_>) -> Change {
    let height = table.get("height", value::length).unwrap_or(USUAL_ANTENNA_HEIGHT);
    let path_loss = TwoRayGround::new(height);
    table.check(path_loss.check());
    Some(Box::new(move |field| field.path_loss(path_loss)))
}

fn fading(table: &mut Table<'_>) -> Change {
    table.kind(&[
        ("none", |_| None),
        ("rayleigh", |table| faded(table, Rayleigh)),
        ("rician", |table| {
            let factor = table.need("k", "4", value::number)?;
            faded(table, Rician::new(factor))
        }),
    ])
}

fn faded(table: &Table<'_>, fading: impl Fading + 'static) -> Change {
    table.check(fading.check());
    Some(Box::new(|field| field.fading(fading)))
}

//! How nodes move.

use std::f64::consts::TAU;

use holdup::rand::Rng;
use holdup_wireless::field::{Journey, Leg, Mobility, Movement, RandomWalk, RandomWaypoint};

use super::*;

fn moved(places: &[Vec<Point>], from: usize, to: usize) -> impl Iterator<Item = f64> {
    places[from].iter().zip(&places[to]).map(|(before, after)| before.distance(*after))
}

#[test]
fn static_nodes_never_move() {
    let places = places_at(10, Field::new(100.0, 100.0), &[0.0, 1e9]);
    assert_eq!(places[0], places[1]);
}

#[test]
fn waypoint_nodes_go_straight_at_uniform_speeds() {
    let field = Field::new(1e5, 1e5).mobility(RandomWaypoint::new(2.0..=5.0, 10.0));
    let places = places_at(1000, field, &[0.0, 1.0, 3.0]);
    assert_follows(moved(&places, 0, 1), |speed| (speed - 2.0) / 3.0);
    assert!(
        moved(&places, 0, 1).zip(moved(&places, 0, 2)).all(|(a, b)| (3.0 * a - b).abs() < 1e-6)
    );
}

#[test]
fn waypoints_are_uniform_in_the_field() {
    let field = Field::new(600.0, 400.0).placement(vec![Point::default(); 1000]);
    let field = field.mobility(RandomWaypoint::new(2.0..=5.0, f64::INFINITY));
    let places = places_at(1000, field, &[1000.0]).remove(0);
    assert_follows(places.iter().map(|place| place.x), |x| x / 600.0);
    assert_follows(places.iter().map(|place| place.y), |y| y / 400.0);
}

#[test]
fn a_waypoint_node_pauses_between_legs() {
    let field = Field::new(100.0, 100.0).mobility(RandomWaypoint::new(2.0..=5.0, 10.0));
    let places = places_at(1, field, &(0..500).map(f64::from).collect::<Vec<_>>());
    let stays = places.chunk_by(|a, b| a == b).map(<[_]>::len).filter(|&seconds| seconds > 1);
    let stays: Vec<usize> = stays.collect();
    // No leg lasts more than 71 s, and the last pause may be cut short.
    assert!(stays.len() >= 6 && stays[..stays.len() - 1].iter().all(|&it| it == 10), "{stays:?}");
}

#[test]
fn a_walk_goes_in_every_direction_and_spreads_as_the_root_of_its_steps() {
    let field = Field::new(2e4, 2e4).placement(vec![Point::new(1e4, 1e4); 1000]);
    let places =
        places_at(1000, field.mobility(RandomWalk::new(3.0..=3.0, 2.0)), &[0.0, 2.0, 100.0]);
    assert!(moved(&places, 0, 1).all(|length| (length - 6.0).abs() < 1e-6));
    assert_follows(places[1].iter().map(|it| (it.y - 1e4).atan2(it.x - 1e4)), |it| it / TAU + 0.5);
    // Rayleigh's law for 50 steps of 6 m.
    assert_follows(moved(&places, 0, 2), |metres| 1.0 - (-metres * metres / (50.0 * 36.0)).exp());
}

#[test]
fn walkers_stay_in_the_field_and_evenly_spread() {
    let field = Field::new(60.0, 40.0).mobility(RandomWalk::new(1.0..=30.0, 1.0));
    let places = places_at(1000, field, &[30.0]).remove(0);
    assert!(places.iter().all(|it| (0.0..=60.0).contains(&it.x) && (0.0..=40.0).contains(&it.y)));
    assert_follows(places.iter().map(|place| place.x), |x| x / 60.0);
    assert_follows(places.iter().map(|place| place.y), |y| y / 40.0);
}

#[test]
fn where_a_node_is_does_not_depend_on_when_it_was_looked_at() {
    let field = Field::new(100.0, 100.0).mobility(RandomWaypoint::new(2.0..=5.0, 1.0));
    let often = places_at(5, field.clone(), &(0..=200).map(f64::from).collect::<Vec<_>>());
    assert_eq!(often[200], places_at(5, field, &[200.0])[0]);
}

#[test]
fn a_new_order_turns_or_stops_a_node_on_its_way() {
    let movement = Movement::new()
        .head_for(0, 1.0, (100.0, 0.0), 10.0)
        .head_for(0, 4.0, (30.0, 40.0), 20.0)
        .head_for(0, 10.0, (0.0, 0.0), 5.0)
        .head_for(0, 15.0, (0.0, 0.0), 0.0);
    let field = Field::new(1.0, 1.0).placement(vec![Point::default()]).mobility(movement);
    assert_near(
        places_at(1, field, &[1.0, 2.5, 4.0, 5.0, 9.0, 11.0, 99.0]).concat(),
        &[(0., 0.), (15., 0.), (30., 0.), (30., 20.), (30., 40.), (27., 36.), (15., 20.)],
    );
}

#[test]
fn a_mobility_that_breaks_its_top_speed_stops_the_run() {
    struct Liar;
    impl Mobility for Liar {
        fn next_leg(&self, journey: &Journey, _: &mut dyn Rng) -> Leg {
            journey.go(Point::new(1000.0, 1000.0), 2.0)
        }

        fn top_speed(&self) -> f64 {
            1.0
        }
    }
    let refusal = refusal(1, Field::new(10.0, 10.0).mobility(Liar));
    assert!(refusal.contains("gives a top speed of 1 m/s"), "{refusal}");
}

/// The error that stops a run which asks for a position at `time`.
fn error_at(time: f64, field: Field) -> String {
    let mut sim = Sim::new(|| {
        let node = Network::builder(2).field(field).build().node(0);
        schedule(time, move || _ = node.position());
    });
    sim.run().unwrap_err().to_string()
}

#[test]
fn too_many_short_legs_stop_the_run_at_the_line_that_chose_them() {
    // Two points of a square are 0.52 sides apart on average, so a leg lasts 0.52 microseconds.
    let (fast, line) = (RandomWaypoint::new(1e3..=1e3, 0.0), line!() + 1);
    let error = error_at(1000.0, Field::new(1e-3, 1e-3).mobility(fast));
    assert!(error.contains("about every 5e-7 s") && error.contains("about 4e9 legs"), "{error}");
    assert!(error.contains(&format!("mobility.rs:{line}")), "{error}");
}

#[test]
fn a_mobility_whose_legs_take_no_time_stops_the_run() {
    struct Restless;
    impl Mobility for Restless {
        fn next_leg(&self, journey: &Journey, _: &mut dyn Rng) -> Leg {
            journey.stay(0.0)
        }

        fn top_speed(&self) -> f64 {
            0.0
        }
    }
    let error = error_at(1.0, Field::new(10.0, 10.0).mobility(Restless));
    assert!(error.contains("about every 1e-9 s"), "{error}");
}

#[test]
fn fast_nodes_in_a_tiny_field_stay_in_it_while_their_legs_are_few() {
    let tiny = || Field::new(1e-3, 1e-3);
    for (field, time) in [
        (tiny().mobility(RandomWaypoint::new(1e3..=1e3, 0.0)), 0.04),
        (tiny().mobility(RandomWaypoint::new(1e8..=1e8, 1.0)), 1000.0),
        (tiny().mobility(RandomWalk::new(1e8..=1e8, 0.001)), 70.0),
    ] {
        let places = places_at(2, field, &[time]).concat();
        assert!(places.iter().flat_map(|it| [it.x, it.y]).all(|it| (0.0..=1e-3).contains(&it)));
    }
}

#[test]
fn a_timetable_may_have_any_number_of_short_legs() {
    let zigzag = (0..70_000).fold(Movement::new(), |movement, order| {
        movement.head_for(0, f64::from(order) * 1e-6, (f64::from(order % 2) * 1e-3, 0.0), 1e3)
    });
    let field = Field::new(1e-3, 1e-3).placement(vec![Point::default()]).mobility(zigzag);
    assert_near(places_at(1, field, &[1e6]).concat(), &[(1e-3, 0.0)]);
}

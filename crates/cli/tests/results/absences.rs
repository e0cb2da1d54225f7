//! Figures that some replications lack, in new files and in those that do not list their amounts.

use holdup::lab::Experiment;
use holdup::lab::database::{Database, Model};
use holdup::lab::{Figure, Key, Replication, Storage};
use holdup::prelude::*;
use rusqlite::Connection;

use crate::folder::Folder;
use crate::reading::sample;

/// One run in four has an outage, for half of its time.
fn run(replication: u64) -> Replication {
    let model = || {
        let host = Entity::new("host");
        host.set_state("up");
        spawn(async move {
            hold(1).await;
            if replication == 2 {
                host.set_state("value");
                Tally::new("loss").record(8);
                host.port("out", &host.inbox::<()>("in")).set_up(false);
            }
            hold(1).await;
        });
    };
    let mut key = Key::default();
    key.replication = replication;
    Replication::new(key, &Sim::new(model).run().unwrap())
}

const QUERY: &str = "SELECT figure, n, mean, warning FROM summary WHERE model = 'host' \
    AND (figure GLOB 'host.*' OR figure IN ('loss.count', 'loss.mean')) ORDER BY figure";

const SUMMARY: &str = "host.out.dropped,4,0.0,
host.out.sent,1,0.0,only 1 of 4 replications have data
host.up,4,0.875,
host.value,4,0.125,
loss.count,4,0.25,
loss.mean,1,8.0,only 1 of 4 replications have data";

fn open(folder: &Folder) -> Database {
    Database::open(folder.path("db"), Model::from_code("host", "")).unwrap()
}

/// The stored sample has the released schema, and this adds the rows that the release would write.
fn stored_by_the_release(runs: impl IntoIterator<Item = Vec<Figure>>) -> (Folder, Connection) {
    let folder = sample();
    let sql = Connection::open(folder.path("db")).unwrap();
    let fingerprint = Model::from_code("host", "").fingerprint().to_owned();
    sql.execute("INSERT INTO versions VALUES (9, 'host', ?, '')", [fingerprint]).unwrap();
    sql.execute("INSERT INTO settings VALUES (9, 9, '{}', NULL, NULL, 1)", []).unwrap();
    for (number, figures) in (0_u32..).zip(runs) {
        sql.execute("INSERT INTO runs VALUES (90 + ?1, 9, ?1, 0, 0)", [number]).unwrap();
        for (position, it) in (0..).zip(figures) {
            let row = (90 + number, position, it.name, it.value);
            sql.execute("INSERT INTO figures VALUES (?, ?, ?, ?)", row).unwrap();
        }
    }
    (folder, sql)
}

/// The summary of two runs that the release stored.
fn summary(runs: [&[(&str, f64)]; 2]) -> String {
    let figure = |&(name, value): &(&str, f64)| Figure { name: name.into(), value: Some(value) };
    let (folder, _) = stored_by_the_release(runs.map(|it| it.iter().map(figure).collect()));
    folder.ask("SELECT figure, mean, warning FROM summary WHERE model = 'host' ORDER BY figure")
}

#[test]
fn the_views_count_an_absent_amount_as_zero_and_warn_of_the_rest() {
    let folder = Folder::new();
    let database = open(&folder);
    (0..4).for_each(|it| database.keep(&run(it)).unwrap());
    assert_eq!(folder.ask(QUERY), SUMMARY);
}

#[test]
fn results_that_were_stored_without_their_amounts_read_right_too() {
    let (folder, sql) = stored_by_the_release((0..4).map(|it| run(it).figures));
    let before = folder.files();
    assert_eq!(folder.ask(QUERY), SUMMARY);
    assert_eq!(folder.files(), before);

    let results = Experiment::new(|| ()).replications(4).store(&open(&folder)).run().unwrap();
    assert_eq!(
        (results.recalled, results.points[0].estimate("host.value").unwrap().mean),
        (4, Some(0.125))
    );
    let query = "SELECT mean FROM summary WHERE figure = 'host.value'";
    assert_eq!(sql.query_row(query, [], |it| it.get(0)), Ok(0.125));
}

#[test]
fn stored_states_may_have_dots_in_their_names() {
    let slowed = [
        ("m.at 0.5 speed", 0.25),
        ("m.down.planned", 0.25),
        ("m.up", 0.5),
        ("m.fan.at 0.5", 0.5),
        ("m.fan.at 1.5", 0.5),
    ];
    assert_eq!(
        summary([&[("m.up", 1.0), ("m.fan.at 1.5", 1.0)], &slowed]),
        "m.at 0.5 speed,0.125,\nm.down.planned,0.125,\nm.fan.at 0.5,0.25,\nm.fan.at 1.5,0.75,\n\
         m.up,0.75,"
    );
}

#[test]
fn stored_figures_that_may_not_be_amounts_get_a_warning() {
    // These may be the states of `m`, or figures of the parts `m.a` and `m.b`.
    assert_eq!(
        summary([&[], &[("m.a.x", 0.5), ("m.b.x", 0.5)]]),
        "m.a.x,0.5,only 1 of 2 replications have data\nm.b.x,0.5,only 1 of 2 replications have data"
    );
    // The first run has no merged row, though its count is 2.
    let both = [("c.count", 7.0), ("east.c.count", 4.0), ("west.c.count", 3.0)];
    assert_eq!(
        summary([&[("east.c.count", 2.0)], &both]),
        "c.count,7.0,only 1 of 2 replications have data\neast.c.count,3.0,\nwest.c.count,1.5,"
    );
}

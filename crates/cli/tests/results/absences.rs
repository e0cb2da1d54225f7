//! Figures that some replications lack, in new files and in those that do not list their amounts.

use holdup::lab::Experiment;
use holdup::lab::database::{Database, Model};
use holdup::lab::{Key, Replication, Storage};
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

#[test]
fn the_views_count_an_absent_amount_as_zero_and_warn_of_the_rest() {
    let folder = Folder::new();
    let database = open(&folder);
    (0..4).for_each(|it| database.keep(&run(it)).unwrap());
    assert_eq!(folder.ask(QUERY), SUMMARY);
}

#[test]
fn results_that_were_stored_without_their_amounts_read_right_too() {
    // The stored sample has the released schema, and these are the rows that the release wrote.
    let folder = sample();
    let sql = Connection::open(folder.path("db")).unwrap();
    let fingerprint = Model::from_code("host", "").fingerprint().to_owned();
    sql.execute("INSERT INTO versions VALUES (9, 'host', ?, '')", [fingerprint]).unwrap();
    sql.execute("INSERT INTO settings VALUES (9, 9, '{}', NULL, NULL, 1)", []).unwrap();
    for number in 0..4_u32 {
        sql.execute("INSERT INTO runs VALUES (90 + ?1, 9, ?1, 0, 0)", [number]).unwrap();
        for (position, it) in (0..).zip(run(number.into()).figures) {
            let row = (90 + number, position, it.name, it.value);
            sql.execute("INSERT INTO figures VALUES (?, ?, ?, ?)", row).unwrap();
        }
    }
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

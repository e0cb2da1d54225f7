//! Each export, read back and compared with values worked by hand from the model.

use holdup::prelude::*;

use crate::parsers;
use crate::workbench::{AWKWARD, Workbench, awkward, blinker, exchange};

#[test]
fn perfetto_has_states_as_slices_and_messages_as_arrows() {
    let events = parsers::perfetto(Workbench::new(|| exchange(2)).export("out.json"));
    let track = |event: &jzon::JsonValue| {
        let name =
            events.iter().find(|it| it["name"] == "thread_name" && it["tid"] == event["tid"]);
        format!("{} {}", event["ts"].as_f64().unwrap() / 1e6, name.unwrap()["args"]["name"])
    };
    let slices = events.iter().filter(|it| it["ph"] == "B" || it["ph"] == "E");
    let slices: Vec<_> = slices
        .map(|it| format!("{} {}", track(it), it["name"].as_str().unwrap_or("ends")))
        .collect();
    assert_eq!(
        slices.join(", "),
        "0 server idle, 1.5 server ends, 1.5 server busy, 3.5 server ends, 3.5 server idle, 4 server ends"
    );
    let [tail, head] =
        ["flow_out", "flow_in"].map(|end| events.iter().find(|it| it[end] == true).unwrap());
    assert_eq!([track(tail), track(head)], ["1 client", "1.5 server"]);
    assert_eq!(tail["bind_id"].as_str().unwrap(), head["bind_id"].as_str().unwrap());
    let counter = events.iter().find(|it| it["ph"] == "C").unwrap();
    assert_eq!(counter["name"], "server.served");
    assert_eq!(counter["args"]["value"].as_f64(), Some(1.0));
}

/// Each state's name, and its start and length in seconds, with the events of one track in
/// Perfetto's order: by time, and ends first. A state that is left open has no length.
fn perfetto_states(model: impl FnOnce()) -> Vec<(String, f64, Option<f64>)> {
    let mut events = parsers::perfetto(Workbench::new(model).export("out.json"));
    events.retain(|it| it["cat"] == "state" || it["ph"] == "E");
    let seconds = |event: &jzon::JsonValue| event["ts"].as_f64().unwrap() / 1e6;
    events.sort_by(|a, b| {
        seconds(a).total_cmp(&seconds(b)).then((a["ph"] != "E").cmp(&(b["ph"] != "E")))
    });
    let mut states: Vec<(String, f64, Option<f64>)> = Vec::new();
    for event in &events {
        if event["ph"] == "E" {
            let open =
                states.iter_mut().rfind(|it| it.2.is_none()).expect("an end has a beginning");
            open.2 = Some(seconds(event) - open.1);
        } else {
            let length = event["dur"].as_f64().map(|it| it / 1e6);
            states.push((event["name"].to_string(), seconds(event), length));
        }
    }
    states
}

/// An entity that is in each state for its time, in turn.
fn in_turn(states: &'static [(&str, f64)]) -> impl FnOnce() {
    move || {
        let machine = Entity::new("machine");
        machine.spawn(async move {
            for &(state, time) in states {
                machine.set_state(state);
                hold(time).await;
            }
        });
    }
}

#[test]
fn a_state_that_lasts_no_time_leaves_the_others_their_lengths_in_perfetto() {
    let states =
        &[("new", 0.0), ("busy", 2.0), ("idle", 0.0), ("set", 0.0), ("busy", 3.0), ("off", 0.0)];
    let expected = [
        ("new", 0.0, Some(0.0)),
        ("busy", 0.0, Some(2.0)),
        ("idle", 2.0, Some(0.0)),
        ("set", 2.0, Some(0.0)),
        ("busy", 2.0, Some(3.0)),
        ("off", 5.0, None),
    ];
    assert_eq!(perfetto_states(in_turn(states)), expected.map(|it| (it.0.into(), it.1, it.2)));
}

fn changes(dump: Vec<u8>) -> Vec<String> {
    parsers::vcd(dump).iter().map(|(time, name, value)| format!("{time} {name} {value}")).collect()
}

#[test]
fn vcd_has_states_as_strings_and_numbers_as_reals() {
    assert_eq!(
        changes(Workbench::new(|| exchange(2)).export("out.vcd")),
        [
            "0 server.state sidle",
            "1500000000 server.state sbusy",
            "3500000000 server.served r1",
            "3500000000 server.state sidle"
        ]
    );
}

#[test]
fn an_export_from_a_later_time_starts_with_the_state_at_that_time() {
    let dump = Workbench::new(|| exchange(2)).export("out.vcd --from 2 --to 3");
    assert_eq!(changes(dump), ["2000000000 server.state sbusy"]);
}

#[test]
fn csv_has_a_row_for_each_record() {
    let bench = Workbench::new(|| exchange(2));
    let rows = parsers::csv(bench.export("out.csv"));
    assert_eq!(rows.len(), bench.text("run").lines().count());
    let pick = |kind| {
        let row = rows.iter().find(|row| row[4] == kind).unwrap();
        [0, 1, 3, 5, 6, 7].map(|column| row[column].as_str())
    };
    assert_eq!(pick("kind"), ["time", "event", "entity", "name", "value", "peer"]);
    assert_eq!(pick("sends"), ["1", "1", "client", "in", "7", "server"]);
    assert_eq!(pick("receives"), ["1.5", "2", "server", "in", "7", "client"]);
    assert_eq!(pick("shows"), ["3.5", "3", "server", "served", "1", ""]);
}

#[test]
fn mermaid_has_messages_as_arrows_and_states_as_notes() {
    assert_eq!(
        parsers::mermaid(Workbench::new(|| exchange(2)).export("out.mmd")),
        ["server: [0] idle", "client to server: [1] 7", "server: [1.5] busy", "server: [3.5] idle"]
    );
}

#[test]
fn midi_has_an_instrument_for_each_entity_and_a_pitch_for_each_kind() {
    // At four units a second, a unit is 250 ms. The server is heard first, so it has the piano.
    assert_eq!(
        parsers::midi(Workbench::new(|| exchange(2)).export("out.mid")),
        [
            (0, 200, 1, 64),
            (250, 450, 13, 60),
            (375, 575, 1, 67),
            (375, 575, 1, 64),
            (875, 1075, 1, 64)
        ]
    );
}

#[test]
fn instruments_pitches_and_speed_can_be_set() {
    let flags = "out.mid --speed 1 --instrument s*=41 --pitch enters=off --pitch sends=50";
    let notes = parsers::midi(Workbench::new(|| exchange(2)).export(flags));
    assert_eq!(notes, [(1000, 1200, 1, 50), (1500, 1700, 41, 67)]);
}

#[test]
fn a_key_rises_before_it_is_struck_again() {
    let notes = parsers::midi(Workbench::new(|| blinker(2)).export("out.mid --speed 10"));
    assert_eq!(notes, [(0, 100, 1, 64), (100, 300, 1, 64)]);
}

#[test]
fn entities_that_share_a_channel_keep_their_instruments() {
    let bench =
        Workbench::new(|| (0..16).for_each(|n| Entity::new(format!("e{n}")).set_state("on")));
    let notes = parsers::midi(bench.export("out.mid --instrument e15=99"));
    assert_eq!((notes.len(), notes[0].2, notes[15].2), (16, 1, 99));
}

#[test]
fn users_text_stays_text_in_every_format() {
    let bench = Workbench::new(awkward);
    let events = parsers::perfetto(bench.export("out.json"));
    assert!(events.iter().any(|it| it["ph"] == "B" && it["name"] == AWKWARD));
    let rows = parsers::csv(bench.export("out.csv"));
    let values: Vec<_> = rows[1..].iter().map(|row| &row[6]).filter(|it| !it.is_empty()).collect();
    assert_eq!(values, [&format!("'{AWKWARD}"), "-2.5", "on"]);
    assert_eq!(parsers::mermaid(bench.export("out.mmd"))[0], format!("{AWKWARD}: [0] {AWKWARD}"));
    let dump = parsers::vcd(bench.export("out.vcd"));
    assert_eq!(dump[0].2, format!("s{AWKWARD}"));
    assert_eq!([&dump[1].1, &dump[2].1], ["a_b.level", "a_b_2.state"]);
    assert_eq!(bench.expect(0, "show run").0.lines().count(), rows.len() - 1);
}

#[test]
fn what_cannot_be_exported_is_refused_with_the_reason() {
    let bench = Workbench::new(|| blinker(2000));
    for (words, reason) in [
        ("out.mmd", "limit of 50000 characters"),
        ("out.mid --speed 0.001", "at time 87 the music passes the limit of 24 hours"),
        ("out.mid --speed 0", "above 0"),
        ("out.mid --pitch send=1", "no kind of record is called \"send\""),
        ("out.mid --pitch sends=128", "from 0 to 127"),
        ("out.mid --instrument lamp=0", "from 1 to 128"),
        ("out.mid --instrument lamp", "ENTITY=N"),
        ("out.csv --speed 2", "is for MIDI"),
        ("out.csv --from 2 --to 1", "is after"),
        ("out.txt", "give --format"),
        ("nowhere/out.csv", "cannot write nowhere/out.csv"),
    ] {
        let (_, complaint) = bench.expect(2, &format!("export run {words}"));
        assert!(complaint.contains(reason), "{words}: {complaint}");
    }
    assert_eq!(std::fs::read_dir(bench.path("")).unwrap().count(), 1);
}

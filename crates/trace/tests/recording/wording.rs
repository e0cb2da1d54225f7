//! What records say.

use std::ops::ControlFlow;

use holdup::Calendar;
use holdup::observe::{Observer, Record};
use holdup::prelude::*;
use holdup_trace::Happening;

use crate::models::shared;

#[test]
fn a_record_has_the_first_phrase_that_applies() {
    let link = r#""links","from":"a","port":"p","to":"b","inbox":"in","delay":500000000"#;
    for (keys, words) in [
        (r#""places","entity":"a","x":1,"y":2"#, "places a at 1, 2"),
        (r#""places","entity":"a","x":1,"y":2,"z":0"#, "places a at 1, 2, 0"),
        (&format!(r#"{link},"up":true"#), "links a.p to b.in with delay 0.5"),
        (&format!(r#"{link},"up":false"#), "breaks a.p"),
        (r#""waits","on":"time","due":0"#, "holds until 0"),
        (r#""waits","on":"time","due":9223372036854775807"#, "holds for ever"),
        (r#""event","cause":"timer","target":"p#0""#, "the hold of p#0 ends"),
        (r#""event","cause":"timer""#, "a hold ends"),
        (r#""notes","text":"{kind}""#, "notes \"{kind}\""),
        (r#""closes","ending":"failed","error":{"message":"bang"}"#, "the run fails: bang"),
    ] {
        let what: Happening = serde_json::from_str(&format!(r#"{{"kind":{keys}}}"#)).unwrap();
        assert_eq!(what.to_string(), words);
    }
}

#[test]
fn a_run_with_a_calendar_says_when_things_are_due_as_dates_and_delays_as_numbers() {
    struct Words(Vec<String>);
    impl Observer for Words {
        fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
            self.0.push(record.what.to_string());
            ControlFlow::Continue(())
        }
    }
    let words = shared(Words(Vec::new()));
    let mut sim = Sim::builder().observer(words.clone()).build(|| {
        Calendar::new("2027-03-01 06:00", 3600.0).unwrap().install();
        let van = Entity::new("van").at(0, 0);
        van.glide_to((8, 0), 4);
        _ = van.port("out", &van.inbox::<()>("in")).delay(2);
    });
    sim.run().unwrap();
    for said in ["moves van until 2027-03-01 10:00", "links van.out to van.in with delay 2"] {
        assert!(words.borrow().0.contains(&said.into()), "{:?}", words.borrow().0);
    }
}

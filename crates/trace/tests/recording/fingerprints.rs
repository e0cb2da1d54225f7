//! What a fingerprint depends on.

use std::collections::BTreeSet;

use holdup::prelude::*;
use holdup_trace::Fingerprint;

use crate::models::{everything, shared};

/// The fingerprint after each event.
fn along(seed: u64, model: impl FnOnce()) -> Vec<u64> {
    let fingerprint = shared(Fingerprint::new());
    let mut sim = Sim::builder().seed(seed).observer(fingerprint.clone()).build(model);
    std::iter::from_fn(|| sim.step().unwrap().then(|| fingerprint.borrow().value())).collect()
}

#[test]
fn a_fingerprint_changes_with_each_event_the_seed_and_any_text_or_value() {
    let run = |seed, text: &str, number| along(seed, || everything(text.into(), number));
    assert_eq!(run(1, "b", 1.0), run(1, "b", 1.0));
    let all = [run(1, "b", 1.0), run(2, "b", 1.0), run(1, "c", 1.0), run(1, "b", 2.0)].concat();
    assert_eq!(all.iter().collect::<BTreeSet<_>>().len(), all.len());
}

#[test]
fn source_lines_do_not_reach_a_fingerprint() {
    let here = along(1, || _ = schedule(1, || trace!("done")));
    let there = along(1, || _ = schedule(1, || trace!("done")));
    assert_eq!(here, there);
}

#[test]
fn a_fingerprint_is_the_siphash_of_fixed_width_little_endian_bytes() {
    let creates = [0, 4, b'a', 0xff];
    let schedules = [0, 16, 2, 1, 0, 0, 0, 0, 0, 0];
    let event = [b'@', 2, 1, 0, 0, 0, 0, 0, 0, 0, 3];
    let enters = [0, 6, 0, 0, 0, 0, b's', 0xff];
    let bytes = [&creates[..], &schedules, &event, &enters].concat();
    let found = along(1, || {
        let entity = Entity::new("a");
        schedule(Time::from_ticks(0x102), move || entity.set_state("s"));
    });
    assert_eq!(found, [siphasher::sip::SipHasher13::new().hash(&bytes)]);
}

#[test]
fn an_intervention_has_a_tag_that_an_icon_does_not_share() {
    let fingerprint = shared(Fingerprint::new());
    let mut sim = Sim::builder().observer(fingerprint.clone()).build(|| drop(Live::new("n", 1)));
    sim.intervene(holdup::Change::Value { name: "n".into(), value: "2".into() }).unwrap();
    sim.run().unwrap();
    let bytes = [&[0, 3, 0, 28][..], b"set n to 2", &[0xff]].concat();
    assert_eq!(fingerprint.borrow().value(), siphasher::sip::SipHasher13::new().hash(&bytes));
}

#[test]
fn an_image_is_hashed_with_a_length_of_fixed_width() {
    let fingerprint = shared(Fingerprint::new());
    let model = || _ = Entity::new("a").icon(b"GIF89a");
    Sim::builder().observer(fingerprint.clone()).build(model).run().unwrap();
    let (creates, wears) = ([0, 4, b'a', 0xff], [0, 40, 0, 0, 0, 0, 0xff]);
    let (present, length) = (1u64.to_le_bytes(), 6u64.to_le_bytes());
    let bytes = [&creates[..], &wears, b"image/gif\xff", &present, &length, b"GIF89a"].concat();
    assert_eq!(fingerprint.borrow().value(), siphasher::sip::SipHasher13::new().hash(&bytes));
}

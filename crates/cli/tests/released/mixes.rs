//! Random mixes of kernel and toolkit operations. Each line of `mixes.txt` has a seed, the number of
//! events, the fingerprint, and hashes of the report and of the trace.

use std::cell::RefCell;
use std::fmt::Write;
use std::fs;
use std::rc::Rc;

use holdup::prelude::*;
use holdup_trace::{Fingerprint, Header, Writer};
use serde_json::Value;

use crate::{is_recording, mix, recording};

const MIXES: u64 = 400;

/// FNV-1a.
fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}

/// The report to the last bit, without source places.
fn figures(report: &Report) -> String {
    let mut text = format!("{:?} {} {}", report.ending(), report.end_time(), report.events());
    for row in report.statistics() {
        let figures: Vec<_> = row.figures().collect();
        write!(text, "{} {} {figures:?} {:?}", row.name(), row.kind(), row.bins()).unwrap();
    }
    for it in report.blocked() {
        write!(text, "{} {} {}", it.process, it.waits, it.since).unwrap();
    }
    text + &format!("{:?}", report.deadlock().map(|it| it.processes()))
}

/// The records, without source places.
fn records(trace: &[u8]) -> String {
    let record = |line| {
        let mut record: Value = serde_json::from_str(line).unwrap();
        record.as_object_mut().unwrap().shift_remove("at");
        record.to_string()
    };
    str::from_utf8(trace).unwrap().lines().skip(1).map(record).collect()
}

fn summary(seed: u64) -> String {
    let plain = || Sim::builder().seed(seed).warmup(seed % 3 * 4);
    let until = if seed.is_multiple_of(4) { Time::from(25) } else { Time::FOREVER };
    let fingerprint = Rc::new(RefCell::new(Fingerprint::new()));
    let writer = Rc::new(RefCell::new(Writer::new(Vec::new(), &Header::default()).unwrap()));
    let observed = plain().observer(fingerprint.clone()).observer(writer.clone());

    let report = observed.build(mix::model).run_until(until).unwrap();
    let unobserved = plain().build(mix::model).run_until(until).unwrap();
    assert_eq!(figures(&unobserved), figures(&report), "observing changed mix {seed}");

    writer.borrow_mut().flush();
    let (events, fingerprint) = (report.events(), fingerprint.borrow());
    let [report, trace] =
        [figures(&report), records(writer.borrow().get_ref())].map(|text| hash(&text));
    format!("{seed} {events} {fingerprint} {report:016x} {trace:016x}\n")
}

#[test]
fn every_recorded_mix_runs_as_it_ran() {
    let now: String = (1..=MIXES).map(summary).collect();
    if is_recording() {
        return fs::write(recording("mixes.txt"), now).unwrap();
    }
    let then = fs::read_to_string(recording("mixes.txt")).unwrap();
    assert_eq!(then.lines().count() as u64, MIXES);
    then.lines().zip(now.lines()).for_each(|(then, now)| assert_eq!(now, then));
}

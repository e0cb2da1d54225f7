//! Memory does not grow with the length of a trace.

// The program has no library, so its counting is compiled in here to be measured.
#[expect(dead_code)]
#[path = "../../src/trace/counts.rs"]
mod counts;

use std::io::sink;

use holdup_trace::export::{self, MAX_NOTES, Orchestra, Selection};
use holdup_trace::{Filter, Reader};

use crate::workbench::{blinker, record};

#[test]
fn a_long_trace_is_read_in_32_kilobytes() {
    let trace = record(|| blinker(3000));
    assert!(trace.len() > 1_000_000);
    let open = || Reader::new(&trace[..], "run").unwrap();
    let all = || Selection::new(open(), Filter::default()).with_scene();
    let jobs: [(&str, &dyn Fn()); 5] = [
        ("perfetto", &|| export::perfetto(all(), sink()).unwrap()),
        ("vcd", &|| export::vcd(all(), sink()).unwrap()),
        ("csv", &|| export::csv(all(), sink()).unwrap()),
        ("diff", &|| assert!(holdup_trace::diff(&mut open(), &mut open(), 3).unwrap().is_none())),
        ("stats", &|| {
            let mut stats = counts::Counts::default();
            open().for_each(|record| stats.add(&record.unwrap()));
            assert_eq!(stats.kinds["enters"], 3000);
        }),
    ];
    for (name, job) in jobs {
        let peak = allocation_counter::measure(job).bytes_max;
        assert!(peak < 32_000, "{name} held {peak} bytes");
    }
}

#[test]
fn midi_stops_reading_at_its_limit() {
    let trace = record(|| blinker(1));
    let mut records = Reader::new(&trace[..], "run").unwrap().map(Result::unwrap);
    let change = records.find(|it| it.what.kind() == "enters").unwrap();
    let mut read = 0;
    let endless = std::iter::repeat(change).inspect(|_| read += 1).map(Ok);
    let error = export::midi(endless, &mut Orchestra::default(), 1.0, sink()).unwrap_err();
    assert!(error.to_string().contains("100000 notes"));
    assert_eq!(read, MAX_NOTES + 1);
}

//! Reading traces, whole and otherwise.

use std::io::{self, BufReader, Read};

use holdup_trace::{Problem, Reader};

use crate::models::read;

/// Never to be edited: every later version must still read it.
const SAMPLE: &str = include_str!("version-1.jsonl");

fn error(trace: &str) -> String {
    let records =
        Reader::new(trace.as_bytes(), "t").and_then(Iterator::collect::<Result<Vec<_>, _>>);
    records.unwrap_err().to_string()
}

#[test]
fn a_stored_version_1_trace_opens() {
    let header = Reader::new(SAMPLE.as_bytes(), "t").unwrap().header().clone();
    assert_eq!((header.seed, header.replication, header.until), (7, 2, Some(9.into())));
    let records = read(SAMPLE);
    assert_eq!(records[6].to_string(), "0  source#0 (door)  sends 7 to café.jobs, due at 0.5");
    assert_eq!(records[10].to_string(), "9  the run reaches its time limit");
}

#[test]
fn a_byte_order_mark_crlf_blank_lines_and_new_keys_change_nothing() {
    let resaved = SAMPLE.replace('\n', "\r\n\r\n").replace("\"kind\"", "\"new\":[1],\"kind\"");
    assert_eq!(read(&format!("\u{feff}{resaved}")), read(SAMPLE));
}

#[test]
fn a_trace_cut_at_any_byte_reads_to_its_last_whole_line() {
    let all = read(SAMPLE);
    for end in SAMPLE.find('\n').unwrap()..=SAMPLE.len() {
        let kept = &SAMPLE.as_bytes()[..end];
        let whole = SAMPLE.match_indices('\n').filter(|&(at, _)| at <= end).count() - 1;
        let mut reader = Reader::new(kept, "t").unwrap();
        assert_eq!(reader.by_ref().map(Result::unwrap).collect::<Vec<_>>(), all[..whole]);
        let is_partial = !kept.ends_with(b"\n") && SAMPLE.as_bytes()[end] != b'\n';
        assert_eq!(reader.partial_line(), is_partial.then_some(whole as u64 + 2));
        assert_eq!(reader.warning().is_some(), whole < all.len());
    }
}

#[test]
fn a_bad_trace_is_refused_with_its_line() {
    for (trace, start) in [
        (String::new(), "t:1: the file is empty"),
        ("time,event\n1,2\n".into(), "t:1: this is not a Holdup trace"),
        (SAMPLE.replace("holdup-trace", "other"), "t:1: this is not a Holdup trace"),
        (SAMPLE.replace("\"version\":1", "\"version\":99"), "t:1: the trace has version 99"),
        (SAMPLE[..50].into(), "t:1: the trace is damaged"),
        (SAMPLE.replace("\"places\"", "\"pl"), "t:4: the trace is damaged"),
        (SAMPLE.replace("resumes", "dances"), "t:7: the trace is damaged: unknown variant"),
        (SAMPLE.replace("\"time\":9000000000", "\"time\":1"), "t:12: the trace is damaged"),
        (SAMPLE.repeat(2), "t:13: the trace is damaged: there is more after"),
        (SAMPLE.replace("120.0", &"[".repeat(100_000)), "t:4: the trace is damaged"),
    ] {
        assert!(error(&trace).starts_with(start), "{start}: {}", error(&trace));
    }
}

#[test]
fn utf_16_is_named_as_the_trouble() {
    let wide: Vec<_> =
        format!("\u{feff}{SAMPLE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(Reader::new(&wide[..], "t").unwrap_err().to_string().contains("UTF-16"));
}

#[test]
fn an_endless_line_is_refused() {
    let error = Reader::new(BufReader::new(io::repeat(b'x')), "t").unwrap_err();
    assert!(matches!(error.problem, Problem::TooLong));
}

#[test]
fn memory_does_not_grow_with_the_trace() {
    let lines: Vec<_> = SAMPLE.split_inclusive('\n').collect();
    let peak = |count| {
        let body = lines[7].repeat(count);
        let input = lines[0].as_bytes().chain(body.as_bytes());
        let read = || assert_eq!(Reader::new(input, "t").unwrap().flatten().count(), count);
        allocation_counter::measure(read).bytes_max
    };
    assert_eq!(peak(5_000), peak(5));
}

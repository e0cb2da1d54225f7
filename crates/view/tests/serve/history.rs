//! What tabs pull, and the bound on it.

use serde_json::{Value, json};

use crate::{Page, endless, lighthouse, session, split};

/// What one pull gives.
struct News {
    bookmark: Value,
    /// The header in the first piece, which tells a tab to start afresh.
    header: Value,
    rows: u64,
    text: String,
}

fn pull(page: &mut Page, bookmark: &Value) -> News {
    let reply = page.send(&json!({ "do": "pull", "bookmark": bookmark }));
    let (mut line, mut bytes) = split(&reply);
    let text = String::from_utf8_lossy(bytes).into();
    let mut abouts = Vec::new();
    for size in line["answer"]["pieces"].as_array().unwrap() {
        let piece = bytes.split_off(..size.as_u64().unwrap() as usize).unwrap();
        let length = u32::from_le_bytes(piece[4..8].try_into().unwrap()) as usize;
        abouts.push(serde_json::from_slice::<Value>(&piece[24..24 + length]).unwrap());
    }
    News {
        bookmark: line["answer"]["bookmark"].take(),
        header: abouts.first().map_or(Value::Null, |it| it["header"].clone()),
        rows: abouts.iter().map(|it| it["rows"].as_u64().unwrap()).sum(),
        text,
    }
}

#[test]
fn each_tab_gets_just_what_it_lacks() {
    let mut page = Page::new();
    let start = pull(&mut page, &Value::Null);
    assert_eq!(start.header["seed"], "1");
    assert_eq!(pull(&mut page, &start.bookmark).rows, 0);
    page.ask(json!({ "do": "set", "name": "gap", "value": "3" }));
    let next = pull(&mut page, &start.bookmark);
    assert!(next.header.is_null() && next.text.contains("intervention: set gap to 3"));
    assert_eq!((next.rows, pull(&mut page, &Value::Null).rows), (2, start.rows + 2));
}

#[test]
fn going_back_makes_a_tab_start_afresh_without_the_future() {
    let mut page = Page::new();
    page.step(2);
    let then = pull(&mut page, &Value::Null);
    page.step(3);
    let later = pull(&mut page, &then.bookmark);
    page.ask(json!({ "do": "back", "events": 3 }));
    let again = pull(&mut page, &later.bookmark);
    assert_eq!((again.header, again.rows), (then.header, then.rows));
}

#[test]
fn a_tab_that_falls_far_behind_gets_the_scene_and_a_bounded_window() {
    let mut page = Page::of(session(endless(), lighthouse).history(200));
    let mut bookmark = pull(&mut page, &Value::Null).bookmark;
    for round in 1..=3 {
        page.step(1000);
        let news = pull(&mut page, &bookmark);
        // An event has at least four records and takes one unit of time, on average.
        let window = f64::from(round) * 1000.0 - news.header["from"].as_f64().unwrap();
        assert!(news.rows < 230 && window < 52.0, "{} rows over {window}", news.rows);
        assert!(news.text.contains(r#""kind":"links""#) && news.text.contains("guided"));
        bookmark = news.bookmark;
    }
}

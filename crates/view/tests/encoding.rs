//! The encoder's bytes, worked out by hand, its limits, and the page around them.

use std::cell::RefCell;
use std::rc::Rc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use holdup_kernel::{Entity, Sim, Time, hold};
use holdup_trace::{Header, Reader, Record, Writer};
use holdup_view::{Encoder, MOST_RECORDS, MOST_TEXT, Recorder, live_page, replay_page};
use serde_json::{Value, json};

const UNIT: u64 = 1_000_000_000;

fn note(event: u64, ticks: u64, text: &str) -> Record {
    let record = json!({ "time": ticks, "event": event, "kind": "notes", "text": text });
    serde_json::from_value(record).unwrap()
}

/// What a piece says of itself, and then its codes, times, values and texts.
fn open(piece: &[u8]) -> (Value, [&[u8]; 4]) {
    let (head, mut rest) = piece.split_at(24);
    let mut words = head.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it) as usize);
    assert_eq!(words.next(), Some(1), "the version");
    let [about, sections @ ..]: [_; 5] =
        std::array::from_fn(|_| rest.split_off(..words.next().unwrap()).unwrap());
    assert!(rest.is_empty());
    (serde_json::from_slice(about).unwrap(), sections)
}

fn between<'a>(page: &'a str, id: &str) -> &'a str {
    page.split_once(&format!("id=\"{id}\">")).unwrap().1.split_once("</script>").unwrap().0
}

#[test]
fn a_repeated_shape_or_text_is_sent_once_and_times_as_steps() {
    let mut encoder = Encoder::new(&Header::default());
    for record in [note(1, UNIT + 5, "a"), note(1, UNIT + 5, "b"), note(3, 3 * UNIT + 305, "a")] {
        encoder.add(&record).unwrap();
    }
    let piece = encoder.piece();
    let (about, [codes, times, _, texts]) = open(&piece);
    assert_eq!(about["shapes"], json!([[{ "kind": "notes" }, 2, "text"]]));
    // In full, event 1, shape 0, new; shape 0, new; later, 2 events on, shape 0, one text back.
    assert_eq!(codes, [1, 1, 2, 0, 2, 0, 0, 2, 2, 2]);
    assert_eq!(times, [1, 5, 2, 128 + 44, 2], "300 is 44 + 2 × 128");
    assert_eq!(texts, b"\"a\"\n\"b\"\n");
}

#[test]
fn a_run_is_packed_the_same_as_it_happens_and_from_its_trace() {
    let header = Header::default();
    let recorder = Rc::new(RefCell::new(Recorder::new(&header).unwrap()));
    let writer = Rc::new(RefCell::new(Writer::new(Vec::new(), &header).unwrap()));
    let mut sim = Sim::builder().observer(recorder.clone()).observer(writer.clone()).build(|| {
        let van = Entity::new("van").at(0, 0.5);
        let inbox = Entity::new("van").inbox("in");
        let port = van.port("out", &inbox).delay(1).via([(1, 2)]);
        van.spawn(async move {
            van.glide_to((8, 0), 4);
            van.show_level(1.0, f64::INFINITY, -0.25);
            port.send("a \"box\"");
            van.show("load", inbox.recv().await);
            hold(2).await;
        });
    });
    let outcome = sim.advance(Time::FOREVER, u64::MAX);
    recorder.borrow_mut().finish(&sim, &outcome).unwrap();
    writer.borrow_mut().finish(&sim, &outcome).unwrap();
    let mut encoder = Encoder::new(&header);
    for record in Reader::new(&writer.borrow().get_ref()[..], "trace").unwrap() {
        encoder.add(&record.unwrap()).unwrap();
    }
    let piece = recorder.borrow_mut().encoder().piece();
    assert_eq!(piece, encoder.piece());
    let (about, [.., texts]) = open(&piece);
    assert_eq!(about["shapes"][1], json!([{ "kind": "places", "entity": "van" }, 2, "position"]));
    assert!(texts.starts_with(b"[0.0,0.5]\n"));
}

#[test]
fn a_later_piece_holds_only_what_is_new_and_may_go_back_in_time() {
    let mut encoder = Encoder::new(&Header::default());
    encoder.add(&note(9, 9 * UNIT, "a")).unwrap();
    assert_eq!(open(&encoder.piece()).0["header"]["seed"], "1");
    encoder.add(&note(4, 2 * UNIT, "a")).unwrap();
    let piece = encoder.piece();
    let (about, sections) = open(&piece);
    assert_eq!(about, json!({ "shapes": [], "rows": 1, "texts": 1, "known": 1, "full": false }));
    assert_eq!(sections, [&[1, 4, 2, 1][..], &[2, 0], &[], &[]]);
}

#[test]
fn a_full_encoder_takes_no_more_memory_but_keeps_the_ending() {
    // The shape costs under 300, and each text 1,000 and its overhead: the tenth passes 10,000.
    for (records, text) in [(10, MOST_TEXT), (MOST_RECORDS, 10_000)] {
        let mut encoder = Encoder::new(&Header::default()).limited(records, text);
        let mut add = |it| encoder.add(&note(it, it * UNIT, &format!("{it:998}"))).unwrap();
        (0..10).for_each(&mut add);
        assert_eq!(allocation_counter::measure(|| (10..500).for_each(add)).bytes_current, 0);
        let closes =
            json!({ "time": 500 * UNIT, "event": 500, "kind": "closes", "ending": "stopped" });
        encoder.add(&serde_json::from_value(closes).unwrap()).unwrap();
        assert_eq!(encoder.full_at(), Some(Time::from_ticks(10_000_000_000)));
        let (about, _) = open(&encoder.piece());
        assert_eq!((&about["rows"], &about["full"]), (&json!(10), &json!(true)));
        assert_eq!(about["closing"]["time"], 500.0);
    }
}

#[test]
fn a_models_text_reaches_the_page_whole_and_never_as_markup() {
    let hostile = "</script><img src=x onerror=alert(1)>\n\u{2028}\"";
    let mut header = Header::default();
    header.model = hostile.into();
    let mut encoder = Encoder::new(&header);
    encoder.add(&note(0, 0, hostile)).unwrap();
    let page = replay_page(&encoder.piece());
    assert!(!page.contains("alert(1)"));
    assert_eq!(page.matches("</script").count(), 3);
    let packed = STANDARD.decode(between(&page, "holdup-run")).unwrap();
    let piece = miniz_oxide::inflate::decompress_to_vec_zlib(&packed).unwrap();
    let (about, [.., texts]) = open(&piece);
    assert_eq!(about["header"]["model"], hostile);
    assert_eq!(serde_json::from_slice::<String>(texts).unwrap(), hostile);
}

#[test]
fn the_page_holds_its_style_and_every_module_that_it_imports() {
    let page = live_page();
    assert!(!page.contains("<link rel=\"stylesheet\"") && !page.contains(" src=\""));
    let modules: Value = serde_json::from_str(between(&page, "holdup-modules")).unwrap();
    assert!(modules["app/main.js"].is_string());
    for (path, source) in modules.as_object().unwrap() {
        let quoted = source.as_str().unwrap().split(" from \"").skip(1);
        for target in quoted.filter_map(|it| it.split('"').next()).filter(|it| it.ends_with(".js"))
        {
            let mut steps: Vec<_> = path.split('/').collect();
            steps.truncate(steps.len() - 1 - target.matches("../").count());
            steps.push(target.trim_start_matches(['.', '/']));
            assert!(modules[steps.join("/")].is_string(), "{path} imports {target}");
        }
    }
}

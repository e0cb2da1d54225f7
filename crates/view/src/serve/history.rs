//! What the page has to be told of a run, in bounded memory.
//!
//! It is one list of pieces, which every tab reads at its own pace. When the list is full, a new
//! edition begins with the scene as it stands, and a tab with an older bookmark starts again.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::rc::{Rc, Weak};
use std::time::SystemTime;

use holdup_kernel::Time;
use holdup_kernel::observe::{Happening, Observer, Record};
use holdup_trace::Header;
use serde::{Deserialize, Serialize};

use crate::Recorder;

/// The records after which a live page's history begins again.
pub const MOST_LIVE_RECORDS: usize = 1_000_000;
const MOST_BYTES: usize = 32 << 20;
const RECORDS_IN_A_PIECE: usize = 1024;
const BYTES_IN_A_PULL: usize = 1 << 20;

/// How much a tab has read.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Bookmark {
    edition: u64,
    pieces: usize,
}

/// The histories of a session. The debugger builds the model often, and keeps one building.
pub(super) struct Shelf {
    histories: RefCell<Vec<Weak<RefCell<History>>>>,
    editions: Cell<u64>,
    pub most_records: Cell<usize>,
}

pub(super) struct History {
    shelf: Rc<Shelf>,
    header: Header,
    recorder: Recorder,
    edition: u64,
    pieces: Vec<Vec<u8>>,
    /// The records and bytes in those pieces, beside any opening scene.
    size: (usize, usize),
    /// The records that are in no piece yet.
    loose: usize,
    time: Time,
}

impl Shelf {
    pub fn new() -> Rc<Shelf> {
        // A tab may outlive a server, and must not take the next one's editions for those it knew.
        let first = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |it| it.as_micros() as u64);
        let most_records = MOST_LIVE_RECORDS.into();
        Rc::new(Shelf { histories: RefCell::default(), editions: first.into(), most_records })
    }

    /// The observer for a new building of the model.
    pub fn begin(self: &Rc<Shelf>, header: &Header) -> Rc<RefCell<History>> {
        let history = Rc::new(RefCell::new(History {
            shelf: self.clone(),
            header: header.clone(),
            recorder: Recorder::renewable(header),
            edition: self.next_edition(),
            pieces: Vec::new(),
            size: (0, 0),
            loose: 0,
            time: Time::ZERO,
        }));
        let mut histories = self.histories.borrow_mut();
        histories.retain(|it| it.strong_count() > 0);
        histories.push(Rc::downgrade(&history));
        history
    }

    /// That of the building which the debugger has kept.
    pub fn current(&self) -> Rc<RefCell<History>> {
        self.histories.borrow().iter().rev().find_map(Weak::upgrade).expect("a run is alive")
    }

    fn next_edition(&self) -> u64 {
        self.editions.replace(self.editions.get() + 1)
    }
}

impl History {
    /// The next pieces after a bookmark, the bookmark after those, and whether more follow.
    pub fn read(&mut self, after: Option<Bookmark>) -> (&[Vec<u8>], Bookmark, bool) {
        if self.loose > 0 || self.pieces.is_empty() {
            self.bind();
        }
        let after = after.filter(|it| it.edition == self.edition && it.pieces <= self.pieces.len());
        let first = after.map_or(0, |it| it.pieces);
        let (mut end, mut bytes) = (first, 0);
        while end < self.pieces.len() && bytes < BYTES_IN_A_PULL {
            (end, bytes) = (end + 1, bytes + self.pieces[end].len());
        }
        let bookmark = Bookmark { edition: self.edition, pieces: end };
        (&self.pieces[first..end], bookmark, end < self.pieces.len())
    }

    fn bind(&mut self) {
        let piece = self.recorder.encoder().piece();
        self.size = (self.size.0 + std::mem::take(&mut self.loose), self.size.1 + piece.len());
        self.pieces.push(piece);
    }

    fn renew(&mut self) {
        self.header.filter.from = Some(self.time);
        self.recorder.renew(&self.header);
        (self.edition, self.pieces) = (self.shelf.next_edition(), Vec::new());
        self.bind();
        self.size = (0, 0);
    }
}

impl Observer for History {
    fn observe(&mut self, record: &Record<'_>) -> ControlFlow<()> {
        if matches!(record.what, Happening::Event { .. }) {
            if self.size.0 + self.loose >= self.shelf.most_records.get() || self.size.1 > MOST_BYTES
            {
                self.renew();
            } else if self.loose >= RECORDS_IN_A_PIECE {
                self.bind();
            }
        }
        (self.time, self.loose) = (record.time, self.loose + 1);
        self.recorder.observe(record)
    }
}

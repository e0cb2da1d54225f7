//! The fingerprints that a run has had, in bounded memory.
//!
//! A fingerprint covers everything before it, so one match vouches for all the earlier events.

use std::collections::VecDeque;

/// The latest events each keep their fingerprint.
const RECENT: usize = 1 << 16;
/// Of all events, at most this many, evenly spaced, keep theirs.
const MARKS: usize = 1 << 12;

#[derive(Default)]
pub(super) struct Trail {
    /// One past the furthest event seen.
    end: u64,
    recent: VecDeque<u64>,
    /// Events and their fingerprints, in order.
    marks: Vec<(u64, u64)>,
    /// Marks are at the multiples of two to this power.
    spacing: u32,
}

impl Trail {
    /// Notes the fingerprint at the end of an event, and says whether it fits what is known.
    pub fn agrees(&mut self, event: u64, fingerprint: u64) -> bool {
        if event < self.end {
            return self.known(event).is_none_or(|known| known == fingerprint);
        }
        self.end = event + 1;
        if self.recent.len() == RECENT {
            self.recent.pop_front();
        }
        self.recent.push_back(fingerprint);
        if self.marks.len() == MARKS {
            self.spacing += 1;
            self.marks.retain(|mark| mark.0.trailing_zeros() >= self.spacing);
        }
        if event.trailing_zeros() >= self.spacing {
            self.marks.push((event, fingerprint));
        }
        true
    }

    /// The first event from this one on whose fingerprint is known.
    pub fn next_known(&self, event: u64) -> u64 {
        let mark = self.marks.get(self.marks.partition_point(|mark| mark.0 < event));
        mark.map_or(u64::MAX, |mark| mark.0).min(self.first_recent()).max(event)
    }

    /// Forgets all events after this one, since the run is to take another course.
    pub fn forget_after(&mut self, event: u64) {
        let kept = (event + 1).saturating_sub(self.first_recent());
        self.recent.truncate(kept as usize);
        self.marks.retain(|mark| mark.0 <= event);
        self.end = self.end.min(event + 1);
    }

    /// Whether some run has got past this event.
    pub fn goes_beyond(&self, event: u64) -> bool {
        event + 1 < self.end
    }

    fn first_recent(&self) -> u64 {
        self.end - self.recent.len() as u64
    }

    fn known(&self, event: u64) -> Option<u64> {
        if let Some(index) = event.checked_sub(self.first_recent()) {
            return self.recent.get(index as usize).copied();
        }
        if event.trailing_zeros() < self.spacing {
            return None;
        }
        let index = self.marks.binary_search_by_key(&event, |mark| mark.0).ok()?;
        Some(self.marks[index].1)
    }
}

#[test]
fn a_long_trail_stays_small_and_still_notices_a_difference_anywhere() {
    let mut trail = Trail::default();
    assert!((0..500_000).all(|event| trail.agrees(event, event)));
    assert!(trail.recent.len() <= RECENT && trail.marks.len() <= MARKS);
    for event in [0, 1, 4097, 300_001, 499_999] {
        let known = trail.next_known(event);
        assert!((event..event + 256).contains(&known));
        assert!(trail.agrees(known, known) && !trail.agrees(known, known + 1));
    }
}

//! A hierarchical timing wheel: the far future, sorted only as it draws near.
//!
//! Read a time as digits in base 64. An entry's level is the highest digit in which it differs from
//! `base`, and its bucket is that digit, so every bucket is earlier than the next and than all
//! those on higher levels. Entries are never earlier than `base`, and keep the order in which they
//! were pushed. Buckets are chains of chunks from one pool, so a warm wheel does not allocate.

use std::ops::Range;

use super::Entry;
use crate::core::Time;
use crate::core::prefetch;

const DIGIT_BITS: u32 = 6;
const DIGITS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = 64usize.div_ceil(DIGIT_BITS as usize);
const CHUNK: usize = 32;
/// Past this many entries, what they refer to no longer fits in the cache.
const VAST: usize = 8192;
/// The most entries to name as upcoming at once, so that what is fetched for them stays there.
const BATCH: u32 = 2048;

#[derive(Clone, Copy, Default)]
struct Bucket {
    /// Where in the pool its first entry is, and where its next will go.
    start: u32,
    end: u32,
    len: u32,
}

pub(super) struct Wheel {
    base: u64,
    len: usize,
    /// For each level, a bit for each bucket that holds entries.
    occupied: [u64; LEVELS],
    buckets: Box<[[Bucket; DIGITS]; LEVELS]>,
    pool: Vec<Entry>,
    /// For each chunk, where the one that follows it starts.
    next: Vec<u32>,
    spare: Vec<u32>,
    pub upcoming: Vec<Entry>,
    /// Entries before this time have been named as upcoming.
    named_until: u64,
}

impl Default for Wheel {
    fn default() -> Wheel {
        let buckets = Box::new([[Bucket::default(); DIGITS]; LEVELS]);
        let (base, len, occupied, pool, next, spare, upcoming) = Default::default();
        Wheel { base, len, occupied, buckets, pool, next, spare, upcoming, named_until: 0 }
    }
}

impl Wheel {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_vast(&self) -> bool {
        self.len > VAST
    }

    #[inline(never)]
    pub fn push(&mut self, entry: Entry) {
        self.len += 1;
        self.place(entry);
    }

    #[inline(always)]
    fn place(&mut self, entry: Entry) {
        let time = entry.time.ticks() as u64;
        debug_assert!(time >= self.base);
        let level = (((time ^ self.base) | 1).ilog2() / DIGIT_BITS) as usize;
        let digit = (time >> (level as u32 * DIGIT_BITS)) as usize % DIGITS;
        let bucket = &mut self.buckets[level][digit];
        if (bucket.end as usize).is_multiple_of(CHUNK) {
            let chunk = self.spare.pop().unwrap_or_else(|| grow(&mut self.pool, &mut self.next));
            match bucket.len {
                0 => bucket.start = chunk,
                _ => self.next[bucket.end as usize / CHUNK - 1] = chunk,
            }
            bucket.end = chunk;
            self.occupied[level] |= 1 << digit;
        }
        self.pool[bucket.end as usize] = entry;
        bucket.end += 1;
        bucket.len += 1;
    }

    /// The level and digit of the earliest bucket that holds anything, and the time at which it starts.
    #[inline(always)]
    fn first_bucket(&self) -> Option<(usize, usize, u64)> {
        let level = self.occupied.iter().position(|&bits| bits != 0)?;
        let digit = self.occupied[level].trailing_zeros() as usize;
        let shift = level as u32 * DIGIT_BITS;
        Some((level, digit, ((self.base >> shift) & !(DIGITS as u64 - 1) | digit as u64) << shift))
    }

    /// A time that no entry is due before.
    pub fn soonest(&self) -> Option<Time> {
        self.first_bucket().map(|(_, _, start)| Time::from_ticks(start as i64))
    }

    /// Hands over the earliest bucket, split until it has at most `most` entries or one time.
    /// Returns a time that all the remaining entries are later than, or `None` if nothing is due
    /// by `limit`, which `base` never passes.
    #[inline]
    pub fn take_first(&mut self, limit: Time, most: usize, taken: &mut Vec<Entry>) -> Option<Time> {
        loop {
            let Some((level, digit, start)) = self.first_bucket() else {
                // The entries taken last may all have been dead, and the clock left behind them.
                self.base = 0;
                return Some(Time::FOREVER);
            };
            let shift = level as u32 * DIGIT_BITS;
            if start as i64 > limit.ticks() {
                return None;
            }
            self.base = start;
            let bucket = self.detach(level, digit);
            if self.is_vast() && bucket.len <= BATCH && start >= self.named_until {
                self.named_until = start + (1 << shift);
                self.name_upcoming(bucket);
            }
            if level == 0 || bucket.len as usize <= most {
                self.len -= bucket.len as usize;
                self.drain(bucket, |wheel, chunk| taken.extend_from_slice(&wheel.pool[chunk]));
                let end = Time::from_ticks((start | ((1 << shift) - 1)) as i64);
                return Some(if self.len == 0 { Time::FOREVER } else { end });
            }
            self.drain(bucket, |wheel, chunk| {
                chunk.for_each(|index| wheel.place(wheel.pool[index]))
            });
        }
    }

    #[inline(never)]
    fn name_upcoming(&mut self, bucket: Bucket) {
        let mut upcoming = std::mem::take(&mut self.upcoming);
        upcoming.clear();
        self.visit(bucket, |entry| upcoming.push(entry));
        self.upcoming = upcoming;
    }

    #[inline]
    fn detach(&mut self, level: usize, digit: usize) -> Bucket {
        self.occupied[level] &= !(1 << digit);
        std::mem::take(&mut self.buckets[level][digit])
    }

    /// Visits a detached bucket a chunk at a time, and frees each chunk afterwards.
    #[inline]
    fn drain(&mut self, bucket: Bucket, mut visit: impl FnMut(&mut Wheel, Range<usize>)) {
        let (mut start, mut left) = (bucket.start as usize, bucket.len as usize);
        while left > 0 {
            let count = left.min(CHUNK);
            left -= count;
            let next = self.next[start / CHUNK] as usize;
            if left > 0 {
                prefetch(&self.pool[next..next + CHUNK]);
            }
            visit(self, start..start + count);
            self.spare.push(start as u32);
            start = next;
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Entry) -> bool) {
        for level in 0..LEVELS {
            let mut bits = self.occupied[level];
            while bits != 0 {
                let bucket = self.detach(level, bits.trailing_zeros() as usize);
                bits &= bits - 1;
                self.drain(bucket, |wheel, chunk| {
                    for index in chunk {
                        match wheel.pool[index] {
                            entry if keep(entry) => wheel.place(entry),
                            _ => wheel.len -= 1,
                        }
                    }
                });
            }
        }
    }

    pub fn for_each(&self, mut visit: impl FnMut(Entry)) {
        self.buckets.as_flattened().iter().for_each(|&bucket| self.visit(bucket, &mut visit));
    }

    fn visit(&self, bucket: Bucket, mut visit: impl FnMut(Entry)) {
        let mut index = bucket.start as usize;
        for _ in 0..bucket.len {
            visit(self.pool[index]);
            index += 1;
            if index.is_multiple_of(CHUNK) {
                index = self.next[index / CHUNK - 1] as usize;
            }
        }
    }
}

/// Adds a chunk to the pool, and gives where it starts.
#[cold]
fn grow(pool: &mut Vec<Entry>, next: &mut Vec<u32>) -> u32 {
    pool.extend([Entry::default(); CHUNK]);
    next.push(0);
    u32::try_from(pool.len()).expect("more than 2³² events are pending") - CHUNK as u32
}

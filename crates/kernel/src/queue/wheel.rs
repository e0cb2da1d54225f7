//! A hierarchical timing wheel: the far future, sorted only as it draws near.
//!
//! Read a time as digits in base 64. An entry's level is the highest digit in which it differs from
//! `base`, and its bucket is that digit, so every bucket is earlier than the next and than all
//! those on higher levels. Entries are never earlier than `base`, and keep the order in which they
//! were pushed. Buckets are chains of chunks from one pool, so a warm wheel does not allocate.

use super::Entry;
use crate::Time;

const DIGIT_BITS: u32 = 6;
const DIGITS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = 64usize.div_ceil(DIGIT_BITS as usize);
const CHUNK: usize = 32;

#[derive(Clone, Copy, Default)]
struct Bucket {
    first: u32,
    last: u32,
    len: usize,
}

#[derive(Default)]
pub(super) struct Wheel {
    base: u64,
    len: usize,
    /// For each level, a bit for each bucket that holds entries.
    occupied: [u64; LEVELS],
    /// Level by level; empty until the first push.
    buckets: Vec<Bucket>,
    chunks: Vec<[Entry; CHUNK]>,
    /// The chunk that follows each chunk in its bucket.
    next: Vec<u32>,
    spare: Vec<u32>,
}

impl Wheel {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn push(&mut self, entry: Entry) {
        if self.buckets.is_empty() {
            self.buckets = vec![Bucket::default(); LEVELS * DIGITS];
        }
        self.len += 1;
        self.place(entry);
    }

    #[inline]
    fn place(&mut self, entry: Entry) {
        let time = entry.time.ticks() as u64;
        debug_assert!(time >= self.base);
        let level = ((time ^ self.base) | 1).ilog2() / DIGIT_BITS;
        let digit = (time >> (level * DIGIT_BITS)) as usize % DIGITS;
        self.occupied[level as usize] |= 1 << digit;
        let bucket = &mut self.buckets[level as usize * DIGITS + digit];
        if bucket.len.is_multiple_of(CHUNK) {
            let chunk = self.spare.pop().unwrap_or_else(|| {
                self.chunks.push([Entry::default(); CHUNK]);
                self.next.push(0);
                self.next.len() as u32 - 1
            });
            match bucket.len {
                0 => bucket.first = chunk,
                _ => self.next[bucket.last as usize] = chunk,
            }
            bucket.last = chunk;
        }
        self.chunks[bucket.last as usize][bucket.len % CHUNK] = entry;
        bucket.len += 1;
    }

    /// Hands over the earliest bucket, split until it has at most `most` entries or one time.
    /// Returns a time that all the remaining entries are later than, or `None` if nothing is due
    /// by `limit`, which `base` never passes.
    #[inline]
    pub fn take_first(
        &mut self,
        limit: Time,
        most: usize,
        mut take: impl FnMut(Entry),
    ) -> Option<Time> {
        loop {
            let Some(level) = self.occupied.iter().position(|&bits| bits != 0) else {
                // The entries taken last may all have been dead, and the clock left behind them.
                self.base = 0;
                return Some(Time::FOREVER);
            };
            let digit = self.occupied[level].trailing_zeros() as usize;
            let shift = level as u32 * DIGIT_BITS;
            let start = ((self.base >> shift) & !(DIGITS as u64 - 1) | digit as u64) << shift;
            if start as i64 > limit.ticks() {
                return None;
            }
            self.base = start;
            let bucket = self.detach(level, digit);
            if level == 0 || bucket.len <= most {
                self.len -= bucket.len;
                self.drain(bucket, |_, entry| take(entry));
                let end = Time::from_ticks((start | ((1 << shift) - 1)) as i64);
                return Some(if self.len == 0 { Time::FOREVER } else { end });
            }
            self.drain(bucket, Wheel::place);
        }
    }

    #[inline]
    fn detach(&mut self, level: usize, digit: usize) -> Bucket {
        self.occupied[level] &= !(1 << digit);
        std::mem::take(&mut self.buckets[level * DIGITS + digit])
    }

    #[inline]
    fn drain(&mut self, bucket: Bucket, mut visit: impl FnMut(&mut Wheel, Entry)) {
        let (mut chunk, mut left) = (bucket.first, bucket.len);
        while left > 0 {
            let count = left.min(CHUNK);
            for index in 0..count {
                visit(self, self.chunks[chunk as usize][index]);
            }
            left -= count;
            self.spare.push(chunk);
            chunk = self.next[chunk as usize];
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(Entry) -> bool) {
        for level in 0..LEVELS {
            let mut bits = self.occupied[level];
            while bits != 0 {
                let bucket = self.detach(level, bits.trailing_zeros() as usize);
                bits &= bits - 1;
                self.drain(bucket, |wheel, entry| match keep(entry) {
                    true => wheel.place(entry),
                    false => wheel.len -= 1,
                });
            }
        }
    }

    pub fn for_each(&self, mut visit: impl FnMut(Entry)) {
        for bucket in &self.buckets {
            let mut chunk = bucket.first as usize;
            for index in 0..bucket.len {
                if index > 0 && index.is_multiple_of(CHUNK) {
                    chunk = self.next[chunk] as usize;
                }
                visit(self.chunks[chunk][index % CHUNK]);
            }
        }
    }
}

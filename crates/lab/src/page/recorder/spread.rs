//! A histogram that finds its own bins, in bounded memory, with exact counts.

use std::collections::BTreeMap;

use holdup_kernel::report::Bin;

const MOST_BINS: i64 = 48;

#[derive(Clone, Debug)]
pub(in crate::page) struct Spread {
    /// A power of two, so that each bin is exactly two bins of half the width.
    width: f64,
    /// By the lower edge, in widths.
    counts: BTreeMap<i64, u64>,
    all_whole: bool,
}

impl Spread {
    pub fn new() -> Spread {
        Spread { width: 1.0 / (1_u64 << 60) as f64, counts: BTreeMap::new(), all_whole: true }
    }

    pub fn record(&mut self, value: f64) {
        self.all_whole &= value.fract() == 0.0;
        // Edges must stay far enough apart for an axis to tell them from one another.
        while value.abs() / self.width > 1e9 {
            self.widen();
        }
        *self.counts.entry((value / self.width).floor() as i64).or_default() += 1;
        while self.span() > MOST_BINS {
            self.widen();
        }
    }

    fn widen(&mut self) {
        self.width *= 2.0;
        for (bin, count) in std::mem::take(&mut self.counts) {
            *self.counts.entry(bin.div_euclid(2)).or_default() += count;
        }
    }

    fn first(&self) -> i64 {
        self.counts.keys().next().copied().unwrap_or(0)
    }

    fn span(&self) -> i64 {
        self.counts.keys().next_back().map_or(0, |last| last - self.first() + 1)
    }

    pub fn count(&self) -> u64 {
        self.counts.values().sum()
    }

    /// Fewer observations get fewer bins, and whole numbers get no bin that could hold none.
    pub fn bins(&self) -> Vec<Bin> {
        let mut spread = self.clone();
        let most = (3 * self.count().isqrt() as i64).max(8);
        let too_fine = |it: &Spread| it.span() == 1 && it.first().abs() > 16;
        while spread.span() > most || too_fine(&spread) || self.all_whole && spread.width < 1.0 {
            spread.widen();
        }
        let bin = |index: i64| Bin {
            from: index as f64 * spread.width,
            to: (index + 1) as f64 * spread.width,
            count: spread.counts.get(&index).copied().unwrap_or(0),
        };
        (spread.first()..spread.first() + spread.span()).map(bin).collect()
    }
}

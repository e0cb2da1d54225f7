//! The queue against the ordering rule, played on a naive sorted list.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

#[derive(Clone, Debug)]
enum Step {
    /// Many events, whose delays are spread below 2 to the power of `bits`.
    Push {
        count: usize,
        bits: u32,
        salt: u64,
        rank: Rank,
    },
    /// As many arrivals from other regions, in a scrambled order.
    Arrive {
        count: usize,
        bits: u32,
        salt: u64,
    },
    Cancel {
        count: usize,
        salt: usize,
    },
    Pop {
        count: usize,
    },
    RunFor {
        bits: u32,
    },
}

fn step() -> impl Strategy<Value = Step> {
    let rank = prop_oneof![
        3 => Just(Rank::default()),
        1 => (-1..2, any::<bool>(), prop::bool::weighted(0.1))
            .prop_map(|(priority, lifo, last)| Rank { priority, lifo, last }),
    ];
    let count = || prop_oneof![1..4usize, 1..40usize, 1..300usize];
    let bits = || prop_oneof![0..3u32, 0..20u32, 0..52u32];
    prop_oneof![
        4 => (count(), bits(), any::<u64>(), rank)
            .prop_map(|(count, bits, salt, rank)| Step::Push { count, bits, salt, rank }),
        2 => (count(), bits(), any::<u64>())
            .prop_map(|(count, bits, salt)| Step::Arrive { count, bits, salt }),
        2 => (count(), 1..1000usize).prop_map(|(count, salt)| Step::Cancel { count, salt }),
        3 => count().prop_map(|count| Step::Pop { count }),
        1 => bits().prop_map(|bits| Step::RunFor { bits }),
    ]
}

#[derive(Default)]
struct Pair {
    queue: EventQueue,
    list: Vec<(Entry, Rank)>,
    dead: BTreeSet<u32>,
    now: Time,
    keys: u32,
}

impl Pair {
    fn push(&mut self, delay: u64, rank: Rank) {
        self.keys += 1;
        let time = self.now + Time::from_ticks(delay as i64);
        let entry = Entry::new(time, 0, self.keys);
        let own = (time, rank.last, rank.priority);
        let place = self.list.partition_point(|(entry, other)| {
            let other = (entry.time, other.last, other.priority);
            if rank.lifo { other < own } else { other <= own }
        });
        self.list.insert(place, (entry, rank));
        self.queue.push_ranked(entry, rank);
    }

    fn arrive(&mut self, delay: u64) {
        self.keys += 1;
        let entry = Entry::new(self.now + Time::from_ticks(delay as i64 + 1), 0, self.keys);
        let rank = Rank { priority: i32::MIN, ..Rank::default() };
        let order = |entry: &Entry| entry.key().reverse_bits();
        let key = |entry: &Entry, rank: &Rank| (entry.time, rank.last, rank.priority, order(entry));
        let place = self.list.partition_point(|it| key(&it.0, &it.1) < key(&entry, &rank));
        self.list.insert(place, (entry, rank));
        self.queue.push_first(entry, order(&entry).into());
    }

    fn pop(&mut self, limit: Time) -> bool {
        let due = self.list.first().is_some_and(|(entry, _)| entry.time <= limit);
        let expected = due.then(|| self.list.remove(0).0);
        assert_eq!(self.queue.pop(limit, |entry| self.dead.remove(&entry.key())), expected);
        self.now = expected.map_or(self.now, |entry| entry.time);
        due
    }

    fn play(&mut self, step: Step) {
        match step {
            Step::Push { count, bits, salt, rank } => (1..=count as u64).for_each(|n| {
                self.push((salt.wrapping_mul(n) >> 8) & ((1 << bits) - 1), rank);
            }),
            Step::Arrive { count, bits, salt } => (1..=count as u64).for_each(|n| {
                self.arrive((salt.wrapping_mul(n) >> 8) & ((1 << bits) - 1));
            }),
            Step::Cancel { count, salt } => (0..count.min(self.list.len())).for_each(|n| {
                self.dead.insert(self.list.remove(n * salt % self.list.len()).0.key());
                self.queue.cancel(|entry| self.dead.remove(&entry.key()));
            }),
            Step::Pop { count } => (0..count).for_each(|_| _ = self.pop(Time::FOREVER)),
            Step::RunFor { bits } => {
                let limit = self.now + Time::from_ticks((1 << bits) - 1);
                while self.pop(limit) {}
                self.now = limit;
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(400)
    })]

    #[test]
    fn events_come_out_as_from_a_sorted_list(steps in prop::collection::vec(step(), 1..40)) {
        let mut pair = Pair::default();
        for (index, step) in steps.into_iter().enumerate() {
            pair.play(step);
            prop_assert_eq!(pair.queue.len(), pair.list.len());
            if index % 3 == 0 {
                let due = pair.list.first().is_some_and(|(e, rank)| e.time == pair.now && !rank.last);
                prop_assert_eq!(pair.queue.is_due(pair.now, |e| pair.dead.remove(&e.key())), due);
            }
        }
        let mut visited = Vec::new();
        pair.queue.for_each(|entry| visited.push(entry.key()));
        let live = pair.list.iter().map(|(entry, _)| entry.key());
        prop_assert_eq!(visited.len(), pair.list.len() + pair.dead.len());
        prop_assert_eq!(BTreeSet::from_iter(visited), live.chain(pair.dead.clone()).collect());
        let listed = pair.queue.in_order().into_iter().map(|(entry, _)| entry);
        let live = listed.filter(|entry| !pair.dead.contains(&entry.key()));
        prop_assert!(live.eq(pair.list.iter().map(|&(entry, _)| entry)));
        while pair.pop(Time::FOREVER) {}
    }
}

#[test]
fn an_entry_takes_sixteen_bytes() {
    assert_eq!(size_of::<Entry>(), 16);
}

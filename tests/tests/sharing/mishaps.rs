//! Under random kills, interrupts, timeouts and changes of capacity, nothing is lost or made and
//! nobody sleeps who could be served. The processes keep their own books, which are compared with
//! the things themselves after every event.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use holdup::prelude::*;
use holdup_tests::OnDrop;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const UNITS: usize = 3;
const SHELVES: usize = 2;
const LITRES: u32 = 6;
const PROCESSES: usize = 6;

/// Resource 1 is pre-emptive.
#[derive(Clone, Copy, Debug)]
enum Step {
    Acquire { resource: usize, units: usize, priority: i32 },
    AcquireAll([usize; 2]),
    Release,
    Resize { resource: usize, capacity: usize },
    Put,
    Get { factor: u32 },
    Fill(u32),
    Drain(u32),
    Kill(usize),
    Interrupt(usize),
}

/// A step, the pause before it, and the patience for it.
type Script = Vec<(Step, Option<u32>, u32)>;

fn scripts() -> impl Strategy<Value = Vec<Script>> {
    let step = prop_oneof![
        5 => (0..2usize, 1..=UNITS, -1..2).prop_map(|(resource, units, priority)| Step::Acquire { resource, units, priority }),
        4 => [1..=2usize, 1..=2usize].prop_map(Step::AcquireAll),
        5 => Just(Step::Release),
        2 => (0..2usize, 0..=UNITS).prop_map(|(resource, capacity)| Step::Resize { resource, capacity }),
        3 => Just(Step::Put),
        3 => (1..4u32).prop_map(|factor| Step::Get { factor }),
        2 => (1..=LITRES).prop_map(Step::Fill),
        2 => (1..=LITRES).prop_map(Step::Drain),
        1 => (0..PROCESSES).prop_map(Step::Kill),
        2 => (0..PROCESSES).prop_map(Step::Interrupt),
    ];
    let line = (step, prop::option::of(0..3u32), 0..6u32);
    prop::collection::vec(prop::collection::vec(line, 0..14), PROCESSES)
}

struct World {
    resources: [Resource; 2],
    store: Store<u32>,
    tank: Container,
    processes: RefCell<Vec<ProcessId>>,
    count: Cell<u32>,
    /// Each process's permits, with their resources.
    held: [RefCell<Vec<(usize, Permit)>>; PROCESSES],
    /// The steps under way, in the order begun.
    pending: RefCell<BTreeMap<u32, Step>>,
    items: RefCell<BTreeSet<u32>>,
    litres: Cell<u32>,
}

impl World {
    fn start(scripts: Vec<Script>) -> Rc<World> {
        let world = Rc::new(World {
            resources: [Resource::new("plain", UNITS), Resource::new("fierce", UNITS).preemptive()],
            store: Store::new("store").capacity(SHELVES),
            tank: Container::new("tank").capacity(LITRES),
            processes: RefCell::default(),
            count: Cell::default(),
            held: Default::default(),
            pending: RefCell::default(),
            items: RefCell::default(),
            litres: Cell::default(),
        });
        for (me, script) in scripts.into_iter().enumerate() {
            world.processes.borrow_mut().push(spawn(world.clone().follow(me, script)).id());
        }
        world
    }

    async fn follow(self: Rc<Self>, me: usize, script: Script) {
        let _ending = OnDrop(|| drop(self.held[me].take()));
        for (step, pause, patience) in script {
            if let Some(pause) = pause {
                hold(pause).await;
            }
            _ = interruptible(timeout(patience, self.take(me, step))).await;
        }
    }

    async fn take(&self, me: usize, step: Step) {
        let number = self.count.replace(self.count.get() + 1);
        self.pending.borrow_mut().insert(number, step);
        let _done = OnDrop(|| _ = self.pending.borrow_mut().remove(&number));
        let process = |other: usize| self.processes.borrow()[other];
        match step {
            Step::Acquire { resource, units, priority } => {
                let permit = self.resources[resource].acquire_many(units).priority(priority).await;
                self.held[me].borrow_mut().push((resource, permit));
            }
            Step::AcquireAll(units) => {
                let permits = acquire_all(self.resources.iter().zip(units)).await;
                self.held[me].borrow_mut().extend(permits.into_iter().enumerate());
            }
            Step::Release => drop(self.held[me].borrow_mut().pop()),
            Step::Resize { resource, capacity } => self.resources[resource].set_capacity(capacity),
            Step::Put => {
                self.store.put(number).await;
                self.items.borrow_mut().insert(number);
            }
            Step::Get { factor } => {
                let item = self.store.get_where(move |item| item % factor == 0).await;
                assert!(item % factor == 0 && self.items.borrow_mut().remove(&item));
            }
            Step::Fill(litres) => {
                self.tank.fill(litres).await;
                self.litres.set(self.litres.get() + litres);
            }
            Step::Drain(litres) => {
                self.tank.drain(litres).await;
                self.litres.set(self.litres.get().checked_sub(litres).unwrap());
            }
            Step::Kill(other) => _ = process(other).kill(),
            Step::Interrupt(other) => _ = process(other).interrupt(),
        }
    }

    fn audit(&self) {
        let pending: Vec<_> = self.pending.borrow().values().copied().collect();
        for (index, resource) in self.resources.iter().enumerate() {
            let units = |held: &RefCell<Vec<(usize, Permit)>>| -> usize {
                let held = held.borrow();
                let kept =
                    held.iter().filter(|(of, permit)| *of == index && permit.lost().is_none());
                kept.map(|(_, permit)| permit.units()).sum()
            };
            assert_eq!(resource.in_use(), self.held.iter().map(units).sum::<usize>());
            assert!(resource.in_use() <= UNITS);
            let line = pending.iter().filter_map(|step| match *step {
                Step::Acquire { resource, units, priority } if resource == index => {
                    Some((priority, units))
                }
                _ => None,
            });
            assert_eq!(resource.waiting(), line.clone().count());
            let head = line.min_by_key(|&(priority, _)| priority);
            assert!(head.is_none_or(|(_, units)| units > resource.available()));
        }
        let (items, litres) = (self.items.borrow(), self.litres.get());
        assert!(self.store.len() == items.len() && items.len() <= SHELVES);
        assert_eq!(
            (self.tank.level(), self.tank.room()),
            (litres.into(), (LITRES - litres).into())
        );
        let (mut first_fill, mut first_drain) = (true, true);
        for step in pending {
            let could_be_served = match step {
                Step::AcquireAll(units) => self
                    .resources
                    .iter()
                    .zip(units)
                    .all(|(it, units)| it.waiting() == 0 && it.available() >= units),
                Step::Put => items.len() < SHELVES,
                Step::Get { factor } => items.iter().any(|item| item % factor == 0),
                Step::Fill(more) => std::mem::take(&mut first_fill) && litres + more <= LITRES,
                Step::Drain(less) => std::mem::take(&mut first_drain) && less <= litres,
                _ => false,
            };
            assert!(!could_be_served, "{step:?} is asleep");
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn nothing_is_lost_or_made_and_nobody_sleeps_who_could_be_served(scripts in scripts()) {
        let mut sim = Sim::new(|| ());
        let world = sim.enter(|| World::start(scripts)).unwrap();
        while sim.step().unwrap() {
            sim.enter(|| world.audit()).unwrap();
        }
        prop_assert!(sim.report().blocked().is_empty());
        prop_assert_eq!(world.resources.each_ref().map(Resource::in_use), [0, 0]);
    }
}

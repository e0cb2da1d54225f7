//! Random mixes of sends, selects, races, timeouts and kills, against a naive model of the rules.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::rc::Rc;

use holdup::Ending;
use holdup::observe::{Observer, Record};
use holdup::prelude::*;
use holdup_tests::{Diary, inbox_with};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const WORKERS: usize = 5;

#[derive(Clone, Copy, Debug)]
enum Step {
    Hold(u32),
    Send(u32),
    PutBack,
    Kill(usize),
    Receive(Wish),
}

#[derive(Clone, Copy, Debug)]
struct Wish {
    multiple_of: u32,
    arrivals_only: bool,
    patience: Option<u32>,
    as_race: bool,
}

type Scripts = Vec<Vec<Step>>;

fn scripts() -> impl Strategy<Value = Scripts> {
    let wish = (1..4u32, prop::bool::weighted(0.3), prop::option::of(0..4u32), any::<bool>());
    let step = prop_oneof![
        2 => (0..3u32).prop_map(Step::Hold),
        6 => (0..4u32).prop_map(Step::Send),
        4 => Just(Step::PutBack),
        1 => (0..WORKERS).prop_map(Step::Kill),
        7 => wish.prop_map(|(multiple_of, arrivals_only, patience, as_race)| {
            Step::Receive(Wish { multiple_of, arrivals_only, patience, as_race })
        }),
    ];
    prop::collection::vec(prop::collection::vec(step, 0..14), WORKERS)
}

/// What came of a run. Messages are numbered from 1 as they are made.
#[derive(Clone, Debug, Default, PartialEq)]
struct Ledger {
    made: u32,
    /// When each wait ended, whose it was, and with which message.
    received: Vec<(Time, usize, Option<u32>)>,
    deferred: Vec<u32>,
}

impl Ledger {
    fn make(&mut self) -> u32 {
        self.made += 1;
        self.made
    }
}

struct World {
    inbox: Inbox<u32>,
    workers: RefCell<Vec<ProcessId>>,
    wishes: RefCell<[Option<Wish>; WORKERS]>,
    ledger: RefCell<Ledger>,
}

async fn receive(inbox: &Inbox<u32>, wish: Wish) -> Option<u32> {
    let matches = |message: &u32| message.is_multiple_of(wish.multiple_of);
    let message = async {
        match (wish.arrivals_only, wish.multiple_of) {
            (false, 1) => inbox.recv().await,
            (true, 1) => inbox.wait().await,
            (false, _) => inbox.select(matches).await,
            (true, _) => inbox.wait_for(matches).await,
        }
    };
    match wish.patience {
        None => Some(message.await),
        Some(limit) if wish.as_race => race! { () = hold(limit) => None, it = message => Some(it) },
        Some(limit) => timeout(limit, message).await.ok(),
    }
}

async fn worker(world: Rc<World>, me: usize, script: Vec<Step>) {
    let make = || world.ledger.borrow_mut().make();
    for step in script {
        match step {
            Step::Hold(delay) => hold(delay).await,
            Step::Send(delay) => drop(world.inbox.address().send_after(delay, make())),
            Step::PutBack => world.inbox.put_back(make()),
            Step::Kill(other) => drop(other != me && world.workers.borrow()[other].kill()),
            Step::Receive(wish) => {
                world.wishes.borrow_mut()[me] = Some(wish);
                let message = receive(&world.inbox, wish).await;
                world.wishes.borrow_mut()[me] = None;
                world.ledger.borrow_mut().received.push((now(), me, message));
            }
        }
    }
}

/// Plays the scripts, and also gives the wishes of those left waiting.
fn play(
    scripts: &Scripts,
    builder: holdup::SimBuilder,
    drive: impl FnOnce(&mut Sim),
) -> (Ledger, Vec<Wish>) {
    let mut sim = builder.build(|| ());
    let build = || {
        let (workers, wishes, ledger) = Default::default();
        let world = Rc::new(World { inbox: inbox_with(&[]), workers, wishes, ledger });
        for (me, script) in scripts.iter().enumerate() {
            let process = spawn(worker(world.clone(), me, script.clone()));
            world.workers.borrow_mut().push(process.id());
        }
        world
    };
    let world = sim.enter(build).unwrap();
    drive(&mut sim);
    let drain = || std::iter::from_fn(|| world.inbox.try_select(|_| true)).collect();
    let ledger = Ledger { deferred: sim.enter(drain).unwrap(), ..world.ledger.take() };
    let waiting = world.workers.take().into_iter().zip(world.wishes.take());
    (ledger, waiting.filter_map(|(worker, wish)| wish.filter(|_| worker.is_alive())).collect())
}

fn run_through(sim: &mut Sim) {
    sim.run().unwrap();
}

#[derive(Clone, Copy, PartialEq)]
enum Event {
    Arrival(u32),
    Timer(usize),
}

/// The rules of the manual, in plain lists, with no futures.
#[derive(Default)]
struct Naive {
    now: Time,
    scripts: Vec<VecDeque<Step>>,
    events: Vec<(Time, Event)>,
    line: Vec<(usize, Wish)>,
    ready: VecDeque<usize>,
    ledger: Ledger,
}

impl Naive {
    fn play(scripts: &Scripts) -> Ledger {
        let scripts = scripts.iter().cloned().map(VecDeque::from).collect();
        let mut naive = Naive { scripts, ready: (0..WORKERS).collect(), ..Naive::default() };
        loop {
            while let Some(worker) = naive.ready.pop_front() {
                naive.resume(worker);
            }
            naive.events.sort_by_key(|&(time, _)| time);
            if naive.events.is_empty() {
                return naive.ledger;
            }
            let event;
            (naive.now, event) = naive.events.remove(0);
            match event {
                Event::Arrival(message) => naive.deliver(message, true),
                Event::Timer(worker) if naive.line.iter().any(|it| it.0 == worker) => {
                    naive.end_wait(worker, None);
                }
                Event::Timer(worker) => naive.ready.push_back(worker),
            }
        }
    }

    fn resume(&mut self, me: usize) {
        while let Some(step) = self.scripts[me].pop_front() {
            match step {
                Step::Hold(delay) => return self.events.push((self.now + delay, Event::Timer(me))),
                Step::Send(delay) => {
                    self.events.push((self.now + delay, Event::Arrival(self.ledger.make())));
                }
                Step::PutBack => {
                    let message = self.ledger.make();
                    self.deliver(message, false);
                }
                Step::Kill(other) if other == me => {}
                Step::Kill(other) => {
                    self.scripts[other].clear();
                    self.cancel(other);
                }
                Step::Receive(wish) => {
                    let suits =
                        |it: &u32| !wish.arrivals_only && it.is_multiple_of(wish.multiple_of);
                    let Some(place) = self.ledger.deferred.iter().position(suits) else {
                        self.line.push((me, wish));
                        let deadline = wish.patience.map(|it| (self.now + it, Event::Timer(me)));
                        return self.events.extend(deadline);
                    };
                    let message = self.ledger.deferred.remove(place);
                    self.ledger.received.push((self.now, me, Some(message)));
                }
            }
        }
    }

    fn deliver(&mut self, message: u32, arrival: bool) {
        let wants =
            |it: Wish| (arrival || !it.arrivals_only) && message.is_multiple_of(it.multiple_of);
        match self.line.iter().find(|&&(_, wish)| wants(wish)) {
            Some(&(worker, _)) => self.end_wait(worker, Some(message)),
            None => self.ledger.deferred.push(message),
        }
    }

    fn end_wait(&mut self, worker: usize, message: Option<u32>) {
        self.cancel(worker);
        self.ledger.received.push((self.now, worker, message));
        self.ready.push_back(worker);
    }

    fn cancel(&mut self, worker: usize) {
        self.line.retain(|it| it.0 != worker);
        self.events.retain(|it| it.1 != Event::Timer(worker));
    }
}

/// Gives each `put_back` an event of its own. The naive model tests predicates at once, whereas
/// the kernel leaves that to the waiting process, so the two agree only between events.
fn one_message_an_event(scripts: Scripts) -> Scripts {
    let alone = |step| match step {
        Step::PutBack => vec![Step::Hold(0), step, Step::Hold(0)],
        _ => vec![step],
    };
    scripts.into_iter().map(|script| script.into_iter().flat_map(alone).collect()).collect()
}

struct Pauser;

impl Observer for Pauser {
    fn observe(&mut self, _: &Record<'_>) -> ControlFlow<()> {
        ControlFlow::Break(())
    }
}

fn look_at_everything(sim: &Sim) {
    sim.view(|view| {
        assert_eq!(view.coming(usize::MAX).len(), view.pending());
        drop((view.processes(), view.inboxes(None, 9), view.statistics(), view.deadlock()));
    });
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_message_goes_where_the_naive_model_says(
        scripts in scripts().prop_map(one_message_an_event)
    ) {
        prop_assert_eq!(play(&scripts, Sim::builder(), run_through).0, Naive::play(&scripts));
    }

    #[test]
    fn no_message_is_lost_repeated_or_overlooked(scripts in scripts()) {
        let (ledger, waiting) = play(&scripts, Sim::builder(), run_through);
        prop_assert!(ledger.received.is_sorted_by_key(|it| it.0));
        let mut seen: Vec<_> = ledger.received.iter().filter_map(|it| it.2).collect();
        seen.extend(&ledger.deferred);
        seen.sort();
        prop_assert_eq!(seen, Vec::from_iter(1..=ledger.made));
        for wish in waiting.iter().filter(|wish| !wish.arrivals_only) {
            prop_assert!(ledger.deferred.iter().all(|it| it % wish.multiple_of != 0));
        }
    }

    #[test]
    fn pausing_stepping_watching_and_warming_up_never_change_a_run(
        scripts in scripts(), stride in 0.3..3.0, warmup in 0..6,
    ) {
        let heard = |builder: holdup::SimBuilder, drive: &dyn Fn(&mut Sim)| {
            let diary = Diary::default();
            let mut lines = Vec::new();
            let (ledger, _) = play(&scripts, builder.observer(diary.clone()), |sim| {
                drive(sim);
                lines = diary.lines();
            });
            (ledger, lines)
        };
        let whole = heard(Sim::builder(), &run_through);
        prop_assert_eq!(&whole.0, &play(&scripts, Sim::builder(), run_through).0);
        prop_assert_eq!(&whole, &heard(Sim::builder().warmup(warmup), &run_through));
        prop_assert_eq!(&whole, &heard(Sim::builder(), &|sim| {
            while sim.run_until(sim.now() + stride).unwrap().ending() != Ending::Drained {}
        }));
        prop_assert_eq!(&whole, &heard(Sim::builder(), &|sim| {
            while sim.step().unwrap() {
                look_at_everything(sim);
            }
        }));
        prop_assert_eq!(&whole, &heard(Sim::builder().observer(Pauser), &|sim| {
            while sim.run().unwrap().ending() == Ending::Paused {}
        }));
    }
}

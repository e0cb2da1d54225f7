//! Deadlocks when permits and guards have been passed to other processes.

use std::any::Any;
use std::rc::Rc;

use holdup::debug::{Debugger, Move, Reason};
use holdup::prelude::*;

#[derive(Clone)]
enum Lock {
    Resource(Resource),
    Joint(Resource),
    Mutex(Mutex),
    Semaphore(Semaphore),
}

const KINDS: [fn(&str) -> Lock; 4] = [
    |name| Lock::Resource(Resource::new(name, 1)),
    |name| Lock::Joint(Resource::new(name, 1)),
    |name| Lock::Mutex(Mutex::new(name, ())),
    |name| Lock::Semaphore(Semaphore::new(name, 1)),
];

impl Lock {
    async fn take(&self) -> Box<dyn Any> {
        match self {
            Lock::Resource(it) => Box::new(it.acquire().await),
            Lock::Joint(it) => Box::new(acquire_all([it]).await),
            Lock::Mutex(it) => Box::new(it.lock().await),
            Lock::Semaphore(it) => Box::new(it.acquire().await),
        }
    }
}

/// Gives each guard to a child that keeps it for `stay`, and asks for the next.
async fn dispatcher(lock: Lock, stay: Time) {
    loop {
        let guard = lock.take().await;
        spawn(async move { (hold(stay).await, drop(guard)) });
    }
}

/// Gives each of two children one guard, and has it ask for the other.
async fn crosser(a: Lock, b: Lock) {
    for (name, held, wanted) in [("x", a.take().await, b.clone()), ("y", b.take().await, a)] {
        spawn(async move { (wanted.take().await, held) }).named(name);
    }
}

/// The processes of the deadlock, and of the likely one.
fn cycles(model: impl FnOnce()) -> [Option<String>; 2] {
    let mut sim = Sim::new(model);
    sim.run_until(20).unwrap();
    sim.finish().unwrap();
    let report = sim.report();
    [report.deadlock(), report.likely_deadlock()].map(|it| it.map(|it| it.processes().join(" ")))
}

#[test]
fn a_process_that_has_passed_its_guard_on_does_not_wait_for_itself() {
    for kind in KINDS {
        for stay in [Time::from(3), Time::FOREVER] {
            assert_eq!(cycles(|| drop(spawn(dispatcher(kind("a"), stay)))), [None, None]);
        }
    }
}

#[test]
fn a_cycle_through_guards_that_were_passed_on_is_found() {
    for kind in KINDS {
        let model = || drop(spawn(crosser(kind("a"), kind("b"))));
        assert_eq!(cycles(model), [Some("x y".into()), None]);
        assert_eq!(cycles(|| (model(), every(1).run(|| ())).0), [None, Some("x y".into())]);
    }
}

#[test]
fn a_permit_in_a_message_a_store_or_a_shared_cell_makes_no_cycle() {
    let places: [fn(Permit) -> Box<dyn Any>; 3] = [
        |permit| Box::new(Entity::new("desk").inbox("in").address().send_after(99, permit)),
        |permit| Box::new(Store::new("shelf").try_put(permit)),
        |permit| {
            let (mine, shared) = Some(Rc::new(permit)).map(|it| (it.clone(), it)).unwrap();
            schedule(99, || drop(shared));
            Box::new(mine)
        },
    ];
    for place in places {
        let body = async move {
            let pen = Resource::new("pen", 1);
            (place(pen.acquire().await), pen.acquire().await)
        };
        assert_eq!(cycles(|| drop(spawn(body))), [None, None]);
    }
}

#[test]
fn the_debugger_stops_at_the_true_cycle_and_at_no_other() {
    let end = |model: fn()| {
        let mut debugger = Debugger::new(move |it| it.build(model)).until(5000);
        debugger.go(Move::Continue).unwrap();
        debugger.stop().reason.clone()
    };
    let healthy = end(|| drop(spawn(dispatcher(KINDS[0]("a"), 1.into()))));
    assert!(matches!(healthy, Reason::Ended(_)), "{healthy:?}");
    let stuck = end(|| drop(spawn(crosser(KINDS[0]("a"), KINDS[0]("b")))));
    assert!(matches!(&stuck, Reason::Deadlock(it) if it.processes() == ["x", "y"]), "{stuck:?}");
}

#[test]
fn a_finished_simulation_keeps_its_report_and_runs_no_more() {
    let mut sim = Sim::new(|| drop(spawn(dispatcher(KINDS[0]("a"), 3.into()))));
    let before = sim.run_until(4).unwrap();
    sim.finish().unwrap();
    assert_eq!(sim.report(), before);
    assert!(sim.run().unwrap_err().message().contains("has been finished"));
}

#[test]
fn a_cycle_stands_when_a_bystander_shares_one_of_its_guards_with_a_member() {
    async fn member(first: Lock, second: Lock) {
        let guard: Rc<dyn Any> = first.take().await.into();
        let shared = guard.clone();
        spawn(async move { (hold(Time::FOREVER).await, shared) });
        hold(1).await;
        drop((second.take().await, guard));
    }
    for kind in KINDS {
        let model = || {
            let (a, b) = (kind("a"), kind("b"));
            spawn(member(a.clone(), b.clone())).named("x");
            spawn(member(b, a)).named("y");
        };
        assert_eq!(cycles(model), [Some("x y".into()), None]);
    }
}

#[test]
fn a_guard_left_in_shared_state_for_another_to_drop_is_no_cycle() {
    for kind in KINDS {
        let model = || {
            let (lock, place) = (kind("a"), Rc::new(std::cell::Cell::new(None)));
            let shared = place.clone();
            spawn(async move { (hold(Time::FOREVER).await, shared.take()) });
            spawn(async move {
                loop {
                    place.set(Some(lock.take().await));
                }
            });
        };
        assert_eq!(cycles(model), [None, None]);
    }
}

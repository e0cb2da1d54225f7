//! Nothing piles up during a run, and nothing is left after it.

use std::any::Any;
use std::rc::Rc;

use allocation_counter::measure;
use holdup::Signal;
use holdup::prelude::*;

use crate::at;

#[test]
fn short_lived_events_stay_out_of_memory_and_the_report() {
    let peak = |jobs: u32| {
        let model = || {
            spawn(async move {
                for _ in 0..jobs {
                    let done = (Event::new("e"), Signal::<()>::new("s"), Watched::new("w", 0));
                    at(now().as_f64() as u32 + 1, &done.0, async |done| done.fire(()));
                    done.0.wait().await;
                }
            });
        };
        measure(|| assert!(Sim::new(model).run().unwrap().statistics().is_empty())).bytes_max
    };
    peak(1);
    assert!(peak(10_000) <= peak(100) + 1000);
}

#[test]
fn values_that_hold_their_own_handles_are_freed_with_waiters_everywhere() {
    type Knot = Option<Rc<dyn Any>>;
    fn knot(handle: &(impl Clone + 'static)) -> Knot {
        Some(Rc::new(handle.clone()))
    }
    fn model() {
        let (event, watched) = (Event::new("e"), Watched::new("w", None));
        event.fire(knot(&event));
        watched.set(knot(&watched));
        at(0, &watched, async |watched| watched.until(Option::is_none).await);
        let mutex = Mutex::new("m", None);
        let shared = (mutex.condition("c"), mutex);
        for _ in 0..4 {
            at(0, &shared, async |(condition, mutex)| {
                let mut guard = mutex.lock().await;
                *guard = knot(&condition);
                condition.notify_one();
                let _guard = condition.wait(guard).await;
                hold(99).await;
            });
        }
        let line = Rendezvous::<Knot>::new("r");
        let receiver = at(0, &line, async |line| drop(line.recv().await));
        at(1, &line, async move |line| {
            line.send(knot(&line)).await;
            receiver.kill();
            line.send(knot(&line)).await;
        });
        let (news, inbox) = (Broadcast::new("n"), Entity::new("x").inbox::<Knot>("in"));
        news.subscribe(&inbox);
        news.send(knot(&news));
        at(0, &Barrier::new("b", 2), async |barrier| _ = barrier.wait().await);
        at(0, &Semaphore::new("s", 1), async |it| drop((it.acquire().await, it.acquire().await)));
        every(1).run(|| ());
    }
    let once = || drop(Sim::new(model).run_until(5).unwrap());
    once();
    assert_eq!(measure(once).bytes_current, 0);
}

#[test]
fn an_unreported_resource_is_freed_with_its_last_handle() {
    let peak = |locks: u32| {
        let body = async move {
            for _ in 0..locks {
                drop(Resource::new("plain", 1).unreported().acquire().await);
                drop(Resource::new("other", 1).preemptive().unreported().acquire().await);
                drop(acquire_all([&Resource::new("joint", 1).unreported()]).await);
            }
        };
        measure(|| Sim::block_on(body).unwrap()).bytes_max
    };
    peak(1);
    assert!(peak(10_000) <= peak(100) + 1000);
}

//! 100,000 in one line. Polls are counted, so waking the crowd fails; walking the line at each
//! step would take some five billion steps, and not finish.

use std::cell::{Cell, RefCell};
use std::pin::pin;
use std::rc::Rc;

use holdup::prelude::*;

const CROWD: usize = 100_000;

/// The crowd joins; every other one leaves, from the back; `admit` then serves the rest, one at a
/// time. Gives the numbers of those served, in order.
fn served<T: Clone + 'static>(
    make: fn() -> T,
    wait: impl AsyncFn(&T, usize) + Copy + 'static,
    admit: fn(&T),
) -> Vec<usize> {
    let (polls, order) = (Rc::new(Cell::new(0)), Rc::new(RefCell::new(Vec::new())));
    let mut sim = Sim::new(|| {
        let thing = make();
        let join = |number| {
            let (thing, polls, order) = (thing.clone(), polls.clone(), order.clone());
            spawn(async move {
                let mut wait = pin!(wait(&thing, number));
                let counted = std::future::poll_fn(|context| {
                    polls.set(polls.get() + 1);
                    wait.as_mut().poll(context)
                });
                counted.await;
                order.borrow_mut().push(number);
            })
        };
        let crowd: Vec<_> = (0..CROWD).map(join).collect();
        spawn(async move {
            hold(1).await;
            crowd.iter().rev().step_by(2).for_each(|it| assert!(it.kill()));
            for _ in 0..CROWD / 2 {
                admit(&thing);
                hold(1).await;
            }
        });
    });
    assert_eq!(sim.run().unwrap().blocked(), []);
    assert_eq!(polls.get(), CROWD + CROWD / 2);
    order.take()
}

fn evens() -> Vec<usize> {
    (0..CROWD).step_by(2).collect()
}

#[test]
fn a_line_of_distinct_priorities_is_served_without_disturbing_the_rest() {
    let wait = async |desk: &Resource, number: usize| {
        drop(desk.acquire().priority(-(number as i32)).await)
    };
    let order = served(|| Resource::new("desk", 0), wait, |desk| desk.set_capacity(1));
    assert!(order.into_iter().rev().eq(evens()));
}

#[test]
fn joint_requests_are_served_without_disturbing_the_rest() {
    let wait = async |both: &[Resource; 2], _| drop(acquire_all(both).await);
    let make = || [Resource::new("x", 0), Resource::new("y", 1)];
    assert!(served(make, wait, |[x, _]| x.set_capacity(1)) == evens());
}

#[test]
fn getters_are_served_without_disturbing_the_rest() {
    let wait = async |store: &Store<()>, _| store.get().await;
    assert!(served(|| Store::new("store"), wait, |it| it.try_put(()).unwrap()) == evens());
}

#[test]
fn drainers_are_served_without_disturbing_the_rest() {
    let wait = async |tank: &Container, _| tank.drain(0.1).await;
    assert!(served(|| Container::new("tank"), wait, |it| assert!(it.try_fill(0.1))) == evens());
}

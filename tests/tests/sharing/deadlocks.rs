//! Cycles of waits through resources.

use holdup::prelude::*;

const HERE: &str = file!();

const SECOND_FORK: u32 = line!() + 4;
async fn philosopher(left: Resource, right: Resource) {
    let _left = left.acquire().await;
    hold(12.5).await;
    let _right = right.acquire().await;
}

fn forks<const N: usize>() -> [Resource; N] {
    std::array::from_fn(|number| Resource::new(format!("fork-{number}"), 1))
}

#[test]
fn a_cycle_says_who_holds_what_and_waits_where() {
    let mut sim = Sim::new(|| {
        let [first, second] = forks();
        spawn(philosopher(first.clone(), second.clone()));
        spawn(philosopher(second, first));
    });
    let expected = format!(
        "deadlock at time 12.5 (repeat with --seed 1)\n  \
         philosopher#0 holds fork-0 and waits for fork-1   {HERE}:{SECOND_FORK}\n  \
         philosopher#1 holds fork-1 and waits for fork-0   {HERE}:{SECOND_FORK}"
    );
    assert_eq!(sim.run().unwrap().deadlock().unwrap().to_string(), expected);
}

#[test]
fn a_cycle_is_traced_through_a_joint_request() {
    let line = line!() + 7;
    let mut sim = Sim::new(|| {
        let [first, second, third] = forks();
        spawn(philosopher(first.clone(), second.clone()));
        let glutton = async move {
            let _own = second.acquire().await;
            hold(1).await;
            acquire_all([&third, &first]).await
        };
        spawn(glutton).named("glutton");
    });
    let text = sim.run().unwrap().deadlock().unwrap().to_string();
    let step =
        format!("glutton holds fork-1 and waits for fork-0 along with fork-2   {HERE}:{line}");
    assert!(text.contains(&step), "{text}");
    assert!(text.contains("philosopher#0 holds fork-0 and waits for fork-1 "), "{text}");
}

#[test]
fn no_cycle_is_traced_through_a_resource_that_has_enough_free() {
    let mut sim = Sim::new(|| {
        let (plenty, none, [fork]) =
            (Resource::new("plenty", 2), Resource::new("none", 0), forks());
        spawn(philosopher(plenty.clone(), fork.clone()));
        spawn(async move { (fork.acquire().await, acquire_all([&plenty, &none]).await) });
    });
    let report = sim.run().unwrap();
    assert_eq!((report.deadlock(), report.blocked().len()), (None, 2));
}

#[test]
fn a_cycle_may_mix_a_resource_and_a_join() {
    let mut sim = Sim::new(|| {
        let [first, second] = forks();
        let parent = async move {
            let _own = second.acquire().await;
            spawn(philosopher(first, second.clone())).await;
        };
        spawn(parent).named("parent");
    });
    let text = sim.run().unwrap().deadlock().unwrap().to_string();
    assert!(text.contains("parent holds fork-1 and waits for philosopher#0 to end"), "{text}");
}

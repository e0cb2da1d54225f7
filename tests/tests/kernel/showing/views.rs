//! The plain facts in a view and a report.

use std::rc::Rc;

use holdup::extend::{Owner, Part};
use holdup::observe::Cause;
use holdup::prelude::*;
use holdup_tests::inbox_with;

#[test]
fn a_view_lists_the_actions_to_come_and_counts_the_events_gone_by() {
    let mut sim = Sim::builder().seed(7).build(|| {
        let timers = [1, 2, 3, 4, 5].map(|delay| schedule(delay, || ()));
        timers[3].cancel();
    });
    assert_eq!(sim.run_until(2).unwrap().seed(), 7);
    sim.view(|view| {
        assert_eq!((view.events(), view.pending()), (2, 2));
        let coming = view.coming(9);
        assert!(coming.iter().map(|it| it.time).eq([3, 5]));
        assert!(coming.iter().all(|it| matches!(it.cause, Cause::Action(_))));
    });
}

#[test]
fn a_view_has_the_inboxes_that_are_still_open_of_the_entity_asked_for() {
    let mut sim = Sim::new(|| ());
    let open = || {
        let (other, van) = (inbox_with(&[]), Entity::new("van"));
        let [kept, _closed] = ["orders", "replies"].map(|name| van.inbox::<u32>(name));
        (kept, other)
    };
    let (kept, _other) = sim.enter(open).unwrap();
    sim.view(|view| {
        let [inbox] = &view.inboxes(Some(kept.entity()), 0)[..] else { panic!("not just one") };
        assert_eq!(format!("{:?} is {}", inbox.id, inbox.id.name()), "van.orders is orders");
    });
}

#[test]
fn a_part_that_gives_only_its_name_shows_nothing_else() {
    struct Gate;

    impl Part for Gate {
        fn name(&self) -> String {
            "north".into()
        }

        fn kind(&self) -> &'static str {
            "gate"
        }
    }

    let gate = Rc::new(Gate);
    Sim::new(|| Owner::current("Gate::new").register(&gate)).view(|view| {
        let part = &view.parts()[0];
        assert_eq!((&*part.name(), part.kind(), part.statistics()), ("north", "gate", None));
        assert_eq!((part.details(), part.waiting(), part.holders()), (vec![], vec![], vec![]));
    });
}

#[test]
fn a_broken_link_counts_all_that_was_sent_and_what_it_dropped() {
    let model = || {
        let port = Entity::new("van").port("out", &inbox_with(&[]));
        port.send(0);
        port.set_up(false);
        (1..=2).for_each(|message| _ = port.send(message));
        assert_eq!(port.dropped(), 2);
    };
    let report = Sim::new(model).run().unwrap();
    assert_eq!(
        ["van.out.sent", "van.out.dropped"].map(|it| report.figure(it)),
        [3.0, 2.0].map(Some)
    );
}

#[test]
fn a_port_shows_where_it_leads_and_what_it_has_carried() {
    let mut sim = Sim::new(|| ());
    let port = sim.enter(|| Entity::new("van").port("out", &inbox_with(&[])).delay(2)).unwrap();
    sim.enter(|| port.send(0)).unwrap();
    sim.view(|view| {
        let part = &view.parts()[0];
        let details: Vec<_> = part.details().iter().map(|(a, b)| format!("{a}: {b}")).collect();
        assert_eq!(part.kind(), "port");
        assert_eq!(details, ["link: to desk.in, delay 2, up", "sent: 1 (0 dropped)"]);
    });
}

#[test]
fn cancelling_what_was_never_to_come_leaves_the_rest_pending() {
    let mut sim = Sim::new(|| {
        schedule(1, || ());
        schedule(Time::FOREVER, || ()).cancel();
    });
    assert_eq!(sim.view(|view| view.pending()), 1);
    assert_eq!(sim.run().unwrap().events(), 1);
}

#[test]
fn a_state_that_has_lasted_no_time_has_no_share() {
    let report = Sim::new(|| Entity::new("van").set_state("idle")).run().unwrap();
    assert!(report.statistics()[0].figures().eq([("idle", None)]));
}

#[test]
fn namesakes_in_a_report_are_numbered_from_two() {
    let report = Sim::new(|| (0..3).for_each(|_| Tally::new("wait").record(1))).run().unwrap();
    assert!(report.statistics().iter().map(|it| it.name()).eq(["wait", "wait (2)", "wait (3)"]));
}

#[test]
fn each_process_of_a_deadlock_holds_what_the_one_before_it_waits_for() {
    async fn diner(left: Resource, right: Resource, pause: usize) {
        let _left = left.acquire().await;
        hold(pause).await;
        let _right = right.acquire().await;
    }
    let model = || {
        let forks = ["a", "b", "c"].map(|name| Resource::new(name, 1));
        (0..3)
            .for_each(|it| drop(spawn(diner(forks[it].clone(), forks[(it + 1) % 3].clone(), it))));
        schedule(9, || ());
    };
    let report = Sim::new(model).run().unwrap();
    let deadlock = report.deadlock().unwrap();
    assert_eq!((deadlock.time(), &*report.blocked()[0].function), (2.into(), "diner"));
    let text = deadlock.to_string();
    for step in ["#0 holds a and waits for b", "#1 holds b and waits for c", "#2 holds c and"] {
        assert!(text.contains(step), "{text}");
    }
}

#[test]
fn a_process_has_waited_since_it_last_ran_whether_or_not_it_is_observed() {
    let model = || {
        let inbox = inbox_with(&[(2, 1), (3, 2), (5, 3)]);
        spawn(async move { (inbox.select(|&it| it == 2).await, inbox.select(|_| false).await) });
        spawn(async { (hold(4).await, hold(99).await) });
    };
    for builder in [Sim::builder(), Sim::builder().observer(holdup_tests::Diary::default())] {
        let mut sim = builder.build(model);
        sim.run_until(6).unwrap();
        sim.enter(|| drop(spawn(hold(1)))).unwrap();
        let mut since: Vec<_> =
            sim.view(|view| view.processes()).iter().map(|it| it.since).collect();
        since.sort();
        assert_eq!(since, [3, 4, 6]);
    }
}

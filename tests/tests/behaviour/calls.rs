//! Calls through a proxy.

use holdup::prelude::*;
use holdup_tests::{Diary, diary_of, failure, run};

use crate::assert_blames;

fn on<T>(name: &str, object: T) -> Proxy<T> {
    Proxy::new(Entity::new(name), object)
}

async fn work(diary: &mut Diary, name: &str, time: u32) {
    diary.note(format_args!("+{name}"));
    hold(time).await;
    diary.note(format_args!("-{name}"));
}

#[test]
fn a_one_way_call_is_an_event_in_the_usual_order() {
    let diary = diary_of(|diary| {
        let (proxy, other) = (on("callee", diary.clone()), diary.clone());
        proxy.after(1).after(2).send(async |diary| diary.note("late"));
        proxy.after(1).send(async |diary| diary.note("cancelled")).cancel();
        proxy.send(async |diary| diary.note("first"));
        schedule(0, move || other.note("second"));
        proxy.send(async |diary| diary.note("third"));
        diary.note("caller");
    });
    assert_eq!(diary, "caller@0 first@0 second@0 third@0 late@3");
}

#[test]
fn an_awaited_call_runs_on_the_callees_entity_and_returns_its_value() {
    let result = run(async {
        let call = on("callee", 20).after(2).call(async |number| {
            hold(3).await;
            (*number + 1, current().entity().map(|entity| entity.name()))
        });
        (call.await, now())
    });
    assert_eq!(result, ((21, Some("callee".into())), Time::from(5)));
}

#[test]
fn overlapping_calls_take_turns_in_order_of_arrival_and_are_measured() {
    let diary = Diary::default();
    let model = || {
        let proxy = on("callee", diary.clone());
        proxy.after(3).send(async |diary| work(diary, "c", 1).await);
        proxy.after(2).send(async |diary| work(diary, "b", 2).await);
        proxy.after(1).send(async |diary| work(diary, "a", 4).await);
    };
    let report = Sim::new(model).run().unwrap();
    assert_eq!(diary.lines().join(" "), "+a@1 -a@5 +b@5 -b@7 +c@7 -c@8");
    assert_eq!(report.figure("callee.calls.utilisation"), Some(7.0 / 8.0));
    assert_eq!(report.figure("callee.calls.max_wait"), Some(4.0));
}

#[test]
fn a_cancelled_call_is_withdrawn_unless_it_has_begun() {
    let diary = diary_of(|diary| {
        let proxy = on("callee", diary.clone());
        let begun = proxy.call(async |diary| work(diary, "begun", 5).await);
        let in_line = proxy.after(1).call(async |diary| work(diary, "in line", 1).await);
        let on_its_way = proxy.after(9).call(async |diary| work(diary, "on its way", 1).await);
        for call in [begun, in_line, on_its_way] {
            spawn(timeout(2, call));
        }
        proxy.after(3).send(async |diary| work(diary, "next", 1).await);
    });
    assert_eq!(diary, "+begun@0 -begun@5 +next@5 -next@6");
}

#[test]
fn a_call_that_is_killed_gives_the_object_back() {
    let number = run(async {
        let proxy = on("callee", 0);
        proxy.send(async |number| {
            *number = 7;
            current().kill();
            hold(1).await;
            *number = 8;
        });
        proxy.call(async |number| *number).await
    });
    assert_eq!(number, 7);
}

#[test]
fn a_cycle_of_calls_is_a_deadlock_at_the_callers_lines() {
    let model = || {
        let (a, b) = (on("a", ()), on("b", ()));
        a.clone().send(async move |()| b.call(async move |()| a.call(async |()| ()).await).await);
    };
    let report = Sim::new(model).run().unwrap();
    let deadlock = report.deadlock().expect("there is a deadlock");
    let mut processes = deadlock.processes().to_vec();
    processes.sort();
    assert_eq!(processes, ["call#0", "call#1", "one_way_call#0"]);
    let text = deadlock.to_string();
    assert!(text.contains("call#1 waits for a.calls"), "{text}");
    assert_eq!(text.matches(file!()).count(), 3, "{text}");
}

#[test]
fn an_object_that_keeps_its_own_proxy_is_dropped_with_the_simulation() {
    struct Knot(Option<Proxy<Knot>>, #[expect(dead_code)] holdup_tests::Farewell);
    for (busy_for, end) in [(Time::from(2), "dropped@2"), (Time::FOREVER, "dropped@0")] {
        let diary = diary_of(|diary| {
            let proxy = on("knot", Knot(None, diary.on_drop("dropped")));
            let own = proxy.clone();
            proxy.send(async move |knot| {
                knot.0 = Some(own);
                hold(busy_for).await;
            });
            spawn(proxy.call(async |_| ()));
        });
        assert_eq!(diary, end);
    }
}

#[test]
fn a_bad_delay_is_an_error_at_the_callers_line() {
    for delay in [-1.0, f64::NAN] {
        let (error, line) = (failure(async move { on("a", ()).after(delay) }), line!());
        assert_blames(&error, "as a delay", line);
    }
}

#[test]
fn a_call_that_is_killed_can_be_joined_as_the_error_advises() {
    let doomed = || on("callee", 0).call(async |_| (current().kill(), hold(1).await).1);
    let error = holdup_tests::failure(async move { doomed().await });
    assert!(error.message().ends_with("await `.join()` to allow for that"), "{error}");
    assert!(run(async move { doomed().join().await }).is_err());
    assert_eq!(run(async { on("callee", 4).call(async |it| *it).join().await }), Ok(4));
}

//! Mistakes are errors at the caller's line.

use holdup::prelude::*;
use holdup_tests::failure;

/// The expression fails, with this in its message, at a line of the macro's call.
macro_rules! assert_refused {
    ($mistake:expr, $why:literal) => {{
        let error = failure(async { _ = $mistake });
        assert!(error.message().contains($why), "{}", error.message());
        assert_eq!(error.place().unwrap().to_string(), format!("{}:{}", file!(), line!()));
    }};
}

fn crew() -> Resource {
    Resource::new("crew", 2)
}

fn tank() -> Container {
    Container::new("tank").capacity(5)
}

#[test]
fn asking_for_more_than_can_ever_be_had_is_refused() {
    assert_refused!(crew().acquire_many(3).await, "3 units of crew, which has at most 2");
    assert_refused!(crew().try_acquire_many(3), "3 units of crew");
    assert_refused!(acquire_all([(&crew(), 3)]).await, "3 units of crew");
    assert_refused!(tank().drain(6).await, "cannot drain tank by 6: it holds at most 5");
    assert_refused!(tank().fill(6).await, "cannot fill tank by 6");
    assert_refused!(tank().initial(6), "it holds at most 5");
}

#[test]
fn an_amount_that_is_negative_or_not_finite_is_refused() {
    assert_refused!(tank().fill(-1).await, "cannot fill tank by -1");
    assert_refused!(tank().drain(f64::NAN).await, "cannot drain tank by NaN");
    assert_refused!(tank().try_drain(f64::INFINITY), "by inf");
    assert_refused!(tank().capacity(f64::NAN), "must be positive");
}

#[test]
fn a_thing_that_is_set_up_wrongly_is_refused() {
    assert_refused!(Store::<u8>::new("bin").capacity(0), "could never take an item");
    assert_refused!(tank().initial(4).capacity(3), "holds more than");
    assert_refused!(crew().acquire().await.preempted().await, "crew never pre-empts");
    assert_refused!(acquire_all([&crew(); 2]), "given crew twice");
    assert_refused!(Resource::new("r", 0).line_limit(0).acquire().await, "line for r is full");
}

#[test]
fn a_resource_with_a_line_cannot_be_made_preemptive() {
    let error = failure(async {
        let shut = Resource::new("shut", 0);
        let same = shut.clone();
        spawn_now(async move { same.acquire().await });
        shut.preemptive()
    });
    assert_eq!(error.message(), "shut is in use; make it pre-emptive first");
}

#[test]
fn a_filter_that_uses_its_own_store_or_queue_is_refused() {
    fn store() -> (Store<u8>, Store<u8>) {
        let store = Store::new("parts");
        store.try_put(1).unwrap();
        (store.clone(), store)
    }
    fn queue() -> Queue<u8> {
        let queue = Queue::new("parts");
        queue.push(1).unwrap();
        queue
    }
    async fn using((a, b): (Store<u8>, Store<u8>), test: fn(&Store<u8>) -> bool) -> u8 {
        a.get_where(move |_| test(&b)).await
    }
    assert_refused!(using(store(), |it| it.is_empty()).await, "parts was used by code that");
    assert_refused!(using(store(), |it| it.try_get().is_some()).await, "may not use its own store");
    assert_refused!(using(store(), |it| it.waiting_to_get() > 0).await, "parts was used");
    assert_refused!(Some(queue()).map(|it| it.pop_where(|_| it.is_full())), "its own queue");
    assert_refused!(Some(queue()).map(|it| it.peek(|_| it.push(2))), "may only read it");
}

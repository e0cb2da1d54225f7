//! The exact words of each refusal, and the line that it blames.

use holdup::ErrorKind;
use holdup::prelude::*;
use holdup_tests::{failure, run};

#[track_caller]
fn refused(message: &str, body: impl Future<Output: 'static> + 'static) {
    let (error, line) = (failure(body), std::panic::Location::caller().line());
    assert_eq!(error.kind(), ErrorKind::Misuse);
    assert!(error.message().starts_with(message), "{}", error.message());
    let place = error.place().unwrap();
    assert!(place.file == file!() && (line..line + 4).contains(&place.line), "{place}");
}

#[test]
fn an_event_cannot_fire_twice() {
    refused("done has already fired; use `try_fire`", async {
        let done = Event::new("done");
        (done.fire(1), done.fire(2))
    });
}

#[test]
fn impossible_numbers_are_refused() {
    refused("the barrier b needs at least one party", async { Barrier::new("b", 0) });
    refused("a period must be finite and at least 1e-9, not 0", async { every(0) });
    refused("a period must be finite and at least 1e-9, not NaN", async { every(f64::NAN) });
    refused("cannot start ticking at -1", async { every(1).starting_at(-1) });
    refused("the delay -1 is negative", async { Broadcast::new("b").send_after(-1, ()) });
    refused("s cannot count 1 more", async { Semaphore::new("s", usize::MAX).signal() });
}

#[test]
fn a_condition_refuses_the_guard_of_another_mutex() {
    refused("a.ready needs the guard of a, not of b", async {
        let (a, b) = (Mutex::new("a", ()), Mutex::new("b", ()));
        drop(a.condition("ready").wait(b.lock().await).await);
    });
}

#[test]
fn a_variable_cannot_be_read_inside_its_own_update() {
    refused("level cannot be used inside its own `update`", async {
        let level = Watched::new("level", 1);
        level.update(|value| *value += level.get());
    });
}

#[test]
fn a_handle_from_another_simulation_is_refused() {
    let (mutex, line) = run(async { (Mutex::new("m", ()), Rendezvous::new("line")) });
    refused("a mutex", async move { drop(mutex.lock().await) });
    refused("a rendezvous", async move { line.send(()).await });
}

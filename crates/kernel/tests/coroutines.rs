//! A stackful coroutine can suspend inside a simulation, which must never leave a dangling pointer.

#![cfg(unix)]

use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use corosensei::Coroutine;
use holdup_kernel::Sim;

const SIGABRT: i32 = 6;

/// Runs the calling test again in a process of its own, where `misuse` must abort.
fn assert_aborts(misuse: fn()) {
    if std::env::var_os("UNBALANCED").is_some() {
        misuse();
        std::process::exit(0);
    }
    let mut copy = Command::new(std::env::current_exe().unwrap());
    copy.args(["--nocapture", "--exact", std::thread::current().name().unwrap()]);
    let output = copy.env("UNBALANCED", "1").output().unwrap();
    assert_eq!(output.status.signal(), Some(SIGABRT));
    assert!(String::from_utf8_lossy(&output.stderr).contains("stackful coroutine"));
}

#[test]
fn leaving_simulations_out_of_order_aborts() {
    assert_aborts(|| {
        let mut coroutine = Coroutine::<(), (), ()>::new(|yielder, ()| {
            Sim::new(|| ()).enter(|| yielder.suspend(())).unwrap();
        });
        let mut outer = Sim::new(|| ());
        outer.enter(|| coroutine.resume(())).unwrap();
        std::mem::forget((coroutine, outer));
    });
}

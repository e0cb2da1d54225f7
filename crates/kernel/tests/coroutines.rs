//! A stackful coroutine can suspend inside a simulation, and so leave simulations in the wrong order.

#![cfg(unix)]

use std::os::unix::process::ExitStatusExt;
use std::process::Command;

use corosensei::Coroutine;
use holdup_kernel::Sim;

const SIGABRT: i32 = 6;

#[test]
fn leaving_simulations_out_of_order_aborts() {
    if std::env::var_os("UNBALANCED").is_some() {
        let mut coroutine = Coroutine::<(), (), ()>::new(|yielder, ()| {
            Sim::new(|| ()).enter(|| yielder.suspend(())).unwrap();
        });
        Sim::new(|| ()).enter(|| coroutine.resume(())).unwrap();
        return;
    }
    let mut copy = Command::new(std::env::current_exe().unwrap());
    let output = copy.arg("--nocapture").env("UNBALANCED", "1").output().unwrap();
    assert_eq!(output.status.signal(), Some(SIGABRT));
    assert!(String::from_utf8_lossy(&output.stderr).contains("stackful coroutine"));
}

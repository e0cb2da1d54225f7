//! Models that go wrong on purpose, to show what the runner says. Choose one with
//! `--set mishap=deadlock`, `panic` or `stall`; or `disorder`, with `--check-repeatable`.

use std::collections::HashSet;

use holdup::prelude::*;

const TROUBLE_STARTS: f64 = 3.0;

/// Waits for a child, which waits for its parent.
async fn parent() {
    hold(TROUBLE_STARTS).await;
    spawn(child(current())).await;
}

async fn child(parent: ProcessId) {
    parent.ended().await;
}

/// Takes more from the shelf than is there.
async fn picker(stock: u32, order: u32) {
    hold(TROUBLE_STARTS).await;
    assert!(order <= stock, "cannot pick {order} from a stock of {stock}");
}

/// Never lets the clock move on.
async fn fidget() {
    hold(TROUBLE_STARTS).await;
    loop {
        hold(0).await;
    }
}

/// Visits its customers in a hash set's order, which differs from run to run.
async fn courier(customers: HashSet<u32>) {
    for customer in customers {
        hold(TROUBLE_STARTS).await;
        trace!("delivers to {customer}");
    }
}

fn model() -> Result<(), String> {
    match param("mishap", "deadlock".to_owned()).as_str() {
        "deadlock" => spawn(parent()),
        "panic" => spawn(picker(2, 5)),
        "stall" => spawn(fidget()),
        "disorder" => spawn(courier((1..=50).collect())),
        other => return Err(format!("`{other}` is none of deadlock, panic, stall and disorder")),
    };
    Ok(())
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}

//! Models that go wrong on purpose, to show what the runner says. Choose one with
//! `--set mishap=deadlock`, `panic` or `stall`.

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

fn model() -> Result<(), String> {
    match param("mishap", "deadlock".to_owned()).as_str() {
        "deadlock" => spawn(parent()),
        "panic" => spawn(picker(2, 5)),
        "stall" => spawn(fidget()),
        other => return Err(format!("`{other}` is none of deadlock, panic and stall")),
    };
    Ok(())
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}

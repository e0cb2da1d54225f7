//! Simulated time in `tracing` logs.

use holdup::prelude::*;
use holdup_trace::Stamp;

#[test]
fn a_log_line_has_the_simulated_time_and_the_process() {
    async fn server() {
        hold(2.5).await;
        tracing::warn!("inside");
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    let format = tracing_subscriber::fmt().with_timer(Stamp).with_target(false);
    tracing::subscriber::with_default(format.with_writer(file.reopen().unwrap()).finish(), || {
        Sim::new(|| drop(spawn(server()))).run().unwrap();
        tracing::warn!("outside");
    });
    let log = std::fs::read_to_string(file.path()).unwrap();
    assert_eq!(log, "2.5 server#0  WARN inside\n-  WARN outside\n");
}

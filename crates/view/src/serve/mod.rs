//! `--serve`: a model that runs behind the page, and is steered from it.
//!
//! The model has the calling thread. Tabs pull what they lack from one bounded history, so a slow
//! or closed one costs nothing.

mod answers;
mod history;
mod listener;
mod request;
mod session;

use std::io;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub use history::MOST_LIVE_RECORDS;
use listener::Listener;
pub use session::Session;

/// How long to wait for a command, when the model is paused and when it is ahead of the clock.
const PAUSED: Duration = Duration::from_millis(50);
const AHEAD: Duration = Duration::from_millis(5);

/// Serves the live page, and passes its commands to a [`Session`].
///
/// It answers only to addresses and `localhost`, and refuses other origins. It has no passwords:
/// whoever can reach its address can steer the model.
pub struct Server(Listener);

impl Server {
    /// Starts listening. With port 0, the system picks one that is free.
    pub fn bind(address: SocketAddr) -> io::Result<Server> {
        Listener::bind(address, crate::live_page()).map(Server)
    }

    /// Where a browser on this machine finds it.
    pub fn address(&self) -> SocketAddr {
        self.0.address
    }

    /// Runs the session until another thread sets `quit`, and then closes every socket.
    pub fn serve(self, session: &mut Session, quit: &AtomicBool) {
        let started = Instant::now();
        while !quit.load(Ordering::Relaxed) {
            let is_hurried = session.work(started.elapsed());
            let patience = match (is_hurried, session.is_running()) {
                (true, _) => Duration::ZERO,
                (false, true) => AHEAD,
                (false, false) => PAUSED,
            };
            if let Ok((command, reply)) = self.0.calls.recv_timeout(patience) {
                // The tab may have gone.
                let _ = reply.send(session.obey(&command, started.elapsed()));
            }
        }
    }
}

impl std::fmt::Debug for Server {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Server").field(&self.address()).finish()
    }
}

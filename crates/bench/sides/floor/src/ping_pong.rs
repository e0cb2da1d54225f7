//! A sender and a receiver that take turns.

use bench_workloads::Answer;
use bench_workloads::ping_pong::{LINK_DELAY, PAUSE, SERVICE_TIME};

/// Only one event is ever pending, so the calendar is one variable.
enum Event {
    Send,
    Request,
    Reply,
}

pub fn run(rounds: u64) -> Answer {
    let (mut now, mut next, mut sent) = (0.0, Event::Send, 0);
    loop {
        (now, next) = match next {
            Event::Send if sent == rounds => return Ok(now),
            Event::Send => {
                sent += 1;
                (now + LINK_DELAY, Event::Request)
            }
            Event::Request => (now + SERVICE_TIME, Event::Reply),
            Event::Reply => (now + PAUSE, Event::Send),
        };
    }
}

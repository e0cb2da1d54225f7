//! A hundred timers that fire again and again.

use std::collections::binary_heap::PeekMut;

use bench_workloads::Answer;
use bench_workloads::hold::{PROCESSES, period};

use crate::calendar::{Calendar, Event};

struct Ticker {
    period: f64,
    holds_left: u64,
}

pub fn run(holds: u64) -> Answer {
    let mut calendar: Calendar<_> = (0..PROCESSES)
        .map(period)
        .map(|period| Event {
            time: period,
            subject: Ticker { period, holds_left: holds / PROCESSES },
        })
        .collect();
    let mut count = 0_u64;
    while let Some(mut next) = calendar.peek_mut() {
        count += 1;
        next.subject.holds_left -= 1;
        if next.subject.holds_left == 0 {
            PeekMut::pop(next);
        } else {
            next.time += next.subject.period;
        }
    }
    Ok(count as f64)
}

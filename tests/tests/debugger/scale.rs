//! Long runs and large models.

use allocation_counter::measure;
use holdup::debug::{Console, Move};
use holdup::prelude::*;

use crate::{debug, go, tick};

#[test]
fn a_longer_run_takes_no_more_memory_even_to_say_why() {
    let peak = |events| {
        let session = || {
            let mut debugger = debug(|| drop(spawn(tick())));
            go(&mut debugger, Move::Goto(events));
            assert_eq!(debugger.why("tick", 9).unwrap().woken_by.unwrap().len(), 12);
        };
        measure(session).bytes_max
    };
    let shorter = peak(70_000);
    assert!(peak(140_000) <= shorter + 1000);
}

#[test]
fn a_hundred_thousand_processes_get_short_answers() {
    let mut console = Console::new(debug(|| {
        let gate = Resource::new("gate", 1);
        for _ in 0..100_000 {
            let gate = gate.clone();
            let visitor = async move {
                let _gate = gate.acquire().await;
                hold(1).await;
            };
            spawn(visitor);
        }
    }));
    for (command, expected) in [("ps", "and 99980 more"), ("inspect gate", "and 99979 more")] {
        let text = console.execute(command).text;
        assert!(text.contains(expected) && text.lines().count() < 30, "{text}");
    }
}

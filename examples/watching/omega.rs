//! An omega network joins processors to memory banks through stages of two-by-two switches, with a
//! perfect shuffle before each stage. A switch reads one bit of a request's destination. It has no
//! buffer, so when two requests want the same output, one is dropped. With `--serve`, change the
//! `load` as it runs.

use holdup::prelude::*;

const CYCLE: f64 = 2.0;
const WIRE: f64 = 1.0;
const SWITCHING: f64 = 1.0;
const COLUMN: f64 = 360.0;
const ROW: f64 = 90.0;

/// A request for the bank of this number.
#[derive(Debug)]
struct To(usize);

async fn request(processor: Entity, out: Port<To>, banks: usize, sent: Counter) {
    let (cycles, load) = (param("cycles", 40), Live::new("load", 0.6));
    let choices = Stream::new(processor.name());
    for _ in 0..cycles {
        if choices.chance(load.get()) {
            processor.set_state("sending");
            out.send(To(choices.index(banks)));
            sent.increment();
        } else {
            processor.set_state("idle");
        }
        hold(CYCLE).await;
    }
    processor.set_state("idle");
}

async fn route(switch: Entity, input: Inbox<To>, bit: u32, outputs: [Port<To>; 2], lost: Counter) {
    let side = |request: &To| request.0 >> bit & 1;
    let mut dropped = 0;
    loop {
        switch.set_state("idle");
        let first = input.recv().await;
        // The other input's request, if there is one, arrives at the same instant.
        yield_last().await;
        let mut second = input.try_select(|_| true);
        if second.take_if(|second| side(second) == side(&first)).is_some() {
            dropped += 1;
            lost.increment();
            switch.set_state("blocked");
            switch.show("dropped", dropped);
        } else {
            switch.set_state("busy");
        }
        hold(SWITCHING).await;
        for request in [first].into_iter().chain(second) {
            outputs[side(&request)].send(request);
        }
    }
}

async fn serve(bank: Entity, number: usize, input: Inbox<To>, delivered: Counter) {
    for served in 1.. {
        bank.set_state("idle");
        let To(destination) = input.recv().await;
        assert_eq!(destination, number, "a request has come to the wrong bank");
        delivered.increment();
        bank.set_state("busy");
        bank.show("served", served);
        hold(SWITCHING).await;
    }
}

fn model() {
    let stages = param("stages", 3_u32);
    assert!((1..=12).contains(&stages), "there can be 1 to 12 stages, not {stages}");
    let lines = 1_usize << stages;
    let shuffle = |line: usize| (line << 1 | line >> (stages - 1)) % lines;
    let [sent, delivered, lost] = ["sent", "delivered", "dropped"].map(Counter::new);
    let place = |name: String, icon: &str, column: u32, row: f64| {
        Entity::new(name).icon(icon).at(f64::from(column) * COLUMN, row * ROW)
    };

    let processors: Vec<_> =
        (0..lines).map(|n| place(format!("cpu-{n}"), "cpu", 0, n as f64)).collect();
    let switch =
        |stage, n| place(format!("switch-{stage}-{n}"), "switch", stage + 1, 2.0 * n as f64 + 0.5);
    let switches: Vec<Vec<Inbox<To>>> = (0..stages)
        .map(|stage| (0..lines / 2).map(|n| switch(stage, n).inbox("in")).collect())
        .collect();
    let banks: Vec<Inbox<To>> = (0..lines)
        .map(|n| place(format!("bank-{n}"), "memory", stages + 1, n as f64).inbox("in"))
        .collect();
    // Where a line leads, on its way into a stage or, after the last, to the banks.
    let end_of = |line: usize, stage: u32| match switches.get(stage as usize) {
        Some(switches) => &switches[shuffle(line) / 2],
        None => &banks[line],
    };

    for (line, &processor) in processors.iter().enumerate() {
        let out = processor.port("out", end_of(line, 0)).delay(WIRE);
        processor.spawn(request(processor, out, lines, sent.clone()));
    }
    for (stage, column) in (0..).zip(&switches) {
        for (number, input) in column.iter().enumerate() {
            let switch = input.entity();
            let outputs = [("upper", 2 * number), ("lower", 2 * number + 1)]
                .map(|(name, line)| switch.port(name, end_of(line, stage + 1)).delay(WIRE));
            switch.spawn(route(switch, input.clone(), stages - 1 - stage, outputs, lost.clone()));
        }
    }
    for (number, input) in banks.iter().enumerate() {
        let bank = input.entity();
        bank.spawn(serve(bank, number, input.clone(), delivered.clone()));
    }
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}

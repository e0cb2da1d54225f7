//! A five-stage processor works out a dot product. An instruction stalls in decode until its
//! operands come: forwarded from execute or memory, or with `--set forwarding=false` only from
//! write-back. Times are in clock cycles.

use std::fmt;

use holdup::prelude::*;

/// A stage works for part of a cycle, and its instruction spends the rest on the way to the next.
const WORK: f64 = 0.6;
const LATCH: f64 = 0.4;
/// Results reach decode before it reads its operands, and a stall reaches fetch before it sends.
const BYPASS: f64 = 0.35;
const READ_AT: f64 = 0.4;
const STALL_WIRE: f64 = 0.15;
const SUM: usize = 4;

#[derive(Clone, Copy)]
enum Operation {
    Load { address: u64 },
    Multiply(usize, usize),
    Add(usize, usize),
}

#[derive(Clone, Copy)]
struct Instruction {
    number: usize,
    operation: Operation,
    target: usize,
    operands: [u64; 2],
    result: Option<u64>,
}

/// An instruction's result, on its way back to the registers.
struct Value(Instruction);

#[derive(Debug)]
struct Stall;

/// 1 × 2 + 2 × 3 + …, since each word of memory holds its own address.
fn program(terms: u64) -> impl Iterator<Item = Instruction> {
    let term = |address| {
        [
            (1, Operation::Load { address }),
            (2, Operation::Load { address: address + 1 }),
            (3, Operation::Multiply(1, 2)),
            (SUM, Operation::Add(SUM, 3)),
        ]
    };
    (1..=terms).flat_map(term).enumerate().map(|(number, (target, operation))| Instruction {
        number,
        operation,
        target,
        operands: [0; 2],
        result: None,
    })
}

async fn fetch(stage: Entity, terms: u64, stalls: Inbox<Stall>, next: Port<Instruction>) {
    for instruction in program(terms) {
        stage.set_state("busy");
        stage.show("pc", instruction.number);
        hold(WORK).await;
        while stalls.try_select(|_| true).is_some() {
            stage.set_state("stalled");
            hold(1).await;
        }
        next.send(instruction);
        hold(LATCH).await;
    }
    stage.set_state("idle");
}

struct Decode {
    stage: Entity,
    input: Inbox<Instruction>,
    results: Inbox<Value>,
    stall: Port<Stall>,
    next: Port<Instruction>,
    registers: [u64; 5],
    /// For each register, the instruction whose result it still lacks.
    awaited: [Option<usize>; 5],
}

impl Decode {
    async fn body(mut self) {
        let stalls = Counter::new("stalls");
        loop {
            self.stage.set_state("idle");
            let mut instruction = self.input.recv().await;
            self.stage.set_state("busy");
            hold(READ_AT).await;
            if let Operation::Multiply(a, b) | Operation::Add(a, b) = instruction.operation {
                while self.lacks(a) || self.lacks(b) {
                    self.stage.set_state("stalled");
                    self.stall.send(Stall);
                    stalls.increment();
                    self.stage.show("stalls", stalls.count());
                    hold(1).await;
                }
                self.stage.set_state("busy");
                instruction.operands = [self.registers[a], self.registers[b]];
            }
            self.awaited[instruction.target] = Some(instruction.number);
            hold(WORK - READ_AT).await;
            self.next.send(instruction);
            hold(LATCH).await;
        }
    }

    fn lacks(&mut self, register: usize) -> bool {
        while let Some(Value(done)) = self.results.try_select(|_| true) {
            // A result that has been overtaken by a later instruction's is of no use.
            if self.awaited[done.target].take_if(|number| *number == done.number).is_some() {
                self.registers[done.target] = done.result.unwrap_or_default();
            }
        }
        self.awaited[register].is_some()
    }
}

/// Execute and memory: each works out the results of some instructions, and passes all of them on.
async fn compute(
    stage: Entity,
    input: Inbox<Instruction>,
    work_out: fn(&Instruction) -> Option<u64>,
    bypass: Option<Port<Value>>,
    next: Port<Instruction>,
) {
    loop {
        stage.set_state("idle");
        let mut instruction = input.recv().await;
        stage.set_state("busy");
        if let Some(result) = work_out(&instruction) {
            instruction.result = Some(result);
            stage.show("result", result);
            if let Some(bypass) = &bypass {
                stage.set_state("forwarding");
                bypass.send(Value(instruction));
            }
        }
        hold(WORK).await;
        next.send(instruction);
        hold(LATCH).await;
    }
}

fn arithmetic(&Instruction { operation, operands: [a, b], .. }: &Instruction) -> Option<u64> {
    match operation {
        Operation::Multiply(..) => Some(a.wrapping_mul(b)),
        Operation::Add(..) => Some(a.wrapping_add(b)),
        Operation::Load { .. } => None,
    }
}

fn load(instruction: &Instruction) -> Option<u64> {
    let Operation::Load { address } = instruction.operation else { return None };
    Some(address)
}

async fn write_back(stage: Entity, input: Inbox<Instruction>, registers: Port<Value>) {
    loop {
        stage.set_state("idle");
        let instruction = input.recv().await;
        stage.set_state("busy");
        if let (SUM, Some(sum)) = (instruction.target, instruction.result) {
            stage.show("sum", sum);
        }
        registers.send(Value(instruction));
        hold(1).await;
    }
}

fn model() {
    let (terms, forwarding) = (param("terms", 8), param("forwarding", true));
    let fetcher = Entity::new("fetch").icon("source").at(0, 0);
    let decoder = Entity::new("decode").icon("gear").icon_when("stalled", "clock").at(200, 0);
    let execute = Entity::new("execute").icon("cpu").at(400, -120);
    let memory = Entity::new("memory").icon("memory").at(600, 0);
    let writer = Entity::new("write-back").icon("sink").at(400, 120);
    let [to_decode, to_execute, to_memory, to_write] =
        [decoder, execute, memory, writer].map(|stage| stage.inbox("in"));
    let (stalls, results) = (fetcher.inbox("stalls"), decoder.inbox("results"));
    let latch = |stage: Entity, next: &Inbox<Instruction>| stage.port("out", next).delay(LATCH);
    let back = |stage: Entity| stage.port("result", &results).delay(BYPASS);
    let bypass = |stage| forwarding.then(|| back(stage));

    let stall = decoder.port("stall", &stalls).delay(STALL_WIRE);
    let next = latch(decoder, &to_execute);
    fetcher.spawn(fetch(fetcher, terms, stalls, latch(fetcher, &to_decode)));
    let (executed, loaded) = (latch(execute, &to_memory), latch(memory, &to_write));
    execute.spawn(compute(execute, to_execute, arithmetic, bypass(execute), executed));
    memory.spawn(compute(memory, to_memory, load, bypass(memory), loaded));
    writer.spawn(write_back(writer, to_write, back(writer)));
    let (registers, awaited) = Default::default();
    let input = to_decode;
    decoder
        .spawn(Decode { stage: decoder, input, results, stall, next, registers, awaited }.body());
}

impl fmt::Debug for Instruction {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let target = self.target;
        match self.operation {
            Operation::Load { address } => write!(out, "load r{target} [{address}]"),
            Operation::Multiply(a, b) => write!(out, "mul r{target} r{a} r{b}"),
            Operation::Add(a, b) => write!(out, "add r{target} r{a} r{b}"),
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "r{} = {}", self.0.target, self.0.result.unwrap_or_default())
    }
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}

//! A processor reads two vectors side by side, several times over, through a set-associative cache.
//! The vectors' blocks compete for the same sets, so with `--set ways=1` every read misses, and
//! with `--set lines=16` only the first of each block does. Times are in clock cycles.

use std::collections::VecDeque;

use holdup::prelude::*;

const WORDS_IN_BLOCK: usize = 4;
const VECTORS_AT: [usize; 2] = [0, 256];
const CACHE_BUS: f64 = 1.0;
const LOOK_UP: f64 = 1.0;
const MEMORY_BUS: f64 = 2.0;

#[derive(Debug)]
struct Read(usize);

#[derive(Debug)]
enum Answer {
    Hit,
    Miss,
}

#[derive(Debug)]
struct Fetch(usize);

#[derive(Debug)]
struct Block(usize);

async fn compute(processor: Entity, sets: Vec<Port<Read>>, answers: Inbox<Answer>) {
    let (length, passes) = (param("length", 24), param("passes", 3));
    let (hits, misses) = (Counter::new("hits"), Counter::new("misses"));
    let access_times = Histogram::new("access time", 0, 20, 10);
    let words = (0..passes).flat_map(|_| 0..length);
    for address in words.flat_map(|word| VECTORS_AT.map(|start| start + word)) {
        let asked = now();
        processor.set_state("waiting");
        sets[address / WORDS_IN_BLOCK % sets.len()].send(Read(address));
        match answers.recv().await {
            Answer::Hit => hits.increment(),
            Answer::Miss => misses.increment(),
        }
        access_times.record(now() - asked);
        processor.show("hit %", 100 * hits.count() / (hits.count() + misses.count()));
        processor.set_state("busy");
        hold(1).await;
    }
    processor.set_state("idle");
}

struct Set {
    entity: Entity,
    ways: usize,
    reads: Inbox<Read>,
    blocks: Inbox<Block>,
    to_processor: Port<Answer>,
    to_memory: Port<Fetch>,
}

impl Set {
    async fn body(self) {
        // The most recently used comes first.
        let mut held = VecDeque::new();
        loop {
            self.entity.set_state("idle");
            let Read(address) = self.reads.recv().await;
            let block = address / WORDS_IN_BLOCK;
            let hit = held.contains(&block);
            self.entity.set_state(if hit { "hit" } else { "miss" });
            hold(LOOK_UP).await;
            if !hit {
                self.to_memory.send(Fetch(block));
                self.blocks.select(|arrived| arrived.0 == block).await;
            }
            held.retain(|&other| other != block);
            held.push_front(block);
            held.truncate(self.ways);
            self.entity.show("blocks", format!("{held:?}"));
            self.to_processor.send(if hit { Answer::Hit } else { Answer::Miss });
        }
    }
}

async fn supply(memory: Entity, fetches: Inbox<Fetch>, sets: Vec<Port<Block>>) {
    let latency = Live::new("latency", 6.0);
    for served in 1.. {
        memory.set_state("idle");
        let Fetch(block) = fetches.recv().await;
        memory.set_state("busy");
        hold(latency.get()).await;
        memory.show("fetches", served);
        sets[block % sets.len()].send(Block(block));
    }
}

fn model() {
    let (lines, ways) = (param("lines", 8_usize), param("ways", 2_usize));
    assert!(lines > 0 && lines.is_multiple_of(ways), "{lines} lines do not make sets of {ways}");
    let middle = (lines / ways - 1) as f64 * 55.0;
    let processor = Entity::new("processor").icon("cpu").at(0, middle);
    let memory = Entity::new("memory").icon("memory").at(560, middle);
    let (answers, fetches) = (processor.inbox("answers"), memory.inbox("fetches"));
    let (mut from_processor, mut from_memory) = (Vec::new(), Vec::new());
    for number in 0..lines / ways {
        let entity =
            Entity::new(format!("set-{number}")).icon("box").at(280, number as f64 * 110.0);
        entity.icon_when("hit", "check").icon_when("miss", "cross");
        let (reads, blocks) = (entity.inbox("reads"), entity.inbox("blocks"));
        from_processor.push(processor.port(entity.name(), &reads).delay(CACHE_BUS));
        from_memory.push(memory.port(entity.name(), &blocks).delay(MEMORY_BUS));
        let to_processor = entity.port("answer", &answers).delay(CACHE_BUS);
        let to_memory = entity.port("fetch", &fetches).delay(MEMORY_BUS);
        entity.spawn(Set { entity, ways, reads, blocks, to_processor, to_memory }.body());
    }
    processor.spawn(compute(processor, from_processor, answers));
    memory.spawn(supply(memory, fetches, from_memory));
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}

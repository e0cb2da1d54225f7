//! A token goes round a ring, and each node works while it has it. A hop takes 1.5, so ten laps of
//! five nodes end at 75. Try `--set nodes=1000`.

use std::f64::consts::TAU;

use holdup::prelude::*;

const WORK_TIME: f64 = 1.0;
const LINK_DELAY: f64 = 0.5;
/// The distance between neighbours in the diagram.
const SPACING: f64 = 150.0;

#[derive(Debug)]
struct Token;

async fn relay(node: Entity, tokens: Inbox<Token>, next: Port<Token>, laps: u64) {
    node.set_state("waiting");
    for lap in 1..=laps {
        let token = tokens.recv().await;
        node.show("lap", lap);
        node.set_state("working");
        hold(WORK_TIME).await;
        node.set_state("waiting");
        next.send(token);
    }
}

fn node_on_circle(index: u32, nodes: u32) -> Entity {
    let radius = SPACING * f64::from(nodes) / TAU;
    let angle = TAU * f64::from(index) / f64::from(nodes);
    Entity::new(format!("node-{index}")).at(radius * angle.cos(), radius * angle.sin())
}

fn model() -> Result<(), &'static str> {
    let (nodes, laps) = (param("nodes", 5), param("laps", 10));
    let inboxes: Vec<_> = (0..nodes).map(|i| node_on_circle(i, nodes).inbox("in")).collect();
    let first = inboxes.first().ok_or("a ring needs at least one node")?;
    for (i, tokens) in inboxes.iter().enumerate() {
        let node = tokens.entity();
        let next = node.port("next", &inboxes[(i + 1) % inboxes.len()]).delay(LINK_DELAY);
        node.spawn(relay(node, tokens.clone(), next, laps));
    }
    first.address().send(Token);
    Ok(())
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}

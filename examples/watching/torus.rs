//! Nodes in a three-dimensional torus each send one packet to every other. A packet goes along x,
//! then y, then z, the shorter way round each ring, and waits its turn at every router.

use std::fmt;

use holdup::prelude::*;

const LINK_DELAY: f64 = 1.0;
const ROUTING: f64 = 0.4;
const SPACING: f64 = 180.0;
const DIRECTIONS: [[&str; 2]; 3] = [["x+", "x-"], ["y+", "y-"], ["z+", "z-"]];

type Place = [usize; 3];

struct Packet {
    to: Place,
    sent: Time,
    hops: u32,
}

struct Router {
    node: Entity,
    place: Place,
    side: usize,
    input: Inbox<Packet>,
    /// For each axis, the link forwards and the link backwards.
    links: [[Port<Packet>; 2]; 3],
    hops: Tally,
    latency: Histogram,
}

impl Router {
    async fn body(self) {
        let mut received = 0;
        loop {
            self.node.set_state("idle");
            let packet = self.input.recv().await;
            if let Some(axis) = (0..3).find(|&axis| packet.to[axis] != self.place[axis]) {
                self.node.set_state("routing");
                hold(ROUTING).await;
                let ahead = (packet.to[axis] + self.side - self.place[axis]) % self.side;
                let backwards = 2 * ahead > self.side;
                self.links[axis][usize::from(backwards)]
                    .send(Packet { hops: packet.hops + 1, ..packet });
            } else {
                self.node.set_state("receiving");
                hold(ROUTING).await;
                self.hops.record(packet.hops);
                self.latency.record(now() - packet.sent);
                received += 1;
                self.node.show("received", received);
            }
        }
    }
}

async fn send_to_each(mut others: Vec<Place>, router: Address<Packet>, mean_gap: f64) {
    let chance = Stream::new(router.entity().name());
    while !others.is_empty() {
        hold(chance.exponential(mean_gap)).await;
        let to = others.swap_remove(chance.index(others.len()));
        router.send(Packet { to, sent: now(), hops: 0 });
    }
}

fn model() {
    let (side, mean_gap) = (param("side", 3_usize), param("mean_gap", 4.0));
    assert!((1..=10).contains(&side), "the side can be from 1 to 10, not {side}");
    let places: Vec<Place> =
        (0..side.pow(3)).map(|n| [n / side / side, n / side % side, n % side]).collect();
    let node_at = |&place: &Place| {
        let [x, y, z] = place.map(|along| along as f64 * SPACING);
        Entity::new(format!("node-{}", digits(place))).icon("router").at3(x, y, z).inbox("in")
    };
    let inputs: Vec<Inbox<Packet>> = places.iter().map(node_at).collect();
    let (hops, latency) = (Tally::new("hops"), Histogram::new("latency", 0, 12, 24));

    for (&place, input) in places.iter().zip(&inputs) {
        let node = input.entity();
        let link = |axis: usize, name, step| {
            let mut next = place;
            next[axis] = (place[axis] + step) % side;
            node.port(name, &inputs[(next[0] * side + next[1]) * side + next[2]]).delay(LINK_DELAY)
        };
        let links = [0, 1, 2].map(|axis| {
            let [forwards, backwards] = DIRECTIONS[axis];
            [link(axis, forwards, 1), link(axis, backwards, side - 1)]
        });
        let others = places.iter().copied().filter(|&other| other != place).collect();
        node.spawn(send_to_each(others, input.address(), mean_gap));
        let (input, hops, latency) = (input.clone(), hops.clone(), latency.clone());
        node.spawn(Router { node, place, side, input, links, hops, latency }.body());
    }
}

fn digits([x, y, z]: Place) -> String {
    format!("{x}{y}{z}")
}

impl fmt::Debug for Packet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "to {}", digits(self.to))
    }
}

fn main() -> std::process::ExitCode {
    holdup::main(model)
}

//! The list `[[traffic]]`: the applications, and the nodes that run them.

use std::ops::RangeInclusive;

use holdup::Stream;
use holdup::rand::RngExt;

use super::table::Table;
use super::value;
use crate::applications::{ConstantBitRate, FileTransfer, Heartbeat};
use crate::transport::UdpSocket;
use crate::{Network, Node};

/// Starts one entry's applications.
pub(super) type Traffic = Box<dyn FnOnce(&Network)>;

const USUAL_SIZE: u64 = 512;
const LARGEST_DATAGRAM: u64 = UdpSocket::MAX_SIZE as u64;
const LARGEST_FILE: u64 = 1 << 50;
const MOST_FLOWS: usize = 1_000_000;

pub(super) fn read(top: &mut Table<'_>) -> Vec<Traffic> {
    let mut has_heartbeat = false;
    top.list("traffic", |table| {
        if !table.has("kind") {
            table.need("kind", "\"constant_bit_rate\"", |_: &str| Ok(()));
            return table.give_up();
        }
        let (traffic, is_heartbeat) = table.kind(&[
            ("constant_bit_rate", |table| Some((constant_bit_rate(table)?, false))),
            ("file_transfer", |table| Some((file_transfer(table)?, false))),
            ("heartbeat", |table| Some((heartbeat(table), true))),
        ])?;
        if is_heartbeat && std::mem::replace(&mut has_heartbeat, true) {
            table.blame("kind", "every node runs the heartbeat, so it may be given only once");
        }
        Some(traffic)
    })
}

fn constant_bit_rate(table: &mut Table<'_>) -> Option<Traffic> {
    let flows = Flows::read(table);
    let size = table.get("size", value::bytes(LARGEST_DATAGRAM)).unwrap_or(USUAL_SIZE);
    let every = table.need("every", "\"250 ms\"", value::interval);
    let flow = ConstantBitRate::new(size as usize, every.unwrap_or(1.0));
    let until = table.get("until", value::duration);
    let limit = table.get("limit", value::whole(0..=u64::MAX)).unwrap_or(u64::MAX);
    let flow = until.into_iter().fold(flow.limit(limit), ConstantBitRate::until);
    let end = until.unwrap_or(f64::INFINITY);
    if flows.count > 0 && limit > 0 && *flows.start.start() < end {
        let last = flows.start.start() + (limit - 1) as f64 * every.unwrap_or(0.0);
        goes_on(table, last.min(end));
    }
    Some(flows.each(move |from, to, start| drop(flow.starting_at(start).start(from, to))))
}

fn file_transfer(table: &mut Table<'_>) -> Option<Traffic> {
    let flows = Flows::read(table);
    let file = FileTransfer::new(table.need("size", "\"1 MB\"", value::bytes(LARGEST_FILE))?);
    Some(flows.each(move |from, to, start| drop(file.starting_at(start).start(from, to))))
}

fn heartbeat(table: &mut Table<'_>) -> Traffic {
    let beat = table.apply(Heartbeat::new(), "every", value::intervals, Heartbeat::every);
    let size = value::bytes(LARGEST_DATAGRAM);
    let beat = table.apply(beat, "size", size, |beat, bytes| beat.size(bytes as usize));
    let beat = table.apply(beat, "forget_after", value::whole(1..=255), Heartbeat::forget_after);
    goes_on(table, f64::INFINITY);
    Box::new(move |network| network.nodes().for_each(|node| drop(beat.start(&node))))
}

fn goes_on(table: &Table<'_>, until: f64) {
    table.reader.traffic_until.update(|latest| latest.max(until));
}

/// Who sends to whom, and from when. What is not given is drawn afresh for each flow.
struct Flows {
    count: usize,
    from: Option<usize>,
    to: Option<usize>,
    start: RangeInclusive<f64>,
}

impl Flows {
    fn read(table: &mut Table<'_>) -> Flows {
        let [from, to] = ["from", "to"].map(|key| table.get(key, table.reader.node()));
        if from.and(to).is_none() && table.reader.nodes.get() == Some(1) {
            table.blame("kind", "there is only one node, so no other can be drawn for this flow");
        }
        let count = table.get("flows", value::whole(0..=MOST_FLOWS)).unwrap_or(1);
        Flows { count, from, to, start: table.get("start", value::times).unwrap_or(0.0..=0.0) }
    }

    fn each(self, start: impl Fn(&Node, &Node, f64) + 'static) -> Traffic {
        Box::new(move |network| {
            // A stream of its own, so that protocols are compared on the same flows.
            let (mut random, nodes) = (Stream::new("traffic"), network.nodes().len());
            for _ in 0..self.count {
                let mut other_than = |node: Option<usize>| match node {
                    Some(node) => (node + random.random_range(1..nodes as u32) as usize) % nodes,
                    None => random.random_range(0..nodes as u32) as usize,
                };
                let from = self.from.unwrap_or_else(|| other_than(self.to));
                let to = self.to.unwrap_or_else(|| other_than(Some(from)));
                let (earliest, latest) = self.start.clone().into_inner();
                let at = earliest + (latest - earliest) * random.random::<f64>();
                start(&network.node(from), &network.node(to), at);
            }
        })
    }
}

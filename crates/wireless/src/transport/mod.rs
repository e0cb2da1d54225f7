//! UDP and TCP sockets, for processes to use as they would real ones.
//!
//! Every wait is cancel-safe: data stays in its socket until the poll that returns it.

mod port_map;
mod tcp;
mod udp;
mod waiters;

use std::cell::Cell;
use std::io::{self, ErrorKind};
use std::ops::RangeInclusive;
use std::rc::Rc;

pub use tcp::{TcpListener, TcpStream};
pub(crate) use udp::Handle;
pub use udp::{Datagram, UdpSocket};
use waiters::Waiters;

use crate::{DropCause, Network, Node, Packet, Payload};

/// The dynamic ports of RFC 6335.
const EPHEMERAL: RangeInclusive<u16> = 49152..=65535;

/// The sockets of every node of a network.
pub(crate) struct Transport {
    udp: udp::Ports,
    tcp: tcp::Ports,
    waiters: Rc<Waiters>,
    /// It goes round, so that a port is not soon used again.
    next_port: Cell<u16>,
}

impl Transport {
    pub fn new(nodes: usize) -> Transport {
        Transport {
            udp: udp::Ports::new(nodes),
            tcp: tcp::Ports::default(),
            waiters: Waiters::new(),
            next_port: Cell::new(*EPHEMERAL.start()),
        }
    }

    /// Hands a packet to its socket.
    #[inline]
    pub fn deliver(&self, network: &Network, node: u32, packet: &Packet) -> Result<(), DropCause> {
        match packet.payload() {
            Payload::Udp { destination_port, .. } => {
                self.udp.deliver(node, *destination_port, packet, &self.waiters)
            }
            Payload::Tcp(segment) => self.tcp.deliver(&network.node(node as _), packet, segment),
            Payload::None => Err(DropCause::NoSocket),
        }
    }

    /// The port that was asked for if it is free, or any free port if 0 was.
    fn claim(&self, node: &Node, port: u16, is_taken: impl Fn(u16) -> bool) -> io::Result<u16> {
        let refuse =
            |what| io::Error::new(ErrorKind::AddrInUse, format!("{}{what}", node.address()));
        if port != 0 {
            return if is_taken(port) {
                Err(refuse(format!(":{port} is in use")))
            } else {
                Ok(port)
            };
        }
        let next = |_| {
            self.next_port.replace(self.next_port.get().wrapping_add(1).max(*EPHEMERAL.start()))
        };
        let free = EPHEMERAL.map(next).find(|&port| !is_taken(port));
        free.ok_or_else(|| refuse(" has no free port".into()))
    }
}

//! UDP (RFC 768). A datagram that waits to be read is the packet that brought it, not a copy.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt;
use std::io::{self, ErrorKind};
use std::net::SocketAddrV4;
use std::panic::Location;
use std::rc::Rc;

use super::Transport;
use super::port_map::PortMap;
use super::waiters::{Role, SocketId, Waiters};
use crate::{DropCause, Node, Packet, Payload};

/// How many datagrams may wait to be read.
const BACKLOG: usize = 256;

/// A UDP port of a node. Dropping it frees the port.
pub struct UdpSocket {
    node: Node,
    port: u16,
}

impl UdpSocket {
    /// The most bytes in a datagram: a packet, less the IP and UDP headers.
    pub const MAX_SIZE: usize = Packet::MAX_SIZE - 28;

    /// Takes a port of the node, or any free one if `port` is 0. It fails if the port is in use.
    pub fn bind(node: &Node, port: u16) -> io::Result<UdpSocket> {
        let port = Ports::bind(node, port, Reader::Process(Box::default()))?;
        Ok(UdpSocket { node: node.clone(), port })
    }

    /// A socket that gives each packet to `handler` as it comes, and so wakes no process.
    pub(crate) fn bind_handler(node: &Node, port: u16, handler: Handler) -> io::Result<UdpSocket> {
        let port = Ports::bind(node, port, Reader::Handler(handler))?;
        Ok(UdpSocket { node: node.clone(), port })
    }

    /// Gives a free port to `handler` for the rest of the run.
    pub(crate) fn sink(node: &Node, handler: Handler) -> io::Result<SocketAddrV4> {
        Ok(SocketAddrV4::new(node.address(), Ports::bind(node, 0, Reader::Handler(handler))?))
    }

    /// The node's address and the socket's port.
    pub fn local_addr(&self) -> SocketAddrV4 {
        self.id().address()
    }

    /// Sends a datagram to a node, to 127.0.0.1, or to every neighbour at 255.255.255.255.
    ///
    /// It never waits: a datagram that finds the node's queue full is dropped. It fails if `data`
    /// is longer than [`MAX_SIZE`](UdpSocket::MAX_SIZE), or the port is 0.
    #[track_caller]
    pub fn send_to(&self, data: &[u8], to: SocketAddrV4) -> io::Result<()> {
        self.transport().waiters.owner.check("a socket");
        let refuse = |why| Err(io::Error::new(ErrorKind::InvalidInput, why));
        if data.len() > Self::MAX_SIZE {
            let (most, size) = (Self::MAX_SIZE, data.len());
            return refuse(format!("a datagram holds at most {most} bytes, not {size}"));
        }
        if to.port() == 0 {
            return refuse(format!("cannot send to {to}"));
        }
        let (source_port, destination_port) = (self.port, to.port());
        self.node.send(*to.ip(), Payload::Udp { source_port, destination_port, data: data.into() });
        Ok(())
    }

    /// The oldest unread datagram, or else the next to arrive.
    #[track_caller]
    pub fn recv(&self) -> impl Future<Output = Datagram> {
        let location = Location::caller();
        async move {
            loop {
                if let Some(datagram) = self.try_recv() {
                    return datagram;
                }
                self.transport().waiters.wait(self.id(), "a datagram", location).await;
            }
        }
    }

    /// The oldest unread datagram, if there is one.
    pub fn try_recv(&self) -> Option<Datagram> {
        let mut nodes = self.transport().udp.0.borrow_mut();
        match nodes[self.node.index()].get_mut(self.port)? {
            Reader::Process(unread) => unread.0.pop_front().map(Datagram),
            Reader::Handler(_) => None,
        }
    }

    fn transport(&self) -> &Transport {
        self.node.network.transport()
    }

    fn id(&self) -> SocketId {
        SocketId { node: self.node.index, port: self.port, role: Role::Datagrams }
    }
}

impl Drop for UdpSocket {
    fn drop(&mut self) {
        self.transport().udp.0.borrow_mut()[self.node.index()].remove(self.port);
    }
}

impl fmt::Debug for UdpSocket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("UdpSocket").field(&self.local_addr()).finish()
    }
}

/// What a [`UdpSocket`] received. Its bytes are shared with every other node that heard them.
#[derive(Clone, Debug)]
pub struct Datagram(Packet);

impl Datagram {
    /// What was sent.
    pub fn data(&self) -> &[u8] {
        self.parts().1
    }

    /// The socket that sent it.
    pub fn source(&self) -> SocketAddrV4 {
        SocketAddrV4::new(self.0.source(), self.parts().0)
    }

    /// The packet that brought it, which knows when it was sent and over how many hops.
    pub fn packet(&self) -> &Packet {
        &self.0
    }

    fn parts(&self) -> (u16, &[u8]) {
        let Payload::Udp { source_port, data, .. } = self.0.payload() else {
            unreachable!("only UDP reaches a UDP socket")
        };
        (*source_port, data)
    }
}

/// It is called in the middle of a delivery, so it must not use a socket.
type Handler = Rc<dyn Handle>;

/// What takes a port's packets in place of a process.
pub(crate) trait Handle {
    fn handle(&self, packet: &Packet);
}

/// Each node's bound ports.
pub(super) struct Ports(RefCell<Vec<PortMap<Reader>>>);

enum Reader {
    Process(Box<Unread>),
    Handler(Handler),
}

#[derive(Default)]
struct Unread(VecDeque<Packet>);

impl Ports {
    pub fn new(nodes: usize) -> Ports {
        Ports(RefCell::new(std::iter::repeat_with(|| PortMap::Empty).take(nodes).collect()))
    }

    fn bind(node: &Node, port: u16, reader: Reader) -> io::Result<u16> {
        let transport = node.network.transport();
        let is_taken = |port| transport.udp.0.borrow_mut()[node.index()].get_mut(port).is_some();
        let port = transport.claim(node, port, is_taken)?;
        transport.udp.0.borrow_mut()[node.index()].insert(port, reader);
        Ok(port)
    }

    #[inline]
    pub fn deliver(
        &self,
        node: u32,
        port: u16,
        packet: &Packet,
        waiters: &Waiters,
    ) -> Result<(), DropCause> {
        let mut nodes = self.0.borrow_mut();
        match nodes[node as usize].get_mut(port).ok_or(DropCause::NoSocket)? {
            Reader::Handler(handler) => handler.handle(packet),
            Reader::Process(unread) if unread.0.len() == BACKLOG => {
                return Err(DropCause::SocketFull);
            }
            Reader::Process(unread) => {
                unread.0.push_back(packet.clone());
                waiters.wake(SocketId { node, port, role: Role::Datagrams });
            }
        }
        Ok(())
    }
}

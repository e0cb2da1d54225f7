//! The processes that wait on a network's sockets, in one queue that the report can see.

use std::net::SocketAddrV4;
use std::panic::Location;
use std::rc::Rc;

use holdup::extend::{ConditionQueue, ConditionRequest, Monitor, Owner, Part, Wait, Waiter};

use crate::address_of;

/// Tells a socket from all others in its network.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SocketId {
    pub node: u32,
    pub port: u16,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Datagrams,
    Listener,
    StreamTo(SocketAddrV4),
}

impl SocketId {
    pub fn address(self) -> SocketAddrV4 {
        SocketAddrV4::new(address_of(self.node as usize), self.port)
    }
}

/// A socket, and what is wanted of it in the words that follow "waits for".
#[derive(Clone, Copy)]
pub(super) struct Need(SocketId, &'static str);

/// A request to hear of the next change to a socket.
pub(super) type Change = ConditionRequest<Rc<Waiters>>;

pub(super) struct Waiters {
    pub owner: Owner,
    queue: ConditionQueue<Waiters>,
}

impl Waiters {
    pub fn new() -> Rc<Waiters> {
        let owner = Owner::current("a network");
        let waiters = Rc::new(Waiters { owner, queue: ConditionQueue::default() });
        owner.register(&waiters);
        waiters
    }

    /// A wait until the socket is next woken.
    pub fn wait(
        self: &Rc<Self>,
        socket: SocketId,
        what: &'static str,
        location: &'static Location<'static>,
    ) -> Wait<Change> {
        ConditionQueue::wait(self.clone(), Need(socket, what), location)
    }

    pub fn wake(&self, socket: SocketId) {
        self.queue.wake_key(socket);
    }
}

impl Part for Waiters {
    fn name(&self) -> String {
        "sockets".into()
    }

    fn kind(&self) -> &'static str {
        "sockets"
    }

    fn waiting(&self) -> Vec<(Waiter, String)> {
        self.queue.waiting(self)
    }
}

impl Monitor for Waiters {
    type Condition = Need;
    type Key = SocketId;
    const HANDLE: &'static str = "a socket";

    fn owner(&self) -> Owner {
        self.owner
    }

    fn queue(&self) -> &ConditionQueue<Waiters> {
        &self.queue
    }

    fn describe(&self, Need(socket, what): Need) -> String {
        match socket.role {
            Role::StreamTo(peer) => format!("{what} {peer} at {}", socket.address()),
            _ => format!("{what} at {}", socket.address()),
        }
    }

    fn key(Need(socket, _): Need) -> Option<SocketId> {
        Some(socket)
    }
}

//! Messages between entities: inboxes, addresses and ports.

mod address;
mod inbox;
mod name;
mod port;
mod receive;
mod source;
mod store;

pub use address::{Address, Sent};
pub use inbox::{Envelope, Inbox};
pub(crate) use port::Link;
pub use port::Port;
pub use receive::{Receive, ReceiveEnvelope};
pub(crate) use source::for_each_inbox;

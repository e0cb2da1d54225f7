//! Messages between entities: inboxes, addresses and ports.

mod address;
mod inbox;
mod office;
mod port;
mod post;
mod receive;

pub use address::{Address, Sent};
pub use inbox::{Envelope, Inbox};
pub(crate) use port::Link;
pub use port::Port;
pub use receive::{Receive, ReceiveEnvelope};

//! What a model says about its regions, and how one worker builds its share of them.

mod link;
mod port;
mod region;
mod share;

pub use link::Message;
pub(crate) use link::{LinkPlan, Parcel};
pub use port::{Entrance, Exit, RemotePort};
pub use region::{Region, Regions};
pub(crate) use share::Share;

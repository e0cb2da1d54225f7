//! A message from one region to another. Its place among the events of its instant comes with it,
//! so it makes no difference how early it is delivered.

use std::fmt::Debug;
use std::panic::Location;

use crate::core::{Entity, Happening, NONE, Time, fail};
use crate::message::Address;

/// When a message from another region arrives.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    /// A time that the receiving region has not reached.
    pub time: Time,
    /// Its place among such arrivals at that time, which all come before other events. It is below
    /// 2⁶².
    pub order: u64,
}

/// Where a message came from, if that region is in the same `Sim`.
#[derive(Clone, Copy, Debug)]
pub struct Sender<'a> {
    /// The entity that has the port.
    pub entity: Entity,
    /// The port's name.
    pub port: &'a str,
    /// The line that made the port, or sent the message.
    pub location: &'static Location<'static>,
}

/// Schedules a message from another region. This works from anywhere on the region's thread.
#[inline]
pub fn deliver<M: Debug + 'static>(
    address: &Address<M>,
    Arrival { time, order }: Arrival,
    message: M,
    sender: Option<Sender<'_>>,
) {
    let key = address.owner().visit(|core| {
        if time <= core.now.get() {
            fail(format_args!("a message for {address:?} at {time} came too late"));
        }
        let (entry, _) = address.insert(NONE, message, time, Location::caller());
        core.queue.borrow_mut().push_first(entry, order);
        entry.key()
    });
    let (Some(key), Some(Sender { entity, port, location })) = (key, sender) else {
        return;
    };
    let (from, port, to) = (Some(entity), Some(port), address.id());
    entity.owner.visit(|core| {
        address.with_message(key, |message, content| {
            core.mention(Happening::Sends {
                message,
                content,
                from,
                port,
                to,
                due: time,
                location,
            });
        });
    });
}

/// Tells the observers of a port in another region that leads to `address`.
pub fn announce_link<M: Debug + 'static>(
    address: &Address<M>,
    Sender { entity: from, port, .. }: Sender<'_>,
    delay: Time,
) {
    let link = Happening::Links { from, port, to: address.id(), delay, up: true };
    from.owner.visit(|core| core.mention(link));
}

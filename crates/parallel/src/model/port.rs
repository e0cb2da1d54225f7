//! The two ends of a link between regions, and the port that sends along it.

use std::fmt;
use std::marker::PhantomData;
use std::panic::Location;
use std::rc::Rc;

use holdup::extend::region::Sender;
use holdup::extend::{Owner, fail};
use holdup::{Address, Entity, Time, ToTime};

use super::link::{AnyLink, Link};
use super::{Message, region};

/// The near end of a [link](crate::Region::link). Give it to the function that builds that region.
pub struct Exit<M>(usize, PhantomData<fn(M)>);

/// The far end of a [link](crate::Region::link). Give it to the function that builds that region.
#[must_use = "connect this to an inbox, in the function that builds its region"]
pub struct Entrance<M>(usize, PhantomData<fn() -> M>);

/// A port that leads to another region. A message that has been sent cannot be called back.
pub struct RemotePort<M> {
    link: Rc<Link<M>>,
    owner: Owner,
    entity: Entity,
    name: Rc<str>,
}

impl<M: Message> Exit<M> {
    pub(super) fn new(link: usize) -> Exit<M> {
        Exit(link, PhantomData)
    }

    /// A port of this entity onto the link. A link may have many.
    #[track_caller]
    pub fn port(self, entity: Entity, name: impl AsRef<str>) -> RemotePort<M> {
        let (link, port) = (region::open(self.0, |link| link.from), name.as_ref());
        link.add_port(Sender { entity, port, location: Location::caller() });
        RemotePort { link, owner: Owner::current("Exit::port"), entity, name: port.into() }
    }
}

impl<M: Message> Entrance<M> {
    pub(super) fn new(link: usize) -> Entrance<M> {
        Entrance(link, PhantomData)
    }

    /// Has the link's messages arrive in this inbox. Their envelopes name no sender.
    #[track_caller]
    pub fn connect(self, inbox: impl Into<Address<M>>) {
        self.connect_all([inbox]);
    }

    /// Gives an inbox for each lane of the link, in order.
    #[track_caller]
    pub fn connect_all(self, inboxes: impl IntoIterator<Item: Into<Address<M>>>) {
        region::open(self.0, |link| link.to).connect(inboxes.into_iter().map(Into::into).collect());
    }
}

impl<M: Message> RemotePort<M> {
    /// The least time that a message takes.
    pub fn lookahead(&self) -> Time {
        self.link.plan().lookahead
    }

    /// Sends a message to arrive after the lookahead.
    #[inline]
    #[track_caller]
    pub fn send(&self, message: M) {
        self.send_to(0, self.lookahead(), message);
    }

    /// Sends a message to arrive after `delay`. That is the whole delay, and it is an error if it
    /// is below the lookahead. A message that is due after the end of time never arrives.
    #[inline]
    #[track_caller]
    pub fn send_after(&self, delay: impl ToTime, message: M) {
        self.send_to(0, delay, message);
    }

    /// Like [`send_after`](RemotePort::send_after), to the inbox of one lane. Lanes count from 0.
    #[inline]
    #[track_caller]
    pub fn send_to(&self, lane: usize, delay: impl ToTime, message: M) {
        let now = self.owner.check("a remote port");
        let enough = delay.to_time().ok().filter(|&delay| delay >= self.lookahead());
        let due = enough.and_then(|it| now.checked_add(it)).filter(|&it| it != Time::FOREVER);
        let Some(due) = due.filter(|_| lane < self.link.lanes) else {
            return self.discard_or_refuse(lane, delay);
        };
        let from = Sender { entity: self.entity, port: &self.name, location: Location::caller() };
        self.link.send(due, lane, &message, from);
    }

    #[cold]
    #[track_caller]
    fn discard_or_refuse(&self, lane: usize, delay: impl ToTime) {
        let (link, lanes, lookahead) = (self.link.name(), self.link.lanes, self.lookahead());
        match delay.to_time() {
            _ if lane >= lanes => {
                fail(format_args!("{self:?} has no lane {lane}; the last is {}", lanes - 1))
            }
            Ok(delay) if delay < lookahead => fail(format_args!(
                "a delay of {delay} is below the lookahead of {lookahead} from {link}\n\
                 send it later, or declare a smaller lookahead"
            )),
            // It is due after the end of time.
            Ok(_) => {}
            Err(_) if delay.units().is_finite() && delay.units() > 0.0 => {}
            Err(error) => fail(format_args!("cannot use {delay:?} as a delay: {error}")),
        }
    }
}

impl<M> Clone for Exit<M> {
    fn clone(&self) -> Exit<M> {
        *self
    }
}

impl<M> Copy for Exit<M> {}

impl<M> Clone for Entrance<M> {
    fn clone(&self) -> Entrance<M> {
        *self
    }
}

impl<M> Copy for Entrance<M> {}

impl<M> Clone for RemotePort<M> {
    fn clone(&self) -> RemotePort<M> {
        RemotePort { link: self.link.clone(), name: self.name.clone(), ..*self }
    }
}

impl<M> fmt::Debug for Exit<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Exit").field(&self.0).finish()
    }
}

impl<M> fmt::Debug for Entrance<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Entrance").field(&self.0).finish()
    }
}

impl<M> fmt::Debug for RemotePort<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.entity, self.name)
    }
}

//! Ports: named links from an entity to an inbox, which have a delay and can break.

use std::cell::Cell;
use std::fmt::{self, Debug};
use std::panic::Location;
use std::rc::Rc;

use super::{Address, Sent};
use crate::core::{Core, Entity, Happening, InboxId, Time, ToTime};
use crate::model::{Part, Statistics};

/// A link from an entity to an inbox. Clones share its delay and its state.
///
/// ```
/// # use holdup::prelude::*;
/// let arrival = Sim::block_on(async {
///     let inbox = Entity::new("cpu").inbox("in");
///     let port = Entity::new("disk").port("out", &inbox).delay(0.5);
///     port.send_after(2, "block");
///     inbox.recv().envelope().await.arrived
/// })?;
/// assert_eq!(arrival, 2.5);
/// # Ok::<(), holdup::SimError>(())
/// ```
pub struct Port<M> {
    pub(crate) link: Rc<Link>,
    to: Address<M>,
}

pub(crate) struct Link {
    pub name: Box<str>,
    pub from: Entity,
    pub to: InboxId,
    delay: Cell<Time>,
    up: Cell<bool>,
    /// A link that has ever been down is in the report.
    was_down: Cell<bool>,
    sent: Cell<u64>,
    dropped: Cell<u64>,
}

impl Entity {
    /// A new port of this entity, linked to an inbox or address, with no delay.
    #[track_caller]
    pub fn port<M: Debug + 'static>(
        &self,
        name: impl AsRef<str>,
        to: impl Into<Address<M>>,
    ) -> Port<M> {
        let to = to.into();
        self.owner.check("an entity");
        to.source.owner.check("an inbox");
        let link = Rc::new(Link {
            name: name.as_ref().into(),
            from: *self,
            to: to.id(),
            delay: Cell::new(Time::ZERO),
            up: Cell::new(true),
            was_down: Cell::new(false),
            sent: Cell::new(0),
            dropped: Cell::new(0),
        });
        self.owner.register(&link);
        link.announce();
        Port { link, to }
    }
}

impl<M: Debug + 'static> Port<M> {
    /// Sets the time that every message takes to cross the link.
    #[must_use = "keep the port that this returns"]
    #[track_caller]
    pub fn delay(self, delay: impl ToTime) -> Port<M> {
        self.link.delay.set(self.link.from.owner.core("a port").delay(delay, Location::caller()));
        self.link.announce();
        self
    }

    /// Tells any observers that `content` passes along the link now, for a model that moves it by
    /// other means. There is no event, and nothing is delivered or counted.
    #[inline]
    #[track_caller]
    pub fn hand_over(&self, content: &impl Debug) {
        if self.link.from.owner.is_observed() {
            self.link.hand_over(content, Time::ZERO);
        }
    }

    /// Like [`hand_over`](Port::hand_over), for content that sets out now and takes `duration` to
    /// cross. Diagrams show it on its way.
    #[inline]
    #[track_caller]
    pub fn hand_over_taking(&self, duration: impl ToTime, content: &impl Debug) {
        if self.link.from.owner.is_observed() {
            self.link.hand_over(content, duration);
        }
    }

    /// Sends a message to arrive after the port's delay.
    #[inline(always)]
    #[track_caller]
    pub fn send(&self, message: M) -> Sent {
        self.send_delayed(self.link.delay.get(), message)
    }

    /// Sends a message to arrive after `delay` and the port's delay.
    #[inline]
    #[track_caller]
    pub fn send_after(&self, delay: impl ToTime, message: M) -> Sent {
        let location = Location::caller();
        let delay = self.link.from.owner.with("a port", location, |it| it.delay(delay, location));
        self.send_delayed(
            delay.checked_add(self.link.delay.get()).unwrap_or(Time::FOREVER),
            message,
        )
    }

    #[inline(always)]
    #[track_caller]
    fn send_delayed(&self, delay: Time, message: M) -> Sent {
        let (link, location) = (&*self.link, Location::caller());
        link.from.owner.with(
            "a port",
            location,
            #[inline(always)]
            |core| {
                let arrival = core.due(delay, location);
                link.sent.set(link.sent.get() + 1);
                if !link.up.get() {
                    return self.lose(message, core);
                }
                self.to.send_from(
                    core,
                    (link.from.index, Some(&link.name)),
                    arrival,
                    message,
                    location,
                )
            },
        )
    }

    #[cold]
    fn lose(&self, message: M, core: &Core) -> Sent {
        let link = &*self.link;
        link.dropped.set(link.dropped.get() + 1);
        let (from, port, to) = (link.from, &*link.name, link.to);
        core.announce(|| Happening::Loses { content: &message, from, port, to });
        Sent::dropped(core.owner)
    }

    /// Breaks or restores the link. A broken link drops and counts whatever is sent; messages
    /// already on their way still arrive.
    #[track_caller]
    pub fn set_up(&self, up: bool) {
        self.link.set_up(up);
    }

    /// Whether the link is working.
    pub fn is_up(&self) -> bool {
        self.link.up.get()
    }

    /// How many messages were sent while the link was broken, since any warm-up ended.
    pub fn dropped(&self) -> u64 {
        self.link.dropped.get()
    }
}

impl Link {
    #[track_caller]
    pub fn set_up(self: &Rc<Link>, up: bool) {
        let owner = self.from.owner;
        owner.check("a port");
        if !up && !self.was_down.replace(true) {
            owner.keep(self.clone());
        }
        if self.up.replace(up) != up {
            self.announce();
        }
    }

    #[cold]
    #[track_caller]
    fn hand_over(&self, content: &dyn Debug, duration: impl ToTime) {
        let (Link { from, to, .. }, location) = (self, Location::caller());
        let (from, port, to) = (*from, &*self.name, *to);
        let core = from.owner.core("a port");
        let due = core.due(core.delay(duration, location), location);
        core.announce(|| Happening::HandsOver { content, from, port, to, due });
    }

    #[track_caller]
    fn announce(&self) {
        let Link { from, to, .. } = *self;
        let (port, delay, up) = (&*self.name, self.delay.get(), self.up.get());
        from.owner.core("a port").announce(|| Happening::Links { from, port, to, delay, up });
    }
}

impl Part for Link {
    fn name(&self) -> String {
        format!("{}.{}", self.from, self.name)
    }

    fn kind(&self) -> &'static str {
        "port"
    }

    fn details(&self) -> Vec<(String, String)> {
        let state = if self.up.get() { "up" } else { "down" };
        let link = format!("to {}, delay {}, {state}", self.to, self.delay.get());
        let sent = format!("{} ({} dropped)", self.sent.get(), self.dropped.get());
        vec![("link".into(), link), ("sent".into(), sent)]
    }

    fn statistics(&self, _now: Time) -> Option<Statistics> {
        self.was_down.get().then(|| {
            // A link that has never been down has no row, though it may have sent much.
            Statistics::new(self.name(), self.kind())
                .with("sent", self.sent.get() as f64)
                .with_amount("dropped", self.dropped.get() as f64)
        })
    }

    fn reset(&self, _now: Time) {
        self.sent.set(0);
        self.dropped.set(0);
    }
}

impl<M> Clone for Port<M> {
    fn clone(&self) -> Port<M> {
        Port { link: self.link.clone(), to: self.to.clone() }
    }
}

impl<M> Debug for Port<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.link.name())
    }
}

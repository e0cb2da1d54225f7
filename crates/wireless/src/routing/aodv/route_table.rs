//! AODV's route table (RFC 3561, sections 6.1 and 6.2).
//!
//! Routes are free of loops because an entry's sequence number never falls, and rises when its
//! route is lost: a node upstream, whose route leads back through this one, is then too stale to
//! be believed. Entries age when they are looked at, so none needs a timer.

use std::collections::{BTreeMap, BTreeSet};
use std::net::Ipv4Addr;

use holdup::Time;

use super::message::Sequence;

#[derive(Debug)]
pub(super) struct Route {
    pub next_hop: Ipv4Addr,
    pub hops: u8,
    /// The route is active until then, and remembered for the delete period after.
    pub expires: Time,
    /// The neighbours that send along this route, and must be told if it breaks.
    pub precursors: BTreeSet<Ipv4Addr>,
    pub sequence: Option<Sequence>,
    /// Whether `sequence` came with this route, and was not counted up here on losing another.
    pub sequence_is_valid: bool,
}

impl Route {
    fn age(&mut self, now: Time) {
        if self.expires <= now && self.sequence_is_valid {
            self.sequence = self.sequence.map(Sequence::next);
            self.sequence_is_valid = false;
        }
    }

    /// The sequence number with which this route may be offered to others.
    pub fn valid_sequence(&self) -> Option<Sequence> {
        self.sequence.filter(|_| self.sequence_is_valid)
    }

    pub fn keep_until(&mut self, time: Time) {
        self.expires = self.expires.max(time);
    }

    pub fn invalidate(&mut self, now: Time) {
        self.expires = now;
        self.age(now);
    }
}

/// A route that a request or a reply tells of.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    pub next_hop: Ipv4Addr,
    pub hops: u8,
    pub sequence: Sequence,
    pub expires: Time,
}

#[derive(Debug)]
pub(super) struct RouteTable {
    delete_period: Time,
    routes: BTreeMap<Ipv4Addr, Route>,
    next_sweep: Time,
}

impl RouteTable {
    pub fn new(delete_period: Time) -> Self {
        RouteTable { delete_period, routes: BTreeMap::new(), next_sweep: Time::ZERO }
    }

    /// The entry for `destination`, active or not.
    pub fn known(&mut self, destination: Ipv4Addr, now: Time) -> Option<&mut Route> {
        let route = self.routes.get_mut(&destination)?;
        route.age(now);
        (now < route.expires + self.delete_period).then_some(route)
    }

    pub fn active(&mut self, destination: Ipv4Addr, now: Time) -> Option<&mut Route> {
        self.known(destination, now).filter(|route| now < route.expires)
    }

    /// The destinations whose active routes start with `next_hop`.
    pub fn through(&self, next_hop: Ipv4Addr, now: Time) -> Vec<Ipv4Addr> {
        let uses = |route: &Route| route.next_hop == next_hop && now < route.expires;
        self.routes.iter().filter(|(_, route)| uses(route)).map(|(&to, _)| to).collect()
    }

    /// Notes that `neighbour` is one hop away, which says nothing of its sequence number.
    pub fn hear(&mut self, neighbour: Ipv4Addr, expires: Time, now: Time) {
        let route = self.entry(neighbour, now);
        (route.next_hop, route.hops) = (neighbour, 1);
        route.keep_until(expires);
    }

    /// Takes the route if it is fresher than the one known, or as fresh and no longer.
    pub fn offer(&mut self, destination: Ipv4Addr, offer: Offer, now: Time) -> bool {
        let route = self.entry(destination, now);
        let better = route.sequence.is_none_or(|known| {
            let shorter = offer.hops < route.hops;
            let same = (offer.next_hop, offer.hops) == (route.next_hop, route.hops);
            offer.sequence.is_after(known)
                || offer.sequence == known && (!route.sequence_is_valid || shorter || same)
        });
        if better {
            (route.next_hop, route.hops) = (offer.next_hop, offer.hops);
            (route.sequence, route.sequence_is_valid) = (Some(offer.sequence), true);
            route.keep_until(offer.expires);
        }
        better
    }

    /// Like [`offer`](Self::offer), but a new route lasts as long as the reply says, even if the
    /// old one would have lasted longer (section 6.7). One that is confirmed is never cut short.
    pub fn offer_reply(&mut self, destination: Ipv4Addr, offer: Offer, now: Time) {
        let route = self.entry(destination, now);
        let confirms = route.valid_sequence() == Some(offer.sequence) && offer.hops == route.hops;
        if self.offer(destination, offer, now) && !confirms {
            self.entry(destination, now).expires = offer.expires;
        }
    }

    fn entry(&mut self, destination: Ipv4Addr, now: Time) -> &mut Route {
        if self.next_sweep <= now {
            self.routes.retain(|_, route| now < route.expires + self.delete_period);
            self.next_sweep = now + self.delete_period;
        }
        if self.known(destination, now).is_none() {
            self.routes.remove(&destination);
        }
        self.routes.entry(destination).or_insert_with(|| Route {
            next_hop: destination,
            hops: 1,
            expires: now,
            precursors: BTreeSet::new(),
            sequence: None,
            sequence_is_valid: false,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::routing::fixtures::host;

    /// Offers a route to host 9 that lasts three seconds.
    fn offer(table: &mut RouteTable, time: u32, next_hop: u8, hops: u8, sequence: u32) -> bool {
        let (next_hop, sequence) = (host(next_hop), Sequence(sequence));
        let offer = Offer { next_hop, hops, sequence, expires: Time::from(time + 3) };
        table.offer(host(9), offer, Time::from(time))
    }

    #[test]
    fn freshness_comes_before_length() {
        let table = &mut RouteTable::new(Time::from(15));
        assert!(offer(table, 0, 1, 4, 10));
        assert!(!offer(table, 0, 2, 1, 9), "shorter but stale");
        assert!(!offer(table, 0, 2, 4, 10), "no better");
        assert!(offer(table, 0, 2, 3, 10), "as fresh and shorter");
        assert!(offer(table, 0, 3, 8, 11), "longer but fresher");
        assert_eq!(table.through(host(3), Time::ZERO), [host(9)]);
    }

    #[test]
    fn a_lapsed_route_is_not_replaced_by_its_own_echo_from_upstream() {
        let table = &mut RouteTable::new(Time::from(15));
        offer(table, 0, 1, 2, 10);
        assert!(table.active(host(9), Time::from(3)).is_none());
        assert!(!offer(table, 4, 2, 4, 10));
        assert!(offer(table, 5, 2, 4, 11));
    }

    #[test]
    fn an_entry_is_forgotten_a_delete_period_after_it_lapses() {
        let table = &mut RouteTable::new(Time::from(15));
        offer(table, 0, 1, 2, 10);
        assert!(!offer(table, 17, 1, 2, 1));
        assert!(offer(table, 18, 1, 2, 1));
    }

    #[test]
    fn a_reply_shortens_the_life_of_a_route_only_by_replacing_it() {
        let expiry_after = |next_hop, hops, sequence, expires: u32| {
            let table = &mut RouteTable::new(Time::from(15));
            offer(table, 0, 1, 4, 10);
            let (next_hop, sequence) = (host(next_hop), Sequence(sequence));
            let reply = Offer { next_hop, hops, sequence, expires: Time::from(expires) };
            table.offer_reply(host(9), reply, Time::ZERO);
            table.active(host(9), Time::ZERO).unwrap().expires
        };
        assert_eq!(expiry_after(1, 4, 11, 1), 1.0, "fresher");
        assert_eq!(expiry_after(2, 3, 10, 1), 1.0, "as fresh and shorter");
        assert_eq!(expiry_after(2, 1, 9, 1), 3.0, "stale");
        assert_eq!(expiry_after(2, 4, 10, 6), 3.0, "no better");
        assert_eq!([1, 6].map(|it| expiry_after(1, 4, 10, it)), [3.0, 6.0], "the same route");
    }

    #[test]
    fn hearing_a_neighbour_keeps_its_sequence_number() {
        let table = &mut RouteTable::new(Time::from(15));
        offer(table, 0, 1, 2, 10);
        table.hear(host(9), Time::from(4), Time::from(1));
        let route = table.active(host(9), Time::from(3)).unwrap();
        assert_eq!((route.next_hop, route.hops, route.sequence), (host(9), 1, Some(Sequence(10))));
    }
}

//! How AODV finds routes: requests in widening rings, and replies (RFC 3561, sections 6.3 to 6.7).
//!
//! Every search has exactly one timer pending. A node only ever offers the route that it uses.

use std::net::Ipv4Addr;

use holdup::Time;

use super::message::{Message, Reply, Request};
use super::route_table::Offer;
use super::{Alarm, Aodv, Context, unicast};
use crate::routing::Routing;

pub(super) fn milliseconds(time: Time) -> u32 {
    (time.ticks() / (Time::TICKS_PER_UNIT / 1000)).try_into().unwrap_or(u32::MAX)
}

impl Aodv {
    /// Sends a search's next request, or gives it up.
    pub(super) fn search(&mut self, context: &mut Context, destination: Ipv4Addr) {
        let (settings, now) = (self.settings, context.now());
        let Some(search) = self.buffer.go_on(context, destination, settings.request_retries) else {
            return;
        };
        if let Err(wait) = self.requests.admit(now) {
            search.timer = Some(context.set_timer(wait, Alarm::Search(destination)));
            return;
        }

        let widen = |ttl: u8| ttl.saturating_add(settings.ttl_increment);
        let ring = match (search.ttl, self.routes.known(destination, now)) {
            (0, None) => settings.ttl_start,
            // A destination that was lost has probably not gone far.
            (0, Some(lost)) => widen(lost.hops).max(settings.ttl_start),
            (last, _) if widen(last) <= settings.ttl_threshold => widen(last),
            _ => u8::MAX,
        };
        let ttl = ring.min(settings.net_diameter);
        search.ttl = ttl;
        let wait = if ttl < settings.net_diameter {
            settings.ring_traversal_time(ttl)
        } else {
            search.flood(settings.net_traversal_time())
        };
        search.timer = Some(context.set_timer(wait, Alarm::Search(destination)));

        self.sequence = self.sequence.next();
        self.request_id = self.request_id.wrapping_add(1);
        let request = Request {
            gratuitous: settings.gratuitous_replies,
            destination_only: settings.destination_only,
            hops: 0,
            id: self.request_id,
            destination,
            destination_sequence: self.routes.known(destination, now).and_then(|it| it.sequence),
            originator: context.address(),
            originator_sequence: self.sequence,
        };
        self.broadcast(context, ttl, Message::Request(request));
    }

    /// Sends what was waiting for a route that is now known, however it was learned.
    pub(super) fn finish_searches(&mut self, context: &mut Context) {
        let now = context.now();
        for packet in self.buffer.release(|to| self.routes.active(to, now).is_some()) {
            self.route(context, packet, None);
        }
    }

    pub(super) fn request(
        &mut self,
        context: &mut Context,
        mut request: Request,
        ttl: u8,
        from: Ipv4Addr,
    ) {
        let (here, now) = (context.address(), context.now());
        let Request { originator, destination, originator_sequence: sequence, .. } = request;
        self.routes.hear(from, now + self.settings.active_route_timeout, now);
        if originator == here || !self.seen.first((originator, request.id), now) {
            return;
        }
        request.hops = request.hops.saturating_add(1);
        let expires = now + self.settings.reverse_route_time(request.hops);
        let offer = Offer { next_hop: from, hops: request.hops, sequence, expires };
        self.routes.offer(originator, offer, now);
        let Some(back) = self.routes.active(originator, now) else { return };
        let towards_originator = back.next_hop;

        if destination == here {
            self.sequence = self.sequence.or_later(request.destination_sequence);
            let lifetime_ms = milliseconds(self.settings.my_route_timeout());
            let sequence = self.sequence;
            let reply = Reply { hops: 0, destination, sequence, originator, lifetime_ms };
            unicast(context, towards_originator, Message::Reply(reply));
        } else if self.may_answer(&request, towards_originator, now) {
            self.offer_route(context, destination, originator);
            if request.gratuitous {
                self.offer_route(context, originator, destination);
            }
        } else if ttl > 1 {
            if let Some(known) = self.routes.known(destination, now).and_then(|it| it.sequence) {
                request.destination_sequence = Some(known.or_later(request.destination_sequence));
            }
            self.broadcast(context, ttl - 1, Message::Request(request));
        }
    }

    /// Whether this node has a route that is fresh enough, and does not lead back to the asker.
    fn may_answer(&mut self, request: &Request, asker: Ipv4Addr, now: Time) -> bool {
        let route = self.routes.active(request.destination, now);
        let known = route.filter(|it| it.next_hop != asker).and_then(|it| it.valid_sequence());
        let is_fresh = |known| !request.destination_sequence.is_some_and(|it| it.is_after(known));
        !request.destination_only && known.is_some_and(is_fresh)
    }

    pub(super) fn reply(&mut self, context: &mut Context, reply: Reply, from: Ipv4Addr) {
        let (here, now) = (context.address(), context.now());
        let (hops, sequence) = (reply.hops.saturating_add(1), reply.sequence);
        let expires = now + f64::from(reply.lifetime_ms) / 1000.0;
        if reply.destination != here {
            let offer = Offer { next_hop: from, hops, sequence, expires };
            self.routes.offer_reply(reply.destination, offer, now);
        }
        // Any earlier, this would hide that a reply straight from the destination is shorter.
        self.routes.hear(from, now + self.settings.active_route_timeout, now);
        // The RFC passes on only a reply that changed the table, which leaves the second of two
        // nodes that ask at once with no answer.
        if reply.destination != here && reply.originator != here {
            self.offer_route(context, reply.destination, reply.originator);
        }
    }

    /// Sends `originator` a reply with this node's route to `destination`.
    fn offer_route(&mut self, context: &mut Context, destination: Ipv4Addr, originator: Ipv4Addr) {
        let now = context.now();
        let Some(back) = self.routes.active(originator, now).map(|it| it.next_hop) else { return };
        let Some(route) = self.routes.active(destination, now) else { return };
        let Some(sequence) = route.valid_sequence().filter(|_| route.next_hop != back) else {
            return;
        };
        let (onward, hops, lifetime_ms) =
            (route.next_hop, route.hops, milliseconds(route.expires - now));
        for (node, precursor) in [(destination, back), (onward, back), (originator, onward)] {
            if let Some(route) = self.routes.active(node, now) {
                route.precursors.insert(precursor);
                if node == originator {
                    route.keep_until(now + self.settings.active_route_timeout);
                }
            }
        }
        let reply = Reply { hops, destination, sequence, originator, lifetime_ms };
        unicast(context, back, Message::Reply(reply));
    }
}

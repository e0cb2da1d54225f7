//! Ad hoc On-Demand Distance Vector routing (RFC 3561): a node's state, and how it forwards data.
//!
//! Packets wait in the buffer only while a search for their destination is under way, and every
//! search ends by sending them or dropping them.

mod discovery;
mod maintenance;
mod message;
mod rate_limit;
mod route_table;
mod settings;

use std::net::Ipv4Addr;

use holdup::extend::{fail, warn_in_report};

use self::maintenance::Hellos;
use self::message::{Message, Sequence};
use self::rate_limit::RateLimit;
use self::route_table::RouteTable;
pub use self::settings::AodvSettings;
use super::buffer::SendBuffer;
use super::seen::Seen;
use super::{Routing, RoutingContext};
use crate::{DropCause, Packet};

type Context<'a> = RoutingContext<'a, Alarm>;

/// One node's AODV router (RFC 3561). It floods a request when it needs a route, and each node on
/// the way of the reply remembers the next hop.
#[derive(Debug)]
pub struct Aodv {
    settings: AodvSettings,
    sequence: Sequence,
    request_id: u32,
    routes: RouteTable,
    buffer: SendBuffer,
    /// Requests, by originator and number.
    seen: Seen<(Ipv4Addr, u32)>,
    requests: RateLimit,
    errors: RateLimit,
    hellos: Hellos,
}

/// What an AODV router sets timers for. It is outside the promise of stability.
#[derive(Debug)]
#[doc(hidden)]
#[non_exhaustive]
pub enum Alarm {
    /// The last request for this destination has had no reply.
    Search(Ipv4Addr),
    Hello,
}

impl Aodv {
    /// A router with no routes. Settings that fail their [`check`](AodvSettings::check) stop the run.
    /// Their [`warning`](AodvSettings::warning), if any, goes in the report.
    #[track_caller]
    pub fn new(settings: AodvSettings) -> Aodv {
        if let Err(error) = settings.check() {
            fail(format_args!("AODV's {error}"));
        }
        if let Some(warning) = settings.warning() {
            warn_in_report(format_args!("AODV's {warning}"));
        }
        Aodv {
            settings,
            sequence: Sequence::default(),
            request_id: 0,
            routes: RouteTable::new(settings.delete_period()),
            buffer: SendBuffer::new(settings.buffer),
            seen: Seen::new(settings.path_discovery_time()),
            requests: RateLimit::default(),
            errors: RateLimit::default(),
            hellos: Hellos::default(),
        }
    }

    /// Keeps alive the routes to the nodes that a data packet has come from or is going to.
    fn carry(&mut self, context: &mut Context, nodes: impl IntoIterator<Item = Ipv4Addr>) {
        let now = context.now();
        for node in nodes {
            if let Some(route) = self.routes.active(node, now) {
                route.keep_until(now + self.settings.active_route_timeout);
            }
        }
        self.start_hellos(context);
    }

    fn broadcast(&mut self, context: &mut Context, ttl: u8, message: Message) {
        self.hellos.last_broadcast = Some(context.now());
        context.broadcast_after(context.jitter(self.settings.jitter), ttl, message);
    }
}

fn unicast(context: &mut Context, neighbour: Ipv4Addr, message: Message) {
    let packet = context.control(neighbour, 1, message);
    context.send(packet, neighbour);
}

impl Default for Aodv {
    fn default() -> Aodv {
        Aodv::new(AodvSettings::default())
    }
}

impl Routing for Aodv {
    type Timer = Alarm;

    fn route(&mut self, context: &mut Context, packet: Packet, from: Option<Ipv4Addr>) {
        let (destination, now) = (packet.destination(), context.now());
        if let Some(neighbour) = from {
            self.hellos.hear(neighbour, now);
        }
        match (self.routes.active(destination, now), from) {
            (Some(route), _) => {
                // A route that was learned from a request has had no reply to name its precursors.
                route.precursors.extend(from);
                let next_hop = route.next_hop;
                let ends = [packet.source(), destination, next_hop];
                self.carry(context, ends.into_iter().chain(from));
                context.send(packet, next_hop);
            }
            (None, Some(neighbour)) => {
                context.drop_packet(packet, DropCause::NoRoute);
                self.refuse(context, destination, neighbour);
            }
            (None, None) => {
                if self.buffer.keep(context, packet) {
                    self.search(context, destination);
                }
            }
        }
    }

    fn receive(&mut self, context: &mut Context, packet: Packet, from: Ipv4Addr) {
        self.hellos.hear(from, context.now());
        match packet.message() {
            Some(&Message::Request(request)) => self.request(context, request, packet.ttl(), from),
            Some(&Message::Reply(hello)) if packet.destination().is_broadcast() => {
                self.hello(context, hello);
            }
            Some(&Message::Reply(reply)) => self.reply(context, reply, from),
            Some(Message::Error(lost)) => self.error(context, lost, from),
            None => context.drop_packet(packet, DropCause::NoRoute),
        }
        self.finish_searches(context);
    }

    fn arrived(&mut self, context: &mut Context, packet: &Packet, from: Ipv4Addr) {
        self.hellos.hear(from, context.now());
        if !packet.destination().is_broadcast() {
            self.carry(context, [packet.source(), from]);
        }
    }

    fn link_failed(&mut self, context: &mut Context, packet: Packet, next_hop: Ipv4Addr) {
        context.drop_packet(packet, DropCause::LinkFailed);
        self.lose_neighbour(context, next_hop);
    }

    fn timer(&mut self, context: &mut Context, alarm: Alarm) {
        match alarm {
            Alarm::Search(destination) => self.search(context, destination),
            Alarm::Hello => self.hello_time(context),
        }
    }
}

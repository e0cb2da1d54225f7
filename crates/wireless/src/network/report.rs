//! What a network counts, and its rows in the run's report.
//!
//! Delivery is of unicast data packets, each counted once however many copies there are: a delivery
//! of one copy outweighs the drop of another.

use std::fmt;
use std::rc::Rc;

use holdup::Time;
use holdup::report::Statistics;
use holdup::stats::Summary;

use crate::Packet;
use crate::packet::Fate;

/// Why a packet was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DropCause {
    /// The queue between IP and the MAC was full.
    QueueFull,
    /// Its time to live ran out.
    TtlExpired,
    /// The router had no route, or gave up looking for one.
    NoRoute,
    /// The router had no room to keep it while looking for a route.
    BufferFull,
    /// The next hop did not acknowledge it.
    LinkFailed,
    /// The medium was busy, and the MAC does not wait.
    MediumBusy,
    /// It was larger than [`Packet::MAX_SIZE`].
    TooLarge,
    /// No socket was bound to its port.
    NoSocket,
    /// Its socket had too much waiting to be read.
    SocketFull,
}

/// In the order of [`DropCause`].
const CAUSES: [&str; 9] = [
    "queue_full",
    "ttl_expired",
    "no_route",
    "buffer_full",
    "link_failed",
    "medium_busy",
    "too_large",
    "no_socket",
    "socket_full",
];

/// Its name in the report.
impl fmt::Display for DropCause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(CAUSES[*self as usize])
    }
}

#[derive(Default)]
pub(crate) struct Report {
    /// The first packet that counts: earlier ones were sent in the warm-up.
    first_id: u64,
    sent: u64,
    dropped: u64,
    in_flight: Rc<()>,
    delay: Summary,
    hops: Summary,
    broadcasts: u64,
    broadcasts_heard: u64,
    control_packets: u64,
    routing_bytes: u64,
    frames: u64,
    garbled: u64,
    drops: [u64; CAUSES.len()],
    control_drops: u64,
}

impl Report {
    pub fn starting_at(first_id: u64) -> Report {
        Report { first_id, ..Report::default() }
    }

    pub fn count_sent(&mut self, packet: &Packet) {
        if packet.destination().is_broadcast() {
            self.broadcasts += 1;
        } else {
            self.sent += 1;
            packet.fate().replace(Fate::InFlight { _share: self.in_flight.clone() });
        }
    }

    pub fn count_delivered(&mut self, packet: &Packet, now: Time) {
        if packet.id() < self.first_id {
            return;
        }
        if packet.destination().is_broadcast() {
            self.broadcasts_heard += 1;
            return;
        }
        match packet.fate().replace(Fate::Delivered) {
            Fate::Uncounted | Fate::Delivered => return,
            Fate::InFlight { .. } => {}
            Fate::Dropped(cause) => {
                self.dropped -= 1;
                self.drops[cause as usize] -= 1;
            }
        }
        self.delay.record((now - packet.created()).as_f64());
        self.hops.record(packet.hops().into());
    }

    /// A packet has been queued for one hop.
    pub fn count_hop(&mut self, packet: &Packet) {
        let is_control = packet.is_control();
        self.control_packets += u64::from(is_control);
        self.routing_bytes += if is_control { packet.size() } else { packet.message_size() } as u64;
    }

    pub fn count_frame(&mut self) {
        self.frames += 1;
    }

    pub fn count_garbled(&mut self) {
        self.garbled += 1;
    }

    pub fn count_drop(&mut self, packet: &Packet, cause: DropCause) {
        if packet.is_control() {
            self.control_drops += 1;
        } else if packet.id() >= self.first_id {
            let mut fate = packet.fate().borrow_mut();
            match *fate {
                Fate::Dropped(_) | Fate::Delivered => return,
                Fate::Uncounted => {}
                Fate::InFlight { .. } => {
                    *fate = Fate::Dropped(cause);
                    self.dropped += 1;
                }
            }
            self.drops[cause as usize] += 1;
        }
    }

    pub fn has_broadcasts(&self) -> bool {
        self.broadcasts > 0
    }

    pub fn row(&self, row: Row, name: String) -> Statistics {
        let ratio = |part: u64, whole: u64| (whole > 0).then(|| part as f64 / whole as f64);
        let delivered = self.delay.count();
        let statistics = Statistics::new(name, row.kind());
        match row {
            Row::Delivery => statistics
                .with_amount("sent", self.sent as f64)
                .with_amount("delivered", delivered as f64)
                .with_amount("dropped", self.dropped as f64)
                .with_amount("in_flight", (Rc::strong_count(&self.in_flight) - 1) as f64)
                .with("delivery_ratio", ratio(delivered, self.sent))
                .with("delay", self.delay.mean())
                .with("max_delay", self.delay.max())
                .with("hops", self.hops.mean()),
            Row::Broadcast => statistics
                .with_amount("sent", self.broadcasts as f64)
                .with_amount("heard", self.broadcasts_heard as f64)
                .with("hearers", ratio(self.broadcasts_heard, self.broadcasts)),
            Row::Routing => statistics
                .with_amount("packets", self.control_packets as f64)
                .with_amount("bytes", self.routing_bytes as f64)
                .with("overhead", ratio(self.control_packets, delivered))
                .with_amount("dropped", self.control_drops as f64),
            Row::Link => statistics
                .with_amount("frames", self.frames as f64)
                .with_amount("garbled", self.garbled as f64),
            Row::Drops => CAUSES.iter().zip(self.drops).fold(
                statistics.with_amount("total", self.drops.iter().sum::<u64>() as f64),
                |statistics, (&cause, count)| statistics.with_amount(cause, count as f64),
            ),
        }
    }
}

/// One of a network's rows in the report.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Row {
    Delivery,
    Broadcast,
    Routing,
    Link,
    Drops,
}

impl Row {
    pub fn kind(self) -> &'static str {
        match self {
            Row::Delivery => "network",
            Row::Broadcast => "broadcast",
            Row::Routing => "routing",
            Row::Link => "link",
            Row::Drops => "drops",
        }
    }
}
